"""A data folder whose database is migrated already, kept between runs. Settings import this, so it needs no Django."""

import hashlib
import shutil
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
KEPT = CHECKOUT / ".pytest_cache" / "migrated"
# `migrate` runs on each copy too. These are what could leave something behind that it would not take away.
SOURCES = ("**/migrations/*.py", "**/*.sql", "**/models.py", "**/models/*.py", "**/embedded.py")


def copy_into(home):
    if _folder().exists():
        _copy(_folder(), home)


def keep(home):
    """Its server must be stopped. Of two processes that keep one at once, the first wins."""
    KEPT.mkdir(parents=True, exist_ok=True)
    for outdated in {*KEPT.glob("of-*")} - {_folder()}:
        shutil.rmtree(outdated, ignore_errors=True)
    with tempfile.TemporaryDirectory(dir=KEPT) as scratch:
        _copy(home, Path(scratch, "home"))
        with suppress(OSError):
            Path(scratch, "home").rename(_folder())


@cache
def _folder():
    packages = [module.parent for module in CHECKOUT.glob("*/__init__.py")]
    files = [file for package in packages for pattern in SOURCES for file in package.glob(pattern)]
    digest = hashlib.sha256()
    for file in sorted([*files, CHECKOUT / "constraints.txt"]):
        digest.update(bytes(file) + file.read_bytes())
    return KEPT / f"of-{digest.hexdigest()[:16]}"


def _copy(source, target):
    # Unlike shutil, cp keeps the owner, and under root the server has an account of its own.
    subprocess.run(["cp", "-Rp", f"{source}/.", target], check=True)
