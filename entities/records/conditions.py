"""Conditions on an item's score and fields, as query parameters such as `min.score` and `is.fields.stage`."""

import math
from collections.abc import Iterator
from typing import Any

from django.db.models import F, Func, JSONField, Q, TextField, Value
from django.db.models.functions import Cast
from django.db.models.lookups import Exact, GreaterThanOrEqual, IContains, IExact, LessThanOrEqual
from django.http import QueryDict

from core.errors import invalid

OPERATORS = ("is", "has", "min", "max")
FIELD = "fields."
MOST_VALUES = 100


class Key(Func):
    """One key of `fields`. Django's own transform would read a key such as "2024" as a position in an array."""

    template, arg_joiner = "(%(expressions)s)", " -> "
    output_field = JSONField()

    def __init__(self, key: str) -> None:
        super().__init__(F("fields"), Cast(Value(key), TextField()))


class KeyText(Key):
    arg_joiner = " ->> "
    output_field = TextField()  # type: ignore[assignment]


def conditions_in(query: QueryDict) -> Iterator[tuple[str, str, list[str]]]:
    """The operator, its target and its values."""
    for name, given in query.lists():
        operator, dot, target = name.partition(".")
        if dot and operator in OPERATORS and (values := [value for value in given if value]):
            yield operator, target, values


def all_conditions(query: QueryDict) -> Q:
    found = list(conditions_in(query))
    if sum(len(values) for _, _, values in found) > MOST_VALUES:
        raise invalid("filters", f"Use at most {MOST_VALUES} conditions.")
    every = Q()
    for operator, target, values in found:
        any_of = Q()
        for value in values:
            any_of |= _condition(operator, target, value)
        every &= any_of
    return every


def sole_values_in(query: QueryDict, wanted_operator: str) -> tuple[tuple[str, str], ...]:
    """The key and value of each condition on a field that has no alternatives."""
    return tuple(
        (target.removeprefix(FIELD), values[0])
        for operator, target, values in conditions_in(query)
        if operator == wanted_operator and target.startswith(FIELD) and len(values) == 1
    )


def _condition(operator: str, target: str, value: str) -> Q:
    number = as_number(value)
    if target == "score" and operator != "has":
        if number is None:
            raise invalid(f"{operator}.score", "Must be a number.")
        lookup = {"is": Exact, "min": GreaterThanOrEqual, "max": LessThanOrEqual}[operator]
        # Under row security, an index serves only a whole number.
        return Q(lookup(F("score"), Value(int(number) if number.is_integer() and abs(number) < 2**15 else number)))
    if target == "title" and operator in ("is", "has"):
        return Q(title__iexact=value) if operator == "is" else Q(title__icontains=value)
    if not target.startswith(FIELD):
        raise invalid(f"{operator}.{target}", "Filter on score, title or fields.<key>.")
    key = target.removeprefix(FIELD)
    if operator in ("is", "has"):
        return Q((IExact if operator == "is" else IContains)(KeyText(key), value))
    # JSON orders across types too, so the type must match first. Dates are text that sorts.
    bound: Any = Value(value if number is None else number, JSONField())
    same_type = Exact(
        Func(Key(key), function="jsonb_typeof", output_field=TextField()), "string" if number is None else "number"
    )
    return Q(same_type, (GreaterThanOrEqual if operator == "min" else LessThanOrEqual)(Key(key), bound))


def as_number(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None
