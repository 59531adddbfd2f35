"""The SQL files, in the order in which `migrate` installs them. A file comes after those whose names it uses."""

import json
from pathlib import Path

from django.template import Context, Engine

from accounts.settings.catalogue import CATALOGUE
from entities.access.ways import DIRECT, GRANTED
from entities.events.kinds import KINDS
from entities.kinds import BUILT_IN_KINDS, RECORD
from latchkey.evidence.sealing.kinds import KINDS as SEALED_KINDS
from latchkey.integrations import models as integrations

ROOT = Path(__file__).parent.parent

# The rule. It is installed twice: over the tables, and over history's view of them at an earlier instant.
PERMISSIONS = ["accounts/permissions"]
RULE = [
    "entities/access/outside",
    *(f"entities/access/ways/{way}" for way in ("shapes", "owner", "role", *(way.name for way in GRANTED), "together")),
    "entities/access/rule",
    "entities/access/ways/link",
]
REASONS = ["sharing/readers/reasons"]

ACCOUNTS = """principal audit people members/members workspaces/workspaces teams/teams keys/keys settings/settings
    invitations/invitations sign_in/sign_in sign_in/recovery brand/brand failed_mail/failed_mail"""
ENTITIES = """access/caller records/items access/listing access/loading types/types access/shares access/links
    activity/log activity/entries access/exposure access/opens folders/tree folders/placing
    records/trash versions/versions workspaces/deletion bookmarks/bookmarks
    comments/comments criteria/criteria custom_pages/pages documents/documents relations/relations search/words
    search/spellings search/index search/terms search/finding search/slips import_export/uploads
    records/field_values access/shortcuts records/empty_parts events/events"""
SHARING = """approvals/requests outside shares/pending shares/teams shares/listing links/for_admins links/pins
    links/holders links/brand visits/visits visits/events rooms/rooms
    access_requests/requests workspace_requests/requests readers/readers departures/departures
    exposure/report exposure/endings exposure/reminders ownership/transfer trash/trash readers/past readers/history
    notifications/notices notifications/events sidebar"""
ASSISTANT = """connections/connections conversations/conversations agents/agents agents/accounts agents/triggers
    proposals/proposals"""
EVIDENCE = "sealing/sealing sealing/proofs sealing/checking sealing/for_admins packs/periods packs/packs"
INTEGRATIONS = "integrations deliveries receipts fetches tasks"

# The search paths. What a file names without a schema is made in the first.
PLAIN, PRESENT, PAST = "public", "latchkey_private, latchkey, public, pg_temp", "latchkey_past, latchkey, pg_temp"


def _of(app: str, names: str) -> list[str]:
    return [f"{app}/{name}" for name in names.split()]


ORDER = [
    (PLAIN, ["core/schemas", "accounts/claims", "latchkey/evidence/sealing/queue"]),
    (PRESENT, PERMISSIONS),
    (PLAIN, [*_of("accounts", ACCOUNTS), "entities/access/roles"]),
    (PRESENT, [*RULE, *REASONS]),
    (PLAIN, [*_of("entities", ENTITIES), *_of("sharing", SHARING), *_of("assistant", ASSISTANT)]),
    (PLAIN, _of("latchkey/evidence", EVIDENCE)),
    (PLAIN, _of("latchkey/integrations", INTEGRATIONS)),
    (PAST, [*PERMISSIONS, *RULE, *REASONS]),
    (PLAIN, ["core/web_role"]),
]


def script() -> str:
    """The files are Django templates, so that what Python registers is not listed again in SQL."""
    parts = [
        f"SET LOCAL search_path = {path};\n" + "\n".join((ROOT / f"{name}.sql").read_text() for name in names)
        for path, names in ORDER
    ]
    direct = ["owner", *(way.name for way in DIRECT)]
    values = {
        "built_in_types": sorted(BUILT_IN_KINDS),
        "sharing_by_default": json.dumps(CATALOGUE["external_sharing"].default),
        "kinds_held": json.dumps({kind.slug: kind.holds for kind in (RECORD, *BUILT_IN_KINDS.values())}),
        "room_types": [slug for slug, kind in BUILT_IN_KINDS.items() if kind.is_room],
        "unversioned_types": [slug for slug, kind in BUILT_IN_KINDS.items() if not kind.keeps_versions],
        "event_kinds": list(KINDS),
        "sealed_kinds": list(SEALED_KINDS.values()),
        "integration_tables": [model._meta.db_table for model in integrations.INTEGRATIONS],
        "granted_ways": GRANTED,
        "direct_grants": DIRECT,
        "direct_ways": direct,
        "inherited_ways": [*direct, "tenant_role", "workspace_role"],
        "way_tables": [table for way in GRANTED for table in way.tables],
    }
    return Engine().from_string("\n".join(parts)).render(Context(values, autoescape=False))
