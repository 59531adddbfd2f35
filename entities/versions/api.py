"""A document's versions are those of its file. Any other item's are those of what it says."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.schema import PAGING
from core.api.serializers import Boolean, Integer, Moment, Serializer, Text, page_of, page_response
from core.errors import NotFound
from core.paging import Span
from entities.access.api import ItemActionView
from entities.access.opens import note_open
from entities.access.selectors import open_item
from entities.documents import services as documents
from entities.documents.api import DocumentSerializer, describe
from entities.documents.selectors import history_of
from entities.records.api import EntitySerializer
from entities.versions import selectors, services


class VersionSerializer(Serializer):
    number = Integer()
    author_name = Text()
    created_at = Moment()
    name = Text(required=False, help_text="Of a document's file.")
    size = Integer(required=False, help_text="Of a document's file, in bytes.")
    changed = serializers.ListField(child=Text(), required=False, help_text="Such as title or fields.stage.")
    through_link = Boolean(required=False)
    restored_from = Integer(required=False, allow_null=True, help_text="The version that this one brought back.")


class VersionContentSerializer(VersionSerializer):
    name = size = None  # type: ignore[assignment]
    title = Text()
    description = Text()
    fields = serializers.JSONField()  # type: ignore[assignment]
    score = Integer(allow_null=True)


class RestoringSerializer(Serializer):
    version = Integer(required=False, help_text="The record's, as you read it. If it is stale, the answer is 409.")


class VersionListView(ItemActionView):
    action = "update"

    @extend_schema(summary="List an item's versions", parameters=PAGING, responses=page_of(VersionSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        span = Span.of(request._request)
        if self.access.item.kind.has_file:
            files = history_of(self.access, span.start, span.size + 1)
            return page_response(request, span.cut(files), VersionSerializer)
        return page_response(request, selectors.versions_of(self.actor, self.access, span), VersionSerializer)


class VersionView(ItemActionView):
    action = "update"

    @extend_schema(summary="Read one version of a record", responses=VersionContentSerializer)
    def get(self, request: Request, item_id: UUID, number: int) -> Response:
        if self.access.item.kind.has_file:
            raise NotFound("To read a version of a document, add ?version= to its pages, text or file.")
        version = selectors.open_version(self.actor, self.access, number)
        note_open(self.actor, self.access)
        return Response(VersionContentSerializer(version).data)


class RestoreView(ItemActionView):
    action = "update"

    @extend_schema(
        summary="Make an earlier version the newest again", request=RestoringSerializer, responses=DocumentSerializer
    )
    def post(self, request: Request, item_id: UUID, number: int) -> Response:
        if self.access.item.kind.has_file:
            documents.restore_version(actor=self.actor, item_id=item_id, number=number)
            return Response(describe(open_item(self.actor, item_id)))
        services.restore_version(actor=self.actor, item_id=item_id, number=number, **RestoringSerializer.read(request))
        return Response(EntitySerializer(open_item(self.actor, item_id)).data)
