"""The rows that a link to a view shows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import HttpResponseBase

from accounts.principal import acting_as
from core.spreadsheets import csv_response
from entities.access.selectors import open_item
from entities.models import Entity
from entities.records.content import as_text
from entities.records.slugs import slug_words
from entities.saved_views.columns import Column, cell, public_columns
from entities.saved_views.services import payload_of
from entities.saved_views.state import State
from sharing.links.pins import MOST_PINS
from sharing.visits import visiting
from sharing.visits.visiting import Visit


@dataclass
class Listing:
    visit: Visit
    items: list[Entity]
    # Only for members: a view's filters can name what a link must not show.
    payload: dict[str, Any] | None = None

    @cached_property
    def columns(self) -> list[Column]:
        is_table = self.visit.access.item.kind.is_table
        return public_columns(self.items, State.of_payload(payload_of(_whole(self.visit))).columns if is_table else [])

    @property
    def rows(self) -> list[tuple[Entity, list[str]]]:
        return [(item, [cell(item, column) for column in self.columns]) for item in self.items]


def listing_of(visit: Visit) -> Listing | None:
    if not visit.access.item.kind.lists_items:
        return None
    member = visit.door.member
    if member and visit.door.link.is_for_members:
        view = _whole(visit)
        with acting_as(member):
            return Listing(
                visit, list(view.kind.listed(member, view).select_related("type")[:MOST_PINS]), payload_of(view)
            )
    return Listing(visit, visiting.pinned_items(visit))


def _whole(visit: Visit) -> Entity:
    with acting_as(visit.principal):
        return open_item(visit.principal, visit.access.item.id).item


def download(visit: Visit, file_format: str) -> HttpResponseBase:
    """A view comes as a sheet of its rows; anything else as itself."""
    own = visiting.download(visit, file_format)
    listing = listing_of(visit) if visit.access.item.kind.is_table else None
    if listing is None:
        return own
    header = ["Title", *(column.label for column in listing.columns)]
    rows = [[item.title, *map(as_text, cells)] for item, cells in listing.rows]
    return csv_response(f"{slug_words(visit.access.item.title) or 'view'}.csv", [header, *rows])
