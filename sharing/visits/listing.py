"""The rows that a link to a view shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import HttpResponseBase, QueryDict

from accounts.principal import Member, acting_as
from core.spreadsheets import csv_response
from entities.access.selectors import open_item
from entities.models import Entity
from entities.records.content import as_text
from entities.records.slugs import slug_words
from entities.saved_views.columns import Column, cell, public_columns
from entities.saved_views.rows import readable_rows
from entities.saved_views.services import payload_of, state_of
from entities.saved_views.state import State
from sharing.links.pins import MOST_PINS
from sharing.visits import visiting
from sharing.visits.refining import Refinement
from sharing.visits.visiting import Visit


@dataclass
class Listing:
    items: list[Entity]
    columns: list[Column]
    # For a view's pinned list.
    refinement: Refinement | None = None
    # Only for members. A view's filters can name what a link must not show, and so can the number of its rows.
    for_members: dict[str, Any] | None = None

    @property
    def rows(self) -> list[tuple[Entity, list[str]]]:
        return [(item, [cell(item, column) for column in self.columns]) for item in self.items]

    @cached_property
    def controls(self) -> dict[str, Any]:
        return self.refinement.controls(self.columns) if self.refinement else {}


def listing_of(visit: Visit, query: QueryDict) -> Listing | None:
    kind = visit.access.item.kind
    if not kind.lists_items:
        return None
    if member := visit.door.member_let_in:
        return _live(member, whole_view(visit), query)
    pinned = visiting.pinned_items(visit)
    if not kind.is_table:
        return Listing(pinned, public_columns(pinned, []))
    saved = State.of_payload(payload_of(whole_view(visit)))
    refinement = Refinement(pinned, query, saved.sort)
    return Listing(refinement.result(), public_columns(pinned, saved.columns), refinement)


def _live(member: Member, view: Entity, query: QueryDict) -> Listing:
    with acting_as(member):
        state = state_of(member, view).adjusted_by(query)
        rows = list(readable_rows(member, state).select_related("type")[: MOST_PINS + 1])
    items, added = rows[:MOST_PINS], {"payload": payload_of(view), "isCutShort": len(rows) > MOST_PINS}
    return Listing(items, public_columns(items, state.columns), for_members=added)


def whole_view(visit: Visit) -> Entity:
    """With its payload, which the visit's own copy lacks."""
    with acting_as(visit.principal):
        return open_item(visit.principal, visit.access.item.id).item


def download(visit: Visit, file_format: str, query: QueryDict) -> HttpResponseBase:
    """A view comes as a sheet of its rows; anything else as itself."""
    own = visiting.download(visit, file_format)
    listing = listing_of(visit, query) if visit.access.item.kind.is_table else None
    if listing is None:
        return own
    header = ["Title", *(column.label for column in listing.columns)]
    rows = [[item.title, *map(as_text, cells)] for item, cells in listing.rows]
    return csv_response(f"{slug_words(visit.access.item.title) or 'view'}.csv", [header, *rows])
