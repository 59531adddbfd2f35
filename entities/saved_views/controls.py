"""What the list page needs to draw its filters, column chooser and sortable headings."""

from typing import Any, NamedTuple

from django.http import QueryDict

from entities.models import EntityType
from entities.records.conditions import FIELD
from entities.saved_views.columns import Column, available_columns, chosen_columns
from entities.saved_views.state import State
from entities.types.fields import Kind

RANGES = {Kind.NUMBER: "number", Kind.MONEY: "number", Kind.DATE: "date"}


class Input(NamedTuple):
    name: str
    label: str
    kind: str
    value: str
    options: list[tuple[str, str]]


def controls(state: State, entity_type: EntityType | None) -> dict[str, Any]:
    shown = chosen_columns(entity_type, state.columns)
    inputs = filter_inputs(state.filters, entity_type)
    drawn = {"q", *(each.name for each in inputs)}
    return {
        "columns": shown,
        "column_choices": [(each, each in shown) for each in dict.fromkeys([*shown, *available_columns(entity_type)])],
        "headings": [(each, *sorting(state, each)) for each in (Column("title", "Title"), *shown)],
        "inputs": inputs,
        # Filters that the panel has no input for, which applying it must not drop.
        "carried": [(name, value) for name, values in state.filters.lists() if name not in drawn for value in values],
        "filter_count": len(state.filters.keys() - {"q", "mine", "sharedWithMe"}),
        "tabs": [
            (label, _with(state, mine=mine, sharedWithMe=shared), _is_tab(state, mine, shared))
            for label, mine, shared in TABS
        ],
    }


TABS = (("All", "", ""), ("Mine", "true", ""), ("Shared with me", "", "true"))


def _is_tab(state: State, mine: str, shared: str) -> bool:
    return [state.filters.get(name) in ("true", "1") for name in ("mine", "sharedWithMe")] == [bool(mine), bool(shared)]


def _with(state: State, **changes: str) -> str:
    query = state.as_query()
    for name, value in {**changes, "adjusted": "1"}.items():
        query.setlist(name, [value] if value else [])
    return query.urlencode()


def sorting(state: State, column: Column) -> tuple[str, str]:
    """The query that sorts by this column next, and how it is sorted now."""
    now = {column.key: "ascending", f"-{column.key}": "descending"}.get(state.sort, "")
    return _with(state, sort=f"-{column.key}" if now == "ascending" else column.key) if column.is_sortable else "", now


def filter_inputs(filters: QueryDict, entity_type: EntityType | None) -> list[Input]:
    specs: list[tuple[str, str, str, list[tuple[str, str]]]] = []
    for field in entity_type.fields_by_key.values() if entity_type else ():
        target = FIELD + field.key
        if field.kind in RANGES:
            specs += _range(target, field.label, RANGES[Kind(field.kind)])
        elif field.kind in (Kind.CHOICE, Kind.BOOLEAN):
            options = [(each, each) for each in field.choices] or [("true", "Yes"), ("false", "No")]
            specs.append((f"is.{target}", field.label, "select", options))
        else:
            specs.append((f"has.{target}", f"{field.label} contains", "text", []))
    specs += _range("score", "Score", "number")
    return [
        Input(name, label, kind, filters.get(name, ""), options)
        for name, label, kind, options in specs
        if _fits(filters.getlist(name), options)
    ]


def _range(target: str, label: str, kind: str) -> list[tuple[str, str, str, list[tuple[str, str]]]]:
    return [(f"min.{target}", f"{label} from", kind, []), (f"max.{target}", f"{label} to", kind, [])]


def _fits(values: list[str], options: list[tuple[str, str]]) -> bool:
    return len(values) <= 1 and (not options or set(values) <= dict(options).keys())
