"""Fills an empty database. It runs as the owner, in a process of its own."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.db import connection, transaction
from django.utils import timezone

from accounts.models import Tenant, User
from accounts.principal import Member, acting_as, member_of
from accounts.tenants import create_tenant, new_account
from benchmarks import callers
from benchmarks.baselines import guardian, policy_on_each_row
from benchmarks.progress import say
from core.db import fetch_rows, fetch_value
from entities.kinds import FOLDER
from entities.models import Entity, TeamGrant, UserGrant
from entities.saved_views.services import create_view
from entities.types.services import create_type
from sharing.links.services import create_link
from sharing.shares.services import share_item
from sharing.visibility import publish, set_visibility

LARGE_TABLES = [
    "entities_entity",
    "entities_usergrant",
    "entities_teamgrant",
    "entities_inheritance",
    "entities_searchentry",
    "latchkey_private.field_values",
    "entities_accessfact",
    "accounts_auditevent",
]
PLAIN_INDEXES = """
SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index
WHERE indrelid::regclass::text = ANY (%s) AND NOT indisunique
"""
FOREIGN_KEYS = """
SELECT conrelid::regclass::text, conname, pg_get_constraintdef(oid) FROM pg_constraint
WHERE conrelid::regclass::text = ANY (%s) AND contype = 'f'
"""
SHARE_EVERYTHING = """
INSERT INTO entities_usergrant (
    id, created_at, tenant_id, content_object_id, user_id, permission_id, item_type_id, item_updated_at
)
SELECT gen_random_uuid(), now(), tenant_id, item.id, admin.id, permission.id, type_id, updated_at
FROM entities_entity item, accounts_user admin, auth_permission permission
WHERE visibility IN ('shared', 'private') AND email = %s AND codename = 'own_entity'
"""
FIELDS: list[dict[str, Any]] = [
    {"key": "stage", "label": "Stage", "kind": "text", "public": True},
    {"key": "notes", "label": "Notes", "kind": "text"},
]
# One opportunity in ten passes it.
VIEW = {"type": "opportunity", "filters": {"stage": "Proposal", "score": {"min": 50}}, "columns": ["stage", "score"]}


def load(size: int) -> dict[str, Any]:
    """Returns what the measurements need to know of the data."""
    call_command("migrate", interactive=False, verbosity=0)
    owner = new_account(email=callers.address_of(callers.ADMIN), display_name="Sample Admin", password=callers.PASSWORD)
    owner.save()
    tenant = create_tenant(name="Sample data", slug="bench", owner=owner)
    for slug in ("opportunity", "company", "contact", "note"):
        create_type(actor=member_of(owner, tenant), slug=slug, name=slug.title(), fields=FIELDS)
    began = timezone.now()
    _run("SET work_mem = '256MB'; SET maintenance_work_mem = '512MB'; SET temp_buffers = '256MB'; SET jit = off")
    _run(
        "CREATE TEMP TABLE wanted (size, tenant, password, began) AS VALUES (%s, %s::uuid, %s, %s::timestamptz)",
        [size, tenant.id, owner.password, began],
    )
    with _bare_tables():
        definitions, *steps = re.split(r"^-- step: ", Path(__file__).with_name("dataset.sql").read_text(), flags=re.M)
        _run(definitions)
        for title, _, statements in (step.partition("\n") for step in steps):
            say(f"{size:,} items: {title}")
            _run(statements)
        say(f"{size:,} items: indexes and keys")
    _run("DISCARD TEMP; ANALYZE")
    counts = {"items": Entity.objects.count(), "shares": UserGrant.objects.count() + TeamGrant.objects.count()}
    facts = {
        **counts,
        "postgresql": fetch_value("SHOW server_version"),
        "halfway": (began - timedelta(days=500)).isoformat(),
        **_add_view_and_links(tenant),
        "folders": _share_folders(tenant),
    }
    say(f"{size:,} items: the baselines' tables")
    guardian.copy_shares()
    policy_on_each_row.copy_items()
    _run("VACUUM ANALYZE")
    return facts


def share_everything() -> int:
    """Makes the admin an owner of each item that the team cannot see. Returns how many."""
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("ALTER TABLE entities_usergrant DISABLE TRIGGER USER")
        cursor.execute(SHARE_EVERYTHING, [callers.address_of(callers.ADMIN)])
        shared = int(cursor.rowcount)
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE entities_usergrant ENABLE TRIGGER USER")
    _run("VACUUM ANALYZE entities_usergrant")
    return shared


@contextmanager
def _bare_tables() -> Iterator[None]:
    """No trigger, index or foreign key slows the load. The keys check every row when they come back."""
    indexes, keys = fetch_rows(PLAIN_INDEXES, [LARGE_TABLES]), fetch_rows(FOREIGN_KEYS, [LARGE_TABLES])
    with transaction.atomic():
        _run(";".join(f"DROP INDEX {name}" for name, _ in indexes))
        _run(";".join(f"ALTER TABLE {table} DROP CONSTRAINT {name}" for table, name, _ in keys))
        _run(";".join(f"ALTER TABLE {table} DISABLE TRIGGER USER" for table in LARGE_TABLES))
        yield
        _run(";".join(definition for _, definition in indexes))
        _run(";".join(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}" for table, name, definition in keys))
        _run(";".join(f"ALTER TABLE {table} ENABLE TRIGGER USER" for table in LARGE_TABLES))


def _add_view_and_links(tenant: Tenant) -> dict[str, Any]:
    people = {name: _member(tenant, number) for name, number in callers.PEOPLE.items()}
    maker = people["member"]
    view = create_view(actor=maker, name="Strong proposals", payload=VIEW)
    set_visibility(actor=maker, item_id=view.id, visibility="tenant")
    for name in people.keys() - set(callers.OWNERS):
        share_item(actor=maker, item_id=view.id, user_id=people[name].user_id, role="viewer", notify=False)
    own = Entity.objects.filter(type__slug="opportunity", visibility="tenant").order_by("id")
    listed = create_view(actor=maker, name="My records", payload={"filters": {"mine": True}, "columns": ["stage"]})
    pinned = Entity.objects.filter(owner_id=maker.user_id, type__slug__in=("opportunity", "company", "contact", "note"))
    pinned_ids = list(pinned.exclude(visibility="private").order_by("id").values_list("id", flat=True)[:50])
    public = own.filter(owner_id=maker.user_id)[0]
    with acting_as(maker):
        return {
            "view": str(view.id),
            "owned": {name: str(own.filter(owner_id=people[name].user_id).reverse()[0].id) for name in callers.OWNERS},
            "colleague": str(_member(tenant, 1799).user_id),
            "public": {"item": str(public.id), "token": publish(actor=maker, item_id=public.id).token},
            "listed": {
                "item": str(listed.id),
                "token": create_link(actor=maker, item_id=listed.id, item_ids=pinned_ids, expires_at=None).token,
            },
        }


def _share_folders(tenant: Tenant) -> dict[str, Any]:
    keeper = _member(tenant, callers.KEEPER)
    holders = {name: _member(tenant, number).user_id for name, number in callers.HOLDERS.items()}
    folders = Entity.objects.filter(type__slug=FOLDER)
    large, place = folders.get(title="Large 0"), folders.get(title="Place 0")
    small = list(folders.filter(title__startswith="Small"))
    for holder, held in ((callers.OF_LARGE_FOLDER, [large]), (callers.OF_SMALL_FOLDERS, small)):
        for folder in held:
            share_item(actor=keeper, item_id=folder.id, user_id=holders[holder], role="viewer", notify=False)
    with acting_as(keeper):
        token = create_link(actor=keeper, item_id=large.id, expires_at=None).token
    return {
        "large": str(large.id),
        "url": large.get_absolute_url(),
        "token": token,
        "place": str(place.id),
        "workspace": str(next(iter(keeper.workspace_permissions))),
    }


def _member(tenant: Tenant, number: int) -> Member:
    return member_of(User.objects.get(email=callers.address_of(number)), tenant)


def _run(statements: str, parameters: list[Any] | None = None) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statements, parameters)
