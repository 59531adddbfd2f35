from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from core.api.serializers import Id, Integer, Moment, Serializer, Text
from core.paging import DEFAULT_SIZE, Window
from entities.search.query import Hit, best_hits, suggestion_for

SUGGESTIONS = 6


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    typed = request.GET.get("q", "").strip()
    hits = best_hits(require_sign_in(request), typed, DEFAULT_SIZE + 1)
    context = {"typed": typed, "hits": hits[:DEFAULT_SIZE], "has_more": len(hits) > DEFAULT_SIZE}
    return render(request, "search/results.html", context)


@require_safe
def suggestions(request: HttpRequest) -> HttpResponse:
    actor, typed = require_sign_in(request), request.GET.get("q", "").strip()
    hits = best_hits(actor, typed, SUGGESTIONS)
    suggestion = None if hits else suggestion_for(actor, typed)
    return render(request, "search/suggestions.html", {"hits": hits, "suggestion": suggestion})


class HitSerializer(Serializer):
    id = Id(source="item.id")
    type = Text(source="item.type.slug")
    title = Text(source="item.title")
    url = Text(source="item.get_absolute_url")
    snippet = serializers.SerializerMethodField(help_text="Plain text, from around the best match.")
    page = Integer(allow_null=True, help_text="Of a document, where its best match is. Add `?page=` to `url`.")
    updated_at = Moment(source="item.updated_at")

    def get_snippet(self, hit: Hit) -> str:
        return "".join(span.text for span in hit.snippet)


class HitPageSerializer(Serializer):
    results = HitSerializer(many=True)
    next = Text(allow_null=True)
    suggestion = Text(
        allow_null=True, help_text="If nothing was found: `q` with a slip corrected, which finds something."
    )


class SearchView(MemberView):
    @extend_schema(
        summary="The best matches among the items you can read; `/api/entities?q=` pages through all",
        parameters=[OpenApiParameter("q", str), OpenApiParameter("limit", int)],
        responses=HitPageSerializer,
    )
    def get(self, request: Request) -> Response:
        typed = request.query_params.get("q", "")
        hits = best_hits(self.actor, typed, Window.of(request._request).size)
        suggestion = None if hits else suggestion_for(self.actor, typed)
        return Response(HitPageSerializer({"results": hits, "next": None, "suggestion": suggestion}).data)
