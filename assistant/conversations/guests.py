"""The page and the API that a conversation's link opens."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.middleware import outside_transaction
from assistant.conversations import follow_ups
from assistant.conversations.answers import MOST_QUESTION
from assistant.conversations.follow_ups import Visitor
from assistant.conversations.progress import progress, question_polled
from assistant.conversations.serializers import ExchangeSerializer, QuestionSerializer
from core.api.serializers import Moment, Serializer, Text
from core.errors import Forbidden, invalid
from core.responses import is_htmx
from core.text import as_uuid
from sharing.visits import visiting
from sharing.visits.api import PROOF, LinkView
from sharing.visits.door import Door
from sharing.visits.pages import link_page
from sharing.visits.unlocking import with_cookie

COOKIE, COOKIE_LIFETIME = "share_visitor", timedelta(days=90)
HEADER = "X-Share-Visitor"
HEADERS = [*PROOF, OpenApiParameter(HEADER, str, "header", description="From an earlier answer. Omit it at first.")]


def page(request: HttpRequest, visit: visiting.Visit) -> HttpResponse:
    context = {**_thread(visit, _by_cookie(request, visit.door)), "pinned": visiting.pinned_items(visit)}
    return HttpResponse(render_to_string("conversations/shared.html", {**context, "visit": visit}))


# The page is the same for everyone and has no CSRF token. Its address is the secret.
@outside_transaction
@csrf_exempt
@require_http_methods(["GET", "POST"])
@link_page
def ask(request: HttpRequest, door: Door) -> HttpResponse:
    if request.method == "GET":
        visit = visiting.enter(door)
        if "question" not in request.GET:
            return redirect(door.link.path)
        exchange = follow_ups.read_one(visit, _by_cookie(request, door), question_polled(request))
        return progress(exchange, {"ask_url": f"{door.link.path}/messages"})
    # Another site's form would arrive without the cookie, and so replace it.
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        raise Forbidden("Ask from the shared page itself.")
    visitor = _by_cookie(request, door)
    if question_id := as_uuid(request.POST.get("retry", "")):
        follow_ups.prepare_retry(door, visitor, question_id).start()
    else:
        follow_ups.prepare(door, visitor, request.POST.get("content", "")).start()
    if is_htmx(request):
        context = _thread(visiting.enter(door), visitor)
        response = HttpResponse(render_to_string("conversations/shared.html#follow_ups", context))
    else:
        response = redirect(door.link.path)
    return with_cookie(response, door, COOKIE, visitor.id, COOKIE_LIFETIME)


class SharedThreadSerializer(Serializer):
    workspace_name = Text(source="snapshot.workspace_name")
    taken_at = Moment(source="snapshot.taken_at")
    messages = ExchangeSerializer(source="thread", many=True)
    follow_ups = ExchangeSerializer(many=True, help_text="This visitor's own.")


class FollowUpSerializer(ExchangeSerializer):
    visitor = Text(required=False, help_text=f"Send it back as {HEADER}. Errors carry it in that header.")


class FollowUpsView(LinkView):
    visitor: Visitor | None = None

    @extend_schema(
        summary="Read a shared conversation, and your follow-ups", parameters=HEADERS, responses=SharedThreadSerializer
    )
    def get(self, request: Request, token: str) -> Response:
        return Response(for_api(request._request, visiting.enter(self.door)))

    @extend_schema(
        summary="Ask a follow-up; after a 502 the question is kept",
        parameters=HEADERS,
        request=QuestionSerializer,
        responses={201: FollowUpSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        self.enter_to_write()
        self.visitor = visitor = _by_header(request._request, self.door)
        given = QuestionSerializer.read(request)
        if "retry" in given:
            exchange = follow_ups.retry(self.door, visitor, given["retry"])
        else:
            exchange = follow_ups.ask(self.door, visitor, given["content"])
        return Response({**FollowUpSerializer(exchange).data, "visitor": visitor.id}, status=201)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        if self.visitor:
            response[HEADER] = self.visitor.id
        return super().finalize_response(request, response, *args, **kwargs)


def for_api(request: HttpRequest, visit: visiting.Visit) -> dict[str, Any]:
    return dict(SharedThreadSerializer(follow_ups.read(visit, _by_header(request, visit.door))).data)


def _thread(visit: visiting.Visit, visitor: Visitor) -> dict[str, Any]:
    return {
        **follow_ups.read(visit, visitor)._asdict(),
        "item": visit.access.item,
        "shared_by": visit.shared_by,
        "base": visit.door.link.path,
        "abilities": visit.access.abilities,
        "ask_url": f"{visit.door.link.path}/messages",
        "most": MOST_QUESTION,
    }


def _by_cookie(request: HttpRequest, door: Door) -> Visitor:
    return Visitor.known_as(door, request.COOKIES.get(COOKIE, "")) or Visitor.new(door)


def _by_header(request: HttpRequest, door: Door) -> Visitor:
    claimed = request.headers.get(HEADER)
    if visitor := Visitor.known_as(door, claimed) if claimed else Visitor.new(door):
        return visitor
    raise invalid(HEADER, "This link did not give out that id. Omit the header to get a new one.")
