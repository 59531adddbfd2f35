"""Quick answers about very many items. Each gives None, or changes nothing, where it cannot help."""

import json
from dataclasses import replace
from uuid import UUID

from django.db.models import Q
from django.db.models.expressions import RawSQL

from accounts.principal import Principal
from core.db import fetch_rows, fetch_value
from entities.access.loading import load_readable
from entities.access.selection import Selection
from entities.models import Entity

# A shorter list is quicker to sort whole. This is also how many items a sorted list tries its conditions on.
LONG_LIST = 2_000


def total(principal: Principal, selection: Selection) -> int | None:
    """Row security and the rule judge one item of each group that they cannot tell apart."""
    if selection.conditions or selection.words or principal.link:
        return None
    counts = dict(fetch_rows("SELECT * FROM latchkey.counts_alike(%s, %s)", [selection.type, selection.records_only]))
    # One that has just been deleted or hidden says nothing of the rest of its group.
    return sum(counts.values()) if len(load_readable(principal, list(counts))) == len(counts) else None


def first_ids(principal: Principal, selection: Selection, sort: str, most: int) -> list[UUID] | None:
    """`sort` is as a list's page takes it. The caller still loads them, and so checks them."""
    if selection.words or selection.is_indexed or principal.link or not _is_long(selection):
        return None
    key, wanted = sort.removeprefix("-"), most + (LONG_LIST if selection.conditions else 0)
    arguments = [*selection.reach, key, sort != key, wanted]
    ids = [item_id for (item_id,) in fetch_rows("SELECT latchkey.first_items(%s, %s, %s, %s, %s, %s, %s)", arguments)]
    if selection.conditions:
        passing = set(Entity.objects.filter(selection.conditions, _among(ids)).values_list("id", flat=True))
        ids = [item_id for item_id in ids if item_id in passing]
    return ids[:most] if len(ids) >= most else None


def narrowed(selection: Selection) -> Selection:
    """To the few items that have its exact values, if they are few."""
    if not selection.exact_values or selection.is_indexed:
        return selection
    ids = fetch_value("SELECT latchkey.items_with(%s)", [json.dumps(dict(selection.exact_values))])
    return _only(ids, replace(selection, exact_values=()))


def sifted(principal: Principal, selection: Selection) -> Selection:
    """To the few items that hold part of a value, if they are few. It reads them all, but judges only those."""
    if not selection.partial_values or selection.words or selection.is_indexed or principal.link:
        return selection
    arguments = [*selection.reach, *selection.partial_values[0]]
    return _only(fetch_value("SELECT latchkey.items_containing(%s, %s, %s, %s, %s, %s)", arguments), selection)


def _only(ids: list[UUID] | None, selection: Selection) -> Selection:
    return selection if ids is None else replace(selection.where(_among(ids)), is_indexed=True)


def _among(ids: list[UUID]) -> Q:
    return Q(id__in=RawSQL("SELECT unnest(%s::uuid[])", ["{" + ",".join(map(str, ids)) + "}"]))


def _is_long(selection: Selection) -> bool:
    count = "SELECT count(*) FROM latchkey.newest_items(%s, %s, %s, %s, NULL, NULL, %s)"
    return bool(fetch_value(count, [*selection.reach, LONG_LIST]) == LONG_LIST)
