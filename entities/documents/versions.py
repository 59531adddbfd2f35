"""Uploading a document's next version, in the API."""

from typing import Any
from uuid import UUID

from django.http import QueryDict
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import Serializer
from entities.access.selectors import open_item
from entities.documents import services
from entities.documents.api import DocumentSerializer, describe
from entities.versions.api import VersionListView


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


class NewVersionView(VersionListView):
    parser_classes = (MultiPartParser,)

    @extend_schema(summary="Upload a new version", request=NewFileSerializer, responses={201: DocumentSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        services.add_version(actor=self.actor, item_id=item_id, **NewFileSerializer.read(request))
        return Response(describe(open_item(self.actor, item_id)), status=201)
