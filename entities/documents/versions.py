"""A document's versions, in the API."""

from typing import Any
from uuid import UUID

from django.http import QueryDict
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.schema import PAGING
from core.api.serializers import Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Span
from entities.access.api import ItemActionView
from entities.access.selectors import open_item
from entities.documents import selectors, services
from entities.documents.api import DocumentSerializer, describe


class VersionSerializer(Serializer):
    number = Integer()
    author_name = Text()
    created_at = Moment()
    name = Text(help_text="The file's.")
    size = Integer(help_text="In bytes.")


class NewFileSerializer(Serializer):
    file = serializers.FileField(allow_empty_file=True, help_text="Of any kind.")

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        sent = request.data if isinstance(request.data, QueryDict) else QueryDict()
        if repeated := [name for name, values in sent.lists() if len(values) > 1]:
            raise serializers.ValidationError({name: ["Send one, not several."] for name in repeated[:20]})
        serializer = cls(data=sent.dict())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class VersionListView(ItemActionView):
    action = "update"

    @extend_schema(summary="List a document's versions", parameters=PAGING, responses=page_of(VersionSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        span = Span.of(request._request)
        rows = selectors.history_of(self.access, span.start, span.size + 1)
        return page_response(request, span.cut(rows), VersionSerializer)


class NewVersionView(VersionListView):
    parser_classes = (MultiPartParser,)

    @extend_schema(summary="Upload a new version", request=NewFileSerializer, responses={201: DocumentSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        services.add_version(actor=self.actor, item_id=item_id, **NewFileSerializer.read(request))
        return Response(describe(open_item(self.actor, item_id)), status=201)


class RestoreView(ItemActionView):
    action = "update"

    @extend_schema(summary="Make an earlier version the newest again", request=None, responses=DocumentSerializer)
    def post(self, request: Request, item_id: UUID, number: int) -> Response:
        services.restore_version(actor=self.actor, item_id=item_id, number=number)
        return Response(describe(open_item(self.actor, item_id)))
