from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.fields import IntegerField
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.schema import PAGING
from core.api.serializers import Boolean, Id, Moment, Serializer, Text, page_of, page_response
from core.errors import invalid
from core.paging import Window
from entities.access.api import ItemActionView
from entities.comments import services
from entities.comments.selectors import comments_on, comments_open_to_outsiders


class AuthoredSerializer(Serializer):
    id = Id(source="row.id")
    author_id = Id(source="author.id", allow_null=True, help_text="A guest is not told who the other guests are.")
    author_name = Text(source="author.name")
    created_at = Moment(source="row.created_at")


class MentionedSerializer(Serializer):
    id = Id()
    name = Text()


class CommentSerializer(AuthoredSerializer):
    body = Text(source="row.body", help_text="Markdown.")
    from_outside = Boolean(source="row.is_from_outside", help_text="Made through a link.")
    team_only = Boolean(source="row.team_only", help_text="No guest and no link reads it.")
    edited_at = Moment(source="row.edited_at", allow_null=True)
    can_edit = Boolean()
    can_delete = Boolean()
    left_out = MentionedSerializer(many=True, help_text="Only when you save it: those it mentions who cannot read it.")


class CommentBodySerializer(Serializer):
    body = Text(required=False, allow_blank=True, help_text="Markdown.")
    content = Text(required=False, allow_blank=True, help_text="Another name for `body`.")
    text = Text(required=False, allow_blank=True, help_text="Another name for `body`.")
    team_only = Boolean(required=False, help_text="Keep it from guests. Not for a guest, or through a link.")


class KeptInsideSerializer(Serializer):
    count = IntegerField(help_text="Colleagues' comments on the item, and on what inherits from it.")


def comment_in(request: Request) -> dict[str, Any]:
    """An edit may send `teamOnly` alone."""
    given = CommentBodySerializer.read(request)
    choice = {"team_only": given.pop("team_only")} if "team_only" in given else {}
    if choice and not given and request.method == "PATCH":
        return choice
    if len(bodies := set(given.values())) != 1:
        raise invalid("body", "Send the comment once, as body, content or text.")
    return {"body": bodies.pop(), **choice}


class CommentListView(ItemActionView):
    @extend_schema(summary="An item's comments, newest first", parameters=PAGING, responses=page_of(CommentSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        page = comments_on(self.actor, self.access, Window.of(request._request))
        return page_response(request, page, CommentSerializer)

    @extend_schema(summary="Comment on an item", request=CommentBodySerializer, responses={201: CommentSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        self.access.require("comment")
        comment = services.add_comment(actor=self.actor, item_id=item_id, **comment_in(request))
        return Response(CommentSerializer(comment).data, status=201)


class CommentView(ItemActionView):
    @extend_schema(summary="Edit your comment", request=CommentBodySerializer, responses=CommentSerializer)
    def patch(self, request: Request, item_id: UUID, comment_id: UUID) -> Response:
        comment = services.edit_comment(actor=self.actor, item_id=item_id, comment_id=comment_id, **comment_in(request))
        return Response(CommentSerializer(comment).data)

    @extend_schema(summary="Delete a comment", responses={204: None})
    def delete(self, request: Request, item_id: UUID, comment_id: UUID) -> Response:
        services.delete_comment(actor=self.actor, item_id=item_id, comment_id=comment_id)
        return Response(status=204)


class KeepInsideView(ItemActionView):
    @extend_schema(summary="How many of colleagues' comments a guest would read", responses=KeptInsideSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        self.access.require("share")
        return Response({"count": comments_open_to_outsiders(self.access)})

    @extend_schema(summary="Make colleagues' earlier comments team-only", request=None, responses=KeptInsideSerializer)
    def post(self, request: Request, item_id: UUID) -> Response:
        return Response({"count": services.keep_comments_inside(actor=self.actor, item_id=item_id)})
