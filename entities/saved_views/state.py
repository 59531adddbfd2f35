"""How a list is set up, as a view's payload and as a page's query string."""

from dataclasses import dataclass, field, replace
from typing import Any

from django.http import QueryDict

from entities.records.conditions import FIELD, OPERATORS, conditions_in
from entities.records.content import as_text

PLAIN_FILTERS = ("q", "visibility", "workspaceId", "mine", "sharedWithMe")
OWN_COLUMNS = ("title", "visibility", "owner", "score", "updatedAt", "createdAt")


@dataclass
class State:
    type: str = ""
    filters: QueryDict = field(default_factory=lambda: QueryDict(mutable=True))
    sort: str = ""
    columns: list[str] = field(default_factory=list)
    # Filters that cannot be understood match nothing. Ignoring them would put more rows on a link than was meant.
    is_understood: bool = True

    @classmethod
    def of_query(cls, query: QueryDict, type_slug: str) -> "State":
        state = cls(type_slug, sort=query.get("sort", ""), columns=[each for each in query.getlist("columns") if each])
        for name in filter(query.get, PLAIN_FILTERS):
            state.filters[name] = str(query[name])
        for operator, target, values in conditions_in(query):
            state.filters.setlist(f"{operator}.{target}", values)
        return state

    @classmethod
    def of_payload(cls, payload: dict[str, Any]) -> "State":
        """Programs store what they like in a payload, so this takes what it can use."""
        type_slug, filters, columns = payload.get("type") or "", payload.get("filters") or {}, payload.get("columns")
        state = cls(
            type=type_slug if isinstance(type_slug, str) else "",
            sort=sort_of(payload.get("sort")),
            columns=[_target(each) for each in columns if isinstance(each, str)] if isinstance(columns, list) else [],
            is_understood=isinstance(type_slug, str) and isinstance(filters, dict),
        )
        for name, wanted in filters.items() if state.is_understood else ():
            state._add_filter(name, wanted)
        return state

    def adjusted_by(self, query: QueryDict) -> "State":
        """A page's query says `adjusted` and holds the whole state. Any other changes only what it names."""
        asked = State.of_query(query, self.type)
        if "adjusted" in query:
            return asked
        filters = self.filters.copy()
        for name, values in asked.filters.lists():
            filters.setlist(name, values)
        return replace(self, filters=filters, sort=sort_of(asked.sort) or self.sort)

    def as_payload(self) -> dict[str, Any]:
        filters: dict[str, Any] = {name: self.filters[name] for name in PLAIN_FILTERS if name in self.filters}
        for operator, target, values in conditions_in(self.filters):
            filters.setdefault(target, {})[operator] = values if len(values) > 1 else values[0]
        return {"type": self.type, "filters": filters, "sort": self.sort, "columns": self.columns}

    def as_query(self) -> QueryDict:
        query = self.filters.copy()
        query.setlist("columns", self.columns)
        query.setlist("sort", [self.sort] if self.sort else [])
        return query

    def _add_filter(self, name: str, wanted: Any) -> None:
        if name in PLAIN_FILTERS:
            self.filters[name] = as_text(wanted)
            return
        for operator, value in (wanted if isinstance(wanted, dict) else {"is": wanted}).items():
            values = [as_text(each) for each in (value if isinstance(value, list) else [value])]
            self.is_understood &= operator in OPERATORS and bool(values) and all(values)
            self.filters.setlist(f"{operator}.{_target(name)}", values)


def _target(name: str) -> str:
    """A bare name that is not one of the item's own is a field's key."""
    return name if name in OWN_COLUMNS or name.startswith(FIELD) else FIELD + name


def sort_of(sort: Any) -> str:
    if not (isinstance(sort, str) and sort.removeprefix("-")):
        return ""
    return ("-" if sort.startswith("-") else "") + _target(sort.removeprefix("-"))
