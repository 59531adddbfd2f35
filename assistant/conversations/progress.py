"""What a page gets when it asks whether an answer has been written."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string

from assistant.conversations.threads import Exchange
from core.errors import NotFound
from core.text import as_uuid


def question_polled(request: HttpRequest) -> UUID:
    if question_id := as_uuid(request.GET["question"]):
        return question_id
    raise NotFound


def progress(exchange: Exchange | None, context: dict[str, Any]) -> HttpResponse:
    """Nothing while it is under way, so that the page stays as it is."""
    if exchange is None:
        raise NotFound
    if exchange.is_under_way:
        return HttpResponse(status=204)
    return HttpResponse(render_to_string("conversations/exchange.html", {**context, "exchange": exchange}))
