"""An outsider's sorting and filtering of a pinned list. It works on public copies, so nothing hidden can sway it."""

from collections.abc import Sequence
from typing import Any

from django.http import QueryDict

from core.errors import invalid
from entities.models import Entity, EntityType
from entities.records.conditions import FIELD, all_conditions, as_number, conditions_in
from entities.records.content import as_text, shown_fields
from entities.saved_views.columns import SCORE, Column
from entities.saved_views.controls import filter_inputs, sorting
from entities.saved_views.rows import NEWEST
from entities.saved_views.state import State, sort_of

# The same for a hidden field as for one that does not exist.
NOT_SHOWN = "This list shows no such field."


class Refinement:
    def __init__(self, rows: Sequence[Entity], query: QueryDict, views_sort: str) -> None:
        self.rows = rows
        self.state = State.of_query(query, "")
        self.state.columns = []
        self.fields = {FIELD + key: field for row in rows for key, field in row.type.fields_by_key.items()}
        all_conditions(query)  # which refuses what no list understands
        for operator, target, _ in conditions_in(query):
            if not self._shows(target):
                raise invalid(f"{operator}.{target}", NOT_SHOWN)
        self.state.sort = sort_of(self.state.sort)
        if self.state.sort and not self._shows(self.state.sort):
            raise invalid("sort", NOT_SHOWN)
        # The view's own order would rank the rows by a field that the link may hide.
        own = views_sort or NEWEST
        self.state.sort = self.state.sort or (own if self._shows(own) else "title")

    @property
    def is_filtered(self) -> bool:
        return "q" in self.state.filters or any(conditions_in(self.state.filters))

    def result(self) -> list[Entity]:
        target = self.state.sort.removeprefix("-")
        found = sorted(filter(self._matches, self.rows), key=lambda row: (row.title.casefold(), row.id))
        with_value = [row for row in found if _value(row, target) is not None]
        with_value.sort(key=lambda row: _rank(_value(row, target)), reverse=self.state.sort.startswith("-"))
        return [*with_value, *(row for row in found if _value(row, target) is None)]

    def controls(self, columns: list[Column]) -> dict[str, Any]:
        """Inputs for the columns that have values. A choice offers only those that the rows hold."""
        held = {each.key: {as_text(_value(row, each.key)) for row in self.rows} - {"null"} for each in columns}
        fields = [
            {**vars(field), "choices": [choice for choice in field.choices if choice in held[target]]}
            for target, field in self.fields.items()
            if held.get(target) and (not field.choices or held[target] & set(field.choices))
        ]
        unwanted = () if held.get(SCORE.key) else ("min.score", "max.score")
        inputs = [
            each for each in filter_inputs(self.state.filters, EntityType(fields=fields)) if each.name not in unwanted
        ]
        return {
            "inputs": inputs,
            "is_in_use": any(each.value for each in inputs),
            "headings": [(each, *sorting(self.state, each)) for each in (Column("title", "Title"), *columns)],
        }

    def _shows(self, target: str) -> bool:
        return target.removeprefix("-") in ("title", "score", "updatedAt", *self.fields)

    def _matches(self, row: Entity) -> bool:
        if words := self.state.filters.get("q", "").casefold().split():
            text = "\n".join([row.title, row.description, *(each.text for each in shown_fields(row))]).casefold()
            if not all(word in text for word in words):
                return False
        return all(
            any(_meets(_value(row, target), operator, wanted) for wanted in values)
            for operator, target, values in conditions_in(self.state.filters)
        )


def _value(row: Entity, target: str) -> Any:
    if target.startswith(FIELD):
        return row.fields.get(target.removeprefix(FIELD))
    return {"title": row.title, "score": row.score, "updatedAt": row.updated_at.timestamp()}[target]


def _rank(value: Any) -> tuple[bool, Any]:
    is_number = type(value) in (int, float)
    return (not is_number, value if is_number else as_text(value).casefold())


def _meets(value: Any, operator: str, wanted: str) -> bool:
    if value is None:
        return False
    if operator == "has":
        return wanted.casefold() in as_text(value).casefold()
    is_text, own = _rank(value)
    bound = wanted.casefold() if is_text else as_number(wanted)
    return bound is not None and {"is": own == bound, "min": own >= bound, "max": own <= bound}[operator]
