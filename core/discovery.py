from importlib import import_module
from pathlib import Path
from types import ModuleType

_ROOT = Path(__file__).parent.parent
_APPS = ("accounts", "entities", "sharing", "assistant")


def modules_like(pattern: str) -> list[ModuleType]:
    """Imports what matches in each of the product's apps, so that a new file needs no entry in a list."""
    files = [file for app in _APPS for file in sorted((_ROOT / app).glob(pattern))]
    return [import_module(".".join(file.relative_to(_ROOT).with_suffix("").parts)) for file in files]
