"""A list as a file, streamed a batch at a time."""

import json
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet
from django.http import QueryDict, StreamingHttpResponse
from django.utils.http import content_disposition_header

from accounts.principal import Principal
from core.errors import invalid
from core.spreadsheets import csv_response
from entities.access.listing import every_visible
from entities.access.rule import access_to_each
from entities.import_export.columns import FIELD, OWN_PARTS, simplified
from entities.models import Entity, EntityType
from entities.records.content import as_text
from entities.records.filters import selection_of
from entities.records.slugs import slug_words

FORMATS = ("csv", "json")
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


def _csv_rows(principal: Principal, items: QuerySet[Entity]) -> Iterator[list[Any]]:
    # A first pass for the header, which must not name a key that only a withheld item has.
    types: dict[str, EntityType] = {}
    used: set[str] = set()
    rows = _each_of(items.defer("description"))
    adding_to_it = (item for item in rows if item.type.slug not in types or item.fields.keys() - used)
    for item in _exportable(principal, adding_to_it):
        types[item.type.slug] = item.type
        used.update(item.fields)
    defined = {key: field for each in types.values() for key, field in each.fields_by_key.items()}
    keys = [*defined, *sorted(used - defined.keys())]
    is_mixed = len(types) > 1
    own = [*OWN_PARTS, *(["type"] if is_mixed else [])]
    # The prefix keeps a key from being read back as something else.
    yield [*own, *(FIELD + key if simplified(key) in own or key.startswith(FIELD) or not key else key for key in keys)]
    for item in _exportable(principal, _each_of(items)):
        values = [item.title, item.description, item.score, *([item.type.slug] if is_mixed else [])]
        yield [_cell(value) for value in (*values, *map(item.fields.get, keys))]


def _cell(value: Any) -> Any:
    if type(value) is float:
        # 1.234 could be read as a thousand and more, and 1.2340 cannot.
        return Decimal(f"{value}0") if Decimal(str(value)).as_tuple().exponent == -3 else value
    return value if type(value) is int else "" if value is None else as_text(value)
