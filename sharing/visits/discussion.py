"""Commenting through a commenter or editor link. Its visitors see only what came through that same link."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_POST
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import acting_as
from core.api.schema import PAGING
from core.api.serializers import page_of, page_response
from core.paging import Window
from core.responses import is_htmx
from entities.comments import services
from entities.comments.api import CommentBodySerializer, CommentSerializer, comment_in
from entities.comments.pages import Thread
from entities.comments.selectors import comments_on
from sharing.visits import visiting
from sharing.visits.api import PROOF, LinkView
from sharing.visits.door import Door
from sharing.visits.pages import FORM, link_page


def thread_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponseBase]:
    @wraps(view)
    def page(request: HttpRequest, token: str, inner_id: UUID | None = None, **names: UUID) -> HttpResponseBase:
        def behind_the_door(request: HttpRequest, door: Door) -> HttpResponse:
            visit, url = visiting.enter(door), f"{door.path}/comments"
            visit.access.require("comment")
            with acting_as(visit.actor):
                return view(request, Thread(visit.actor, visit.access, url, url), **names)

        return link_page(behind_the_door)(request, token, inner_id)

    return page


@FORM
@thread_page
def comments(request: HttpRequest, thread: Thread) -> HttpResponse:
    if request.method == "POST" or is_htmx(request):
        return thread.list_or_add(request)
    return render(request, "comments/shared.html", {**thread.context(), "base": thread.url.removesuffix("/comments")})


@FORM
@thread_page
def comment(request: HttpRequest, thread: Thread, comment_id: UUID) -> HttpResponse:
    return thread.show_or_edit(request, comment_id)


@require_POST
@thread_page
def comment_delete(request: HttpRequest, thread: Thread, comment_id: UUID) -> HttpResponse:
    return thread.delete(request, comment_id)


class CommentingView(LinkView):
    def commenter(self) -> dict[str, Any]:
        visit = self.enter_to_write()
        visit.access.require("comment")
        return {"actor": visit.actor, "item_id": visit.access.item.id}


class LinkCommentListView(CommentingView):
    @extend_schema(
        summary="The comments made through this link", parameters=PROOF + PAGING, responses=page_of(CommentSerializer)
    )
    def get(self, request: Request, token: str) -> Response:
        visit = visiting.enter(self.door)
        with acting_as(visit.principal):
            page = comments_on(visit.principal, visit.access, Window.of(request._request))
        return page_response(request, page, CommentSerializer)

    @extend_schema(
        summary="Comment through a commenter or editor link, signed in",
        parameters=PROOF,
        request=CommentBodySerializer,
        responses={201: CommentSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        added = services.add_comment(**self.commenter(), **comment_in(request))
        return Response(CommentSerializer(added).data, status=201)


class LinkCommentView(CommentingView):
    @extend_schema(
        summary="Edit a comment that you made through this link",
        parameters=PROOF,
        request=CommentBodySerializer,
        responses=CommentSerializer,
    )
    def patch(self, request: Request, token: str, comment_id: UUID) -> Response:
        edited = services.edit_comment(**self.commenter(), comment_id=comment_id, **comment_in(request))
        return Response(CommentSerializer(edited).data)

    @extend_schema(summary="Delete a comment that you made through this link", parameters=PROOF, responses={204: None})
    def delete(self, request: Request, token: str, comment_id: UUID) -> Response:
        services.delete_comment(**self.commenter(), comment_id=comment_id)
        return Response(status=204)
