"""Modules that a release offered under another name."""

import sys

from core.moved import MovedModules

NEW_NAMES: dict[str, str] = {}


def keep_old_paths() -> None:
    sys.meta_path.insert(0, MovedModules(NEW_NAMES))
