"""Finding the readable items among very many. Evaluate all of this while acting as the principal."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.core.exceptions import EmptyResultSet
from django.db.models import F, Q, QuerySet
from django.db.models.expressions import RawSQL

from accounts.principal import Principal
from core.db import fetch_rows
from core.paging import Page, Window, before, cursor_after
from entities.access import shortcuts
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selection import INHERITED, OWNED, SHARED, TEAM, Selection
from entities.models import TEAM_VISIBLE, Entity

Position = tuple[datetime, UUID]

# Conditions are tried on this many of the newest items. If too few pass, one query over all the rest is quicker.
STRETCHES = (250, 2_500, 10_000)
# Few pass by then, so reading the table through beats walking an index in order. The sum hides the index.
NEWEST_BY_SORTING = ((F("updated_at") + timedelta()).desc(), "-id")
NEWEST = "latchkey.newest_items(%s, %s, %s, %s, %s, %s, %s)"
NEWEST_MATCHES = "latchkey.newest_matches(%s, %s, %s, %s, %s, %s, %s, %s)"
# The last candidate comes back in any case, to say where the next stretch begins.
PASSING = """
SELECT candidate.updated_at, candidate.item, passing.id IS NOT NULL, ordinality
FROM {newest} WITH ORDINALITY candidate LEFT JOIN LATERAL ({conditions}) passing (id) ON true
WHERE passing.id IS NOT NULL OR ordinality = %s ORDER BY ordinality LIMIT %s
"""


def newest_visible(principal: Principal, selection: Selection, window: Window) -> Page[Access]:
    if selection.is_indexed:
        positions = _newest_by_index(principal, selection, window)
    elif selection.conditions:
        positions = _newest_passing(principal, selection, window)
    else:
        call, arguments = _newest(selection, window.after, window.size + 1)
        found = fetch_rows(f"SELECT updated_at::text, item FROM {call}", arguments)  # noqa: S608
        positions = [(datetime.fromisoformat(moment), item_id) for moment, item_id in found]
    shown = positions[: window.size]
    rows = load_readable(principal, [item_id for _, item_id in shown])
    return Page(rows, cursor_after(*shown[-1]) if len(positions) > window.size else None)


def count_visible(principal: Principal, selection: Selection) -> int:
    total = shortcuts.total(principal, selection)
    return sum(part.count() for part in _parts(principal, shortcuts.narrowed(selection))) if total is None else total


def first_visible(principal: Principal, selection: Selection, order: Sequence[Any], most: int) -> QuerySet[Entity]:
    """For an order that no index holds. It reads all that the principal can."""
    first, *others = (part.order_by(*order).values("id")[:most] for part in _parts(principal, selection))
    return Entity.objects.filter(id__in=first.union(*others, all=True) if others else first).order_by(*order)


def every_visible(principal: Principal, selection: Selection) -> QuerySet[Entity]:
    """As one query, to narrow further or to stream."""
    if selection.words or selection.is_indexed or _spans_tenant(principal, selection):
        return _readable(principal, selection)
    return _readable(principal, selection).filter(_within(selection))


def _parts(principal: Principal, selection: Selection) -> list[QuerySet[Entity]]:
    """The same items in two, so that nobody's shares are looked up for each restricted item of the tenant."""
    selection = shortcuts.sifted(principal, selection)
    if selection.words or selection.is_indexed or not _spans_tenant(principal, selection):
        return [every_visible(principal, selection)]
    items, is_open = _readable(principal, selection), Q(visibility__in=TEAM_VISIBLE)
    return [items.filter(is_open), items.filter(~is_open, _within(selection.where(Q(), (OWNED, SHARED, INHERITED))))]


def _readable(principal: Principal, selection: Selection) -> QuerySet[Entity]:
    return selection.items() & Entity.objects.visible_to(principal)


def _spans_tenant(principal: Principal, selection: Selection) -> bool:
    return TEAM in selection.ways and principal.has("entities.team.read")


def _within(selection: Selection) -> Q:
    call, arguments = _newest(selection, None, None)
    return Q(id__in=RawSQL(f"SELECT item FROM {call}", arguments))  # noqa: S608, S611


def _newest(selection: Selection, after: Position | None, most: int | None) -> tuple[str, list[Any]]:
    arguments = [*selection.reach, *(after or (None, None)), most]
    return (NEWEST_MATCHES, [selection.words, *arguments]) if selection.words else (NEWEST, arguments)


def _newest_by_index(principal: Principal, selection: Selection, window: Window) -> list[Position]:
    return list(window.narrow(_readable(principal, selection), "updated_at").values_list("updated_at", "id"))


def _newest_passing(principal: Principal, selection: Selection, window: Window) -> list[Position]:
    one = Entity.objects.filter(selection.conditions, id=RawSQL("candidate.item", [])).values("id")[:1]
    try:
        conditions, values = one.query.sql_with_params()
    except EmptyResultSet:
        return []
    positions: list[Position] = []
    after = window.after
    for stretch in STRETCHES:
        call, arguments = _newest(selection, after, stretch)
        missing = window.size + 1 - len(positions)
        found = fetch_rows(PASSING.format(newest=call, conditions=conditions), [*arguments, *values, stretch, missing])
        positions += [(moment, item_id) for moment, item_id, passes, _ in found if passes]
        if len(positions) > window.size or not found or found[-1][3] < stretch:
            return positions
        after = found[-1][:2]
        # At a better rate than this, the next stretch is likely to fill the page.
        if len(positions) * 10 < window.size:
            if (selection := shortcuts.narrowed(selection)).is_indexed:
                return _newest_by_index(principal, selection, window)
            # The first stretch is too short to show that matches are rare.
            if stretch > STRETCHES[0] and not selection.recent_only:
                break
    if selection.recent_only:
        return positions
    older = selection.where(before(after, "updated_at"))
    rest = first_visible(principal, older, NEWEST_BY_SORTING, window.size + 1 - len(positions))
    return positions + list(rest.values_list("updated_at", "id"))
