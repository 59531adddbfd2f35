"""One item as a file. The caller has checked that it may be exported, and passes only what may be shown."""

import json

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.http import content_disposition_header

from core.errors import invalid
from core.spreadsheets import csv_response
from entities.models import Entity
from entities.records.content import as_text, shown_fields
from entities.records.slugs import slug_words

CONTENT_TYPES = {"json": "application/json", "csv": "text/csv", "md": "text/markdown; charset=utf-8"}


def format_asked_for(request: HttpRequest, default: str) -> str:
    wanted = request.GET.get("format") or default
    if wanted not in CONTENT_TYPES:
        raise invalid("format", f"Must be one of: {', '.join(CONTENT_TYPES)}.")
    return wanted


def download(item: Entity, file_format: str) -> HttpResponseBase:
    filename = f"{slug_words(item.title) or 'item'}.{file_format}"
    own = {"title": item.title, "description": item.description, "score": item.score}
    if file_format == "csv":
        values = (value if type(value) in (int, float) else as_text(value) for value in item.fields.values())
        return csv_response(filename, [[*own, *item.fields], [*own.values(), *values]])
    text = (
        as_markdown(item)
        if file_format == "md"
        else json.dumps({**own, "fields": item.fields}, ensure_ascii=False, indent=2)
    )
    headers = {"Content-Disposition": str(content_disposition_header(True, filename))}
    return HttpResponse(text, content_type=CONTENT_TYPES[file_format], headers=headers)


def as_markdown(item: Entity) -> str:
    facts = [] if item.score is None else [f"- Score: {item.score} / 100"]
    facts += [f"- {field.label}: {field.text}".replace("\n", "\n  ") for field in shown_fields(item)]
    return "\n\n".join(filter(None, [f"# {item.title}", "\n".join(facts), item.description])) + "\n"
