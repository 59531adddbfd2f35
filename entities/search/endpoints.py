from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from core.api.serializers import Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import DEFAULT_SIZE, Page, Window
from entities.search.query import Hit, best_hits

SUGGESTIONS = 6


@require_safe
def results(request: HttpRequest) -> HttpResponse:
    typed = request.GET.get("q", "").strip()
    hits = best_hits(require_sign_in(request), typed, DEFAULT_SIZE + 1)
    context = {"typed": typed, "hits": hits[:DEFAULT_SIZE], "has_more": len(hits) > DEFAULT_SIZE}
    return render(request, "search/results.html", context)


@require_safe
def suggestions(request: HttpRequest) -> HttpResponse:
    hits = best_hits(require_sign_in(request), request.GET.get("q", "").strip(), SUGGESTIONS)
    return render(request, "search/suggestions.html", {"hits": hits})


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


class SearchView(MemberView):
    @extend_schema(
        summary="The best matches among the items you can read; `/api/entities?q=` pages through all",
        parameters=[OpenApiParameter("q", str), OpenApiParameter("limit", int)],
        responses=page_of(HitSerializer),
    )
    def get(self, request: Request) -> Response:
        hits = best_hits(self.actor, request.query_params.get("q", ""), Window.of(request._request).size)
        return page_response(request, Page(hits, None), HitSerializer)
