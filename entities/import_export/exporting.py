"""A list as a file, streamed a batch at a time."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet
from django.http import QueryDict, StreamingHttpResponse
from django.utils.http import content_disposition_header

from accounts.principal import Principal
from core import xlsx_writing
from core.errors import invalid
from core.spreadsheets import csv_response
from core.tables.cells import simplified
from entities.access.listing import every_visible
from entities.access.rule import access_to_each
from entities.import_export.columns import FIELD, OWN_PARTS
from entities.models import Entity, EntityType
from entities.records.content import as_text
from entities.records.filters import selection_of
from entities.records.slugs import slug_words
from entities.types.fields import LARGEST_NUMBER, Field, Kind

FORMATS = ("csv", "json", "xlsx")
BATCH_SIZE = 500


def export_list(principal: Principal, query: QueryDict) -> StreamingHttpResponse:
    file_format = query.get("format") or "json"
    if file_format not in FORMATS:
        raise invalid("format", f"Must be one of: {', '.join(FORMATS)}.")
    selection = selection_of(principal, query)
    items = every_visible(principal, replace(selection, records_only=not selection.type))
    filename = f"{slug_words(query.get('type', '')) or 'records'}.{file_format}"
    if file_format == "csv":
        return csv_response(filename, _csv_rows(principal, items))
    headers = {"Content-Disposition": str(content_disposition_header(True, filename))}
    if file_format == "xlsx":
        if items.count() >= xlsx_writing.MOST_ROWS:
            raise invalid("format", "The list has more rows than a sheet can hold. Filter it, or export it as CSV.")
        parts = _xlsx_parts(principal, items)
        return StreamingHttpResponse(parts, content_type=xlsx_writing.CONTENT_TYPE, headers=headers)
    return StreamingHttpResponse(_json_parts(principal, items), content_type="application/json", headers=headers)


def _each_of(items: QuerySet[Entity]) -> Iterator[Entity]:
    return items.select_related("type").order_by("-updated_at", "-id").iterator(BATCH_SIZE)


def _exportable(principal: Principal, rows: Iterator[Entity]) -> Iterator[Entity]:
    while batch := list(islice(rows, BATCH_SIZE)):
        yield from (access.item for access in access_to_each(principal, batch) if access.can("export"))


def _json_parts(principal: Principal, items: QuerySet[Entity]) -> Iterator[str]:
    yield "["
    for position, item in enumerate(_exportable(principal, _each_of(items))):
        record = {
            "id": item.id,
            "type": item.type.slug,
            **{part: getattr(item, part) for part in (*OWN_PARTS, "fields", "visibility")},
            "workspaceId": item.workspace_id,
            "createdAt": item.created_at,
            "updatedAt": item.updated_at,
        }
        yield (",\n" if position else "\n") + json.dumps(record, ensure_ascii=False, cls=DjangoJSONEncoder)
    yield "\n]\n"


class _Layout:
    """The columns of a table of items. It takes a pass of its own, and names no key that only a withheld item has."""

    def __init__(self, principal: Principal, items: QuerySet[Entity]) -> None:
        self.types: dict[str, EntityType] = {}
        used: set[str] = set()
        rows = _each_of(items.defer("description"))
        adding_to_it = (item for item in rows if item.type.slug not in self.types or item.fields.keys() - used)
        for item in _exportable(principal, adding_to_it):
            self.types[item.type.slug] = item.type
            used.update(item.fields)
        defined = dict.fromkeys(key for each in self.types.values() for key in each.fields_by_key)
        self.keys = [*defined, *sorted(used - defined.keys())]
        self.own = [*OWN_PARTS, *(["type"] if len(self.types) > 1 else [])]

    def header(self) -> list[str]:
        # The prefix keeps a key from being read back as something else.
        unclear = {key for key in self.keys if simplified(key) in self.own or key.startswith(FIELD) or not key}
        return [*self.own, *(FIELD + key if key in unclear else key for key in self.keys)]

    def own_values(self, item: Entity) -> list[Any]:
        return [item.title, item.description, item.score, item.type.slug][: len(self.own)]

    def currencies(self) -> dict[int, str]:
        """By column, where all the types that have it agree."""
        found = {}
        for column, key in enumerate(self.keys, start=len(self.own)):
            codes = {each.fields_by_key[key].currency for each in self.types.values() if key in each.fields_by_key}
            if len(codes) == 1 and (code := codes.pop()):
                found[column] = code
        return found


def _csv_rows(principal: Principal, items: QuerySet[Entity]) -> Iterator[list[Any]]:
    layout = _Layout(principal, items)
    yield layout.header()
    for item in _exportable(principal, _each_of(items)):
        yield [_cell(value) for value in (*layout.own_values(item), *map(item.fields.get, layout.keys))]


def _xlsx_parts(principal: Principal, items: QuerySet[Entity]) -> Iterator[bytes]:
    layout = _Layout(principal, items)

    def rows() -> Iterator[list[Any]]:
        yield layout.header()
        for item in _exportable(principal, _each_of(items)):
            fields = layout.types.setdefault(item.type.slug, item.type).fields_by_key
            yield [*layout.own_values(item), *(_typed(item.fields.get(key), fields.get(key)) for key in layout.keys)]

    yield from xlsx_writing.workbook_parts(rows(), layout.currencies())


def _typed(value: Any, field: Field | None) -> Any:
    if field and field.kind == Kind.DATE and field.objection(value) is None:
        return date.fromisoformat(value)
    # A sheet would round a longer number.
    is_number = isinstance(value, int | float) and abs(value) < LARGEST_NUMBER
    return value if value is None or is_number else as_text(value)


def _cell(value: Any) -> Any:
    if type(value) is float:
        # 1.234 could be read as a thousand and more, and 1.2340 cannot.
        return Decimal(f"{value}0") if Decimal(str(value)).as_tuple().exponent == -3 else value
    return value if type(value) is int else "" if value is None else as_text(value)
