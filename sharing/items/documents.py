"""Uploading a document, which may also publish it."""

from typing import Any

from django.http import QueryDict
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import Member, service
from core.api.serializers import Choice, Id, Serializer, Text
from entities.access.selectors import open_item
from entities.documents import api as documents
from entities.documents.services import upload_document
from entities.models import Entity, Visibility
from sharing.visibility import set_visibility


@service
def create_document(*, actor: Member, visibility: str | None = None, **upload: Any) -> Entity:
    is_public = visibility == Visibility.PUBLIC
    item = upload_document(actor=actor, visibility=None if is_public else visibility, **upload)
    if is_public:
        set_visibility(actor=actor, item_id=item.id, visibility=Visibility.PUBLIC)
    return item


class UploadSerializer(Serializer):
    file = serializers.FileField(allow_empty_file=True, help_text="Text, Markdown, PDF or DOCX, up to 25 MB.")
    title = Text(required=False, allow_blank=True, help_text="The file's name, unless given.")
    visibility = Choice(Visibility.choices, required=False)
    workspace_id = Id(required=False)

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        sent = request.data if isinstance(request.data, QueryDict) else QueryDict()
        if repeated := [name for name, values in sent.lists() if len(values) > 1]:
            raise serializers.ValidationError({name: ["Send one, not several."] for name in repeated[:20]})
        serializer = cls(data=sent.dict())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class DocumentListView(documents.DocumentListView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Upload a document; its text is read in the background",
        request=UploadSerializer,
        responses={201: documents.DocumentSerializer},
    )
    def post(self, request: Request) -> Response:
        item = create_document(actor=self.actor, **UploadSerializer.read(request))
        return Response(documents.describe(open_item(self.actor, item.id)), status=201)
