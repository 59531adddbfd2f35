"""Modules that a release offered under another name."""

import sys

from core.moved import MovedModules

NEW_NAMES: dict[str, str] = {
    "config.admin": "latchkey.administration",
    "config.backup": "latchkey.operations.backup",
    "config.database": "latchkey.operations.database",
    "config.demo": "latchkey.samples",
    "config.environment": "latchkey.environment",
    "config.key_marks": "latchkey.operations.key_marks",
    "config.management": "latchkey.operations.management",
    "config.preflight": "latchkey.operations.preflight",
    "config.processes": "latchkey.operations.processes",
    "config.rotation": "latchkey.operations.rotation",
    "core.logs": "latchkey.operations.logs",
    "core.migrating": "latchkey.operations.migrating",
}


def keep_old_paths() -> None:
    sys.meta_path.insert(0, MovedModules(NEW_NAMES))
