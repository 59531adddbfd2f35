"""Uploading a document, which may also publish it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import Member, service
from core.api.serializers import Choice, Id, Text
from entities.access.selectors import open_item
from entities.documents import api as documents
from entities.documents.services import upload_document
from entities.documents.versions import NewFileSerializer
from entities.models import Entity, Visibility
from sharing.items.api import PlaceSerializer
from sharing.visibility import set_visibility


@service
def create_document(*, actor: Member, visibility: str | None = None, **upload: Any) -> Entity:
    is_public = visibility == Visibility.PUBLIC
    item = upload_document(actor=actor, visibility=None if is_public else visibility, **upload)
    if is_public:
        set_visibility(actor=actor, item_id=item.id, visibility=Visibility.PUBLIC)
    return item


class UploadSerializer(NewFileSerializer, PlaceSerializer):
    title = Text(required=False, allow_blank=True, help_text="The file's name, unless given.")
    visibility = Choice(Visibility.choices, required=False)
    workspace_id = Id(required=False)
    # A form has only text.
    inherits = serializers.BooleanField(required=False)  # type: ignore[assignment]
    held_back = serializers.BooleanField(required=False)  # type: ignore[assignment]


class DocumentListView(documents.DocumentListView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Upload a document; its pages and text are made in the background",
        request=UploadSerializer,
        responses={201: documents.DocumentSerializer},
    )
    def post(self, request: Request) -> Response:
        item = create_document(actor=self.actor, **UploadSerializer.read(request))
        return Response(documents.describe(open_item(self.actor, item.id)), status=201)
