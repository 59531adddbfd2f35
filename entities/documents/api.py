"""Reading documents. `sharing.items.documents` adds the upload, which can also publish."""

from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import Choice, Integer, Serializer, Text, page_of, page_response
from core.paging import Window
from entities.access.api import ItemActionView
from entities.access.rule import Access
from entities.documents import selectors, services
from entities.documents.formats import CONTENT_TYPES
from entities.documents.selectors import Document
from entities.models.documents import FileKind, TextStatus
from entities.records.api import FILTERS, EntitySerializer

FILE_RESPONSES: dict[Any, Any] = {(200, each): OpenApiTypes.BINARY for each in CONTENT_TYPES.values()}
PART = OpenApiParameter("part", int, description="From 1. A part is up to 30,000 characters.")


class FileSerializer(Serializer):
    name = Text()
    format = Choice(FileKind.choices, source="kind")
    size = Integer(help_text="In bytes.")
    pages = Integer(allow_null=True)
    text_status = Choice(TextStatus.choices, source="status")
    message = Text(help_text="Why the text could not be read, or what to know about the text that was.")


class DocumentSerializer(EntitySerializer):
    file = FileSerializer(required=False)

    def to_representation(self, document: Document) -> dict[str, Any]:
        return {**super().to_representation(document.access), "file": FileSerializer(document.file).data}


class DocumentTextSerializer(Serializer):
    text = Text()
    part = Integer()
    parts = Integer()
    file = FileSerializer()


def describe(access: Access) -> dict[str, Any]:
    return DocumentSerializer(Document(access, selectors.file_of(access))).data


def text_response(request: Request, access: Access) -> Response:
    file, text = selectors.file_of(access), selectors.text_of(access, selectors.part_asked_for(request._request))
    return Response(DocumentTextSerializer({**text._asdict(), "file": file}).data)


class DocumentListView(MemberView):
    @extend_schema(
        summary="List the documents you can read", parameters=FILTERS + PAGING, responses=page_of(DocumentSerializer)
    )
    def get(self, request: Request) -> Response:
        page = selectors.newest_documents(self.actor, request.query_params, Window.of(request._request))
        return page_response(request, page, DocumentSerializer)


class DocumentView(ItemActionView):
    @extend_schema(summary="Read a document, and how far reading its text has got", responses=DocumentSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return Response(describe(self.access))


class TextView(ItemActionView):
    @extend_schema(summary="Read a document's text", parameters=[PART], responses=DocumentTextSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return text_response(request, self.access)

    @extend_schema(summary="Try again to read a document's text", responses={202: DocumentSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        services.read_again(actor=self.actor, item_id=item_id)
        return Response(describe(self.access), status=202)


class FileView(ItemActionView):
    @extend_schema(summary="Download a document's file", responses=FILE_RESPONSES)
    def get(self, request: Request, item_id: UUID) -> HttpResponseBase:
        return selectors.download(self.access)
