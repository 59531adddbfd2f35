"""Reading and deleting items. `sharing.items` adds the writes, which can also change who has access."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import (
    Boolean,
    Choice,
    Id,
    Integer,
    Moment,
    RowSerializer,
    Serializer,
    Text,
    page_of,
    page_response,
)
from core.filters import parameters_of
from core.paging import Window
from entities.access.api import ItemActionView
from entities.access.listing import count_visible, newest_visible
from entities.access.opens import note_download
from entities.models import ShareRole, Visibility
from entities.records import export, services
from entities.records.filters import ItemFilter, selection_of

FILTERS = parameters_of(ItemFilter)


EXPORT_SCHEMA: dict[str, Any] = {
    "parameters": [OpenApiParameter("format", str, enum=list(export.CONTENT_TYPES), default="json")],
    "responses": {(200, "application/json"): dict, (200, "text/csv"): str, (200, "text/markdown"): str},
}


class EntitySerializer(RowSerializer):
    id = Id(source="item.id")
    type = Text(source="item.type.slug")
    title = Text(source="item.title")
    description = Text(source="item.description")
    fields = serializers.JSONField(source="item.fields")  # type: ignore[assignment]
    score = Integer(source="item.score", allow_null=True)
    visibility = Choice(Visibility.choices, source="item.visibility")
    editors_can_share = Boolean(source="item.editors_can_share")
    workspace_id = Id(source="item.workspace_id", allow_null=True)
    parent_id = Id(source="item.shown_parent_id", allow_null=True, help_text="Null too if you cannot see the parent.")
    inherits = Boolean(source="shown_inherits", help_text="Whatever reaches its parent reaches it.")
    held_back = Boolean(source="shown_held_back", help_text="But for outsiders.")
    slug = Text(source="item.slug")
    url = Text(source="item.url", help_text="The path of its page.")
    owner_id = Id(source="item.owner_id")
    owner_name = Text(source="item.owner_name")
    role = Choice(ShareRole.choices)
    abilities = serializers.DictField(child=serializers.BooleanField())
    version = Integer(source="item.version")
    created_at = Moment(source="item.created_at")
    updated_at = Moment(source="item.updated_at")


class CountSerializer(Serializer):
    count = Integer()


class ItemListView(MemberView):
    @extend_schema(
        summary="List the items you can read",
        parameters=FILTERS + PAGING,
        responses=page_of(EntitySerializer),
    )
    def get(self, request: Request) -> Response:
        selection = selection_of(self.actor, request.query_params)
        page = newest_visible(self.actor, selection, Window.of(request._request))
        return page_response(request, page, EntitySerializer)


class ItemCountView(MemberView):
    @extend_schema(summary="Count the items you can read", parameters=FILTERS, responses=CountSerializer)
    def get(self, request: Request) -> Response:
        return Response({"count": count_visible(self.actor, selection_of(self.actor, request.query_params))})


class ItemView(ItemActionView):
    @extend_schema(summary="Read an item", responses=EntitySerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return Response(EntitySerializer.to_render(self.access))

    @extend_schema(summary="Move an item to its owner's trash", responses={204: None})
    def delete(self, request: Request, item_id: UUID) -> Response:
        services.delete_record(actor=self.actor, item_id=item_id)
        return Response(status=204)


class ExportView(ItemActionView):
    action = "export"

    @extend_schema(summary="Download an item", **EXPORT_SCHEMA)
    def get(self, request: Request, item_id: UUID) -> HttpResponseBase:
        file_format = export.format_asked_for(request._request, "json")
        note_download(self.access, is_taken=request.method == "GET")
        return export.download(self.access.item, file_format)
