"""Views from a system that had only personal and shared ones. It runs as the database's owner, from a command."""

import json
import re
from collections import Counter
from typing import Any, NamedTuple

from django.db.models import Q

from accounts.models import Membership
from accounts.principal import Member, acting_as, member_of
from core.addresses import normalised
from core.crypto import digest
from core.errors import Problem, invalid
from core.tables import read_table
from core.tables.decoding import decode
from core.text import as_uuid, check_json
from entities.models import Entity
from entities.saved_views.services import create_view
from sharing.links.for_members import check_slug, create_members_link

IS_SHARED = {"personal": False, "private": False, "user": False, "": False, "shared": True}
# The first that is filled in counts.
OWNER_KEYS = ("owner", "owner_user_id", "created_by")
Row = dict[str, Any]


class Outcome(NamedTuple):
    created: int
    linked: int
    skipped: int
    errors: list[str]


def read_rows(data: bytes, filename: str, encoding: str = "") -> list[tuple[int, Row]]:
    """Each with its line in a CSV, or its position in a JSON list."""
    if not filename.lower().endswith(".json"):
        table = read_table(data, filename, encoding=encoding)
        names = [re.sub(r"\W+", "_", column.strip().lower()) for column in table.columns]
        return [(row.number, {**dict(zip(names, row.cells, strict=True)), "surplus": row.surplus}) for row in table]
    rows = _parsed("file", decode(data, encoding)[0])
    if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
        raise invalid("file", "Must hold a JSON list of objects.")
    return list(enumerate(rows, start=1))


def import_views(rows: list[tuple[int, Row]], tenant_slug: str | None) -> Outcome:
    """The caller rolls everything back if there are errors."""
    done: Counter[str] = Counter()
    seen: Counter[str] = Counter()
    errors = []
    for number, row in rows:
        try:
            done.update(_import_one(row, tenant_slug, seen))
        except Problem as problem:
            errors.append(f"Row {number}: {problem.message}")
    return Outcome(done["created"], done["linked"], done["skipped"], errors)


def _import_one(row: Row, tenant_slug: str | None, seen: Counter[str]) -> list[str]:
    if row.get("surplus"):
        raise invalid("row", "Has more cells than the header. Is the payload in quotes?")
    check_json({name: row.get(name) for name in ("name", "scope", "shared_slug", *OWNER_KEYS)})
    name, scope, slug = (str(row.get(key) or "").strip() for key in ("name", "scope", "shared_slug"))
    owner = _owner(next(filter(None, (str(row.get(key) or "").strip() for key in OWNER_KEYS)), ""), tenant_slug)
    if scope.lower() not in IS_SHARED:
        raise invalid("scope", f"Must be personal or shared, not {scope!r}.")
    slug = slug if IS_SHARED[scope.lower()] else ""
    if slug:
        check_slug("shared_slug", slug)
    payload = row.get("payload") or {}
    payload = _parsed("payload", payload) if isinstance(payload, str) else payload
    if not isinstance(payload, dict):
        raise invalid("payload", "Must be a JSON object.")

    # Counted, since one person can have two views of one name.
    identity = json.dumps([str(owner.user_id), name, slug])
    seen[identity] += 1
    mark = digest(f"{identity} {seen[identity]}")[:32]
    if Entity.objects.filter(owner.in_tenant, fields__imported__contains=[mark]).exists():
        return ["skipped"]
    with acting_as(owner):
        item = create_view(actor=owner, name=name, payload=payload)
        Entity.objects.filter(id=item.id).update(fields={**item.fields, "imported": [mark]})
        if slug:
            create_members_link(actor=owner, view_id=item.id, slug=slug)
    return ["created", "linked"] if slug else ["created"]


def _owner(reference: str, tenant_slug: str | None) -> Member:
    who = Q(user_id=user_id) if (user_id := as_uuid(reference)) else Q(user__email=normalised(reference))
    found = list(
        Membership.objects.filter(who, Q(tenant__slug=tenant_slug) if tenant_slug else Q()).select_related(
            "user", "tenant"
        )
    )
    if not found:
        raise invalid("owner", f"{reference or 'An empty owner'} is no member of {tenant_slug or 'any organisation'}.")
    if len(found) > 1:
        raise invalid("owner", f"{reference} is in several organisations. Choose one with --tenant.")
    return member_of(found[0].user, found[0].tenant)


def _parsed(field: str, text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise invalid(field, f"Is not valid JSON: {error}.") from error
