"""Who can read an item, now or at any earlier instant. The rows come from the database ready for the API."""

import json
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from accounts.principal import Member, acting_as
from core.db import fetch_value
from core.errors import NotFound, invalid
from core.paging import Page, Span
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.models import Link

Row = dict[str, Any]


class Readers(NamedTuple):
    people: Page[Row]
    links: list[Row]
    opens: list[Row]


def readers_now(actor: Member, access: Access, span: Span) -> Readers:
    access.require("manage")
    item_id = access.item.id
    with acting_as(actor):
        people = _json(
            "SELECT to_jsonb(ARRAY(SELECT latchkey.readers(%s, %s, %s)))", [item_id, span.start, span.size + 1]
        )
        links = _json("SELECT to_jsonb(ARRAY(SELECT latchkey.links_to(%s)))", [item_id])
        return Readers(span.cut(_with_sources(actor, people, links)), _named(links), [])


def readers_then(actor: Member, item_id: UUID, at: datetime, since: datetime | None, span: Span) -> Readers:
    """With those who opened it from `since`, or from the start, until `at`."""
    with acting_as(actor):
        if not actor.has("audit.admin.read"):
            open_item(actor, item_id, "manage")
        if at > actor.now:
            raise invalid("at", "Must not be in the future.")
        found = _json(
            "SELECT latchkey.access_history(%s, %s, %s, %s, %s)", [item_id, at, since, span.start, span.size + 1]
        )
        if found is None:
            raise NotFound
        return Readers(
            span.cut(_with_sources(actor, found["readers"], found["links"])), _named(found["links"]), found["opens"]
        )


def _with_sources(actor: Member, people: list[Row], links: list[Row]) -> list[Row]:
    """Marks what is inherited, in both lists. It names a folder only to those who can see it."""
    inherited = [
        row for row in (*links, *(each for person in people for each in person["reasons"])) if row.get("inheritedFrom")
    ]
    readable = load_readable(actor, list({UUID(row["inheritedFrom"]) for row in inherited}))
    titles = {str(access.item.id): access.item.title for access in readable}
    for row in inherited:
        source = row["inheritedFrom"]
        row["inheritedFrom"] = {"id": source if source in titles else None, "title": titles.get(source)}
    return people


def _named(links: list[Row]) -> list[Row]:
    """Row security gives a link's name only to those who may share its item."""
    names = {
        str(key): name
        for key, name in Link.objects.filter(id__in=[each["id"] for each in links]).values_list("id", "name")
    }
    return [{**link, "name": names.get(link["id"])} for link in links]


def _json(statement: str, parameters: list[Any]) -> Any:
    return json.loads(fetch_value(statement, parameters) or "null")
