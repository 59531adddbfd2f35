"""Modules that a release offered under another name."""

import sys

from core.moved import MovedModules

NEW_NAMES: dict[str, str] = {
    "assistant.mcp.views": "assistant.mcp.endpoints",
    "config.admin": "latchkey.administration",
    "config.backup": "latchkey.operations.backup",
    "config.database": "latchkey.operations.database",
    "config.demo": "latchkey.samples",
    "config.demo.transfer": "latchkey.samples.imports",
    "config.demo.views": "latchkey.samples.saved_views",
    "config.environment": "latchkey.environment",
    "config.key_marks": "latchkey.operations.key_marks",
    "config.management": "latchkey.operations.management",
    "config.preflight": "latchkey.operations.preflight",
    "config.processes": "latchkey.operations.processes",
    "config.rotation": "latchkey.operations.rotation",
    "core.logs": "latchkey.operations.logs",
    "core.migrating": "latchkey.operations.migrating",
    "entities.access.views": "entities.access.api",
    "entities.activity.views": "entities.activity.endpoints",
    "entities.documents.kinds": "entities.documents.formats",
    "entities.models.transfer": "entities.models.uploads",
    "entities.search.views": "entities.search.endpoints",
    "entities.templatetags.transfer": "entities.templatetags.import_export",
    "entities.transfer": "entities.import_export",
    "sharing.dialog.views": "sharing.dialog.pages",
    "sharing.items.saved_views": "sharing.saved_views.api",
    "sharing.links.records": "sharing.links.writes",
    "sharing.trash.views": "sharing.trash.endpoints",
    "sharing.views": "sharing.saved_views",
}


def keep_old_paths() -> None:
    sys.meta_path.insert(0, MovedModules(NEW_NAMES))
