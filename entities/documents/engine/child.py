"""Runs one function of the engine in a child process, and puts whatever goes wrong there into a reader's words."""

from importlib import import_module
from pathlib import Path
from typing import Any

from core.child import Crashed, Stopped, TooSlow, answer, ask
from entities.documents.engine import ProgramMissing, Unreadable

MOST_SECONDS = 60
MOST_MEMORY = 2**30
DAMAGED = "The file is damaged or incomplete. Save it again from the program that made it."


def run(function: str, *arguments: Any, seconds: int = MOST_SECONDS, memory: int = MOST_MEMORY) -> Any:
    """`function` is a module of this package and a name in it, as in `pdf.drawing.draw`. Paths arrive as text."""
    root = Path(__file__).parents[3]
    try:
        outcome, value = ask(__name__, [function, arguments, memory], seconds=seconds, memory=memory, root=root)
    except TooSlow as error:
        raise Unreadable(f"Reading took more than {seconds} seconds. Split it into smaller files.") from error
    except Crashed as error:
        raise Unreadable(DAMAGED) from error
    except Stopped as error:
        raise Unreadable("The reader stopped, most likely for lack of memory. Split it into smaller files.") from error
    if outcome != "done":
        raise (ProgramMissing if outcome == ProgramMissing.__name__ else Unreadable)(value)
    return value


def _serve(function: str, arguments: list[Any], memory: int) -> tuple[str, Any]:
    module, _, name = function.rpartition(".")
    try:
        work = getattr(import_module(f"{__package__}.{module}"), name)
        return "done", work(*arguments)
    except Unreadable as cause:
        return type(cause).__name__, str(cause)
    except MemoryError:
        return (
            "Unreadable",
            f"The file takes over {memory / 2**30:g} GB of memory to read. Split it into smaller files.",
        )
    except ImportError as error:
        library = f"the Python module {error.name}" if error.name else "a Python module"
        return ProgramMissing.__name__, f"The server could not load {library}. Reinstall Latchkey, then read it again."
    except Exception:  # parsers raise nearly anything on a broken file
        return "Unreadable", DAMAGED


if __name__ == "__main__":
    answer(_serve)
