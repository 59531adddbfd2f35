from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.serializers import Boolean, Choice, Id, Integer, Serializer, Text
from core.errors import invalid
from entities.access.selectors import open_item
from entities.models import Visibility
from entities.records import api as records
from entities.records.api import EntitySerializer
from sharing.items import services


class PlaceSerializer(Serializer):
    parent_id = Id(required=False, allow_null=True, help_text="A folder, or for a document also a record.")
    inherits = Boolean(required=False, help_text="Whatever reaches its parent reaches it. A private item never does.")
    held_back = Boolean(required=False, help_text="It inherits its parent's colleagues, and no outsider.")


class NewFolderSerializer(PlaceSerializer):
    title = Text()
    description = Text(required=False, allow_blank=True, help_text="Markdown. Its room shows it.")
    visibility = Choice(Visibility.choices, required=False)
    workspace_id = Id(required=False, allow_null=True)


class EntityChangesSerializer(PlaceSerializer):
    ignored_keys = (
        "id",
        "slug",
        "url",
        "ownerId",
        "ownerName",
        "role",
        "abilities",
        "createdAt",
        "updatedAt",
    )
    type = Text(required=False, help_text="A record type's slug. It cannot change.")
    title = Text(required=False)
    description = Text(required=False, allow_blank=True, help_text="Markdown.")
    fields = serializers.DictField(required=False, help_text="Merged into what is there; null removes a key.")  # type: ignore[assignment]
    score = Integer(required=False, allow_null=True, min_value=0, max_value=100)
    visibility = Choice(Visibility.choices, required=False)
    editors_can_share = Boolean(required=False)
    workspace_id = Id(required=False, allow_null=True)
    confirm_widening = Boolean(
        required=False, help_text="Change its workspace or its place even if more people can then reach it."
    )
    version = Integer(required=False, help_text="The version you read. If it is stale, the answer is 409.")


class NewEntitySerializer(EntityChangesSerializer):
    ignored_keys = (*EntityChangesSerializer.ignored_keys, "version")  # type: ignore[assignment]
    type = Text(help_text="A record type's slug.")
    title = Text()
    confirm_widening = version = None  # type: ignore[assignment]


class ItemListView(records.ItemListView):
    @extend_schema(summary="Create a record", request=NewEntitySerializer, responses={201: EntitySerializer})
    def post(self, request: Request) -> Response:
        item = services.create_item(actor=self.actor, **NewEntitySerializer.read(request))
        return Response(EntitySerializer(open_item(self.actor, item.id)).data, status=201)


class ItemView(records.ItemView):
    @extend_schema(summary="Change an item", request=EntityChangesSerializer, responses=EntitySerializer)
    def patch(self, request: Request, item_id: UUID) -> Response:
        self.access.require("update")
        item, changes = self.access.item, EntityChangesSerializer.read(request)
        if changes.pop("type", item.type.slug) != item.type.slug:
            raise invalid("type", "An item's type cannot change.")
        services.update_item(actor=self.actor, item_id=item_id, **changes)
        return Response(EntitySerializer(open_item(self.actor, item_id)).data)


class FolderListView(MemberView):
    @extend_schema(summary="Create a folder", request=NewFolderSerializer, responses={201: EntitySerializer})
    def post(self, request: Request) -> Response:
        item = services.create_shareable_folder(actor=self.actor, **NewFolderSerializer.read(request))
        return Response(EntitySerializer(open_item(self.actor, item.id)).data, status=201)
