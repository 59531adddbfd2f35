"""Model instances from what a SQL function returns, for the few reads that every request makes."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS
from django.db.models import JSONField, Model

from core.db import fetch_value

Instance = TypeVar("Instance", bound=Model)


@cache
def _json_positions(model: type[Model]) -> list[int]:
    return [position for position, field in enumerate(model._meta.concrete_fields) if isinstance(field, JSONField)]


def columns_of(model: type[Model], source: str) -> str:
    return ", ".join(f'{source}."{field.column}"' for field in model._meta.concrete_fields)


def from_columns(model: type[Instance], values: list[Any]) -> Instance:
    """`values` are those of `columns_of`."""
    for position in _json_positions(model):
        values[position] = values[position] and json.loads(values[position])
    return model.from_db(DEFAULT_DB_ALIAS, (), values)


def from_json(model: type[Instance], row: dict[str, Any]) -> Instance:
    """`row` is what PostgreSQL's to_jsonb() makes of one."""
    return model.from_db(
        DEFAULT_DB_ALIAS, (), [field.to_python(row[field.attname]) for field in model._meta.concrete_fields]
    )


def fetch_instance(model: type[Instance], statement: str, parameters: Sequence[Any]) -> Instance | None:
    """For a statement that gives such a row, or null."""
    text = fetch_value(statement, parameters)
    return from_json(model, json.loads(text)) if text else None
