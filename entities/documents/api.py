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
from core.api.serializers import Boolean, Choice, Integer, Serializer, Text, page_of, page_response
from core.paging import Window
from entities.access.api import ItemActionView
from entities.access.rule import Access
from entities.documents import selectors, services
from entities.documents.selectors import Document
from entities.documents.showing import Showing
from entities.models.documents import FileKind, PreviewStatus, TextStatus
from entities.records.api import FILTERS, EntitySerializer

RELEASED_TYPES = (
    *("text/plain", "text/markdown", "application/pdf"),
    "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
)
FILE_RESPONSES: dict[Any, Any] = {
    **{(200, each): OpenApiTypes.BINARY for each in (*RELEASED_TYPES, "*/*")},
    (206, "*/*"): OpenApiTypes.BINARY,
}
PAGE_RESPONSES: dict[Any, Any] = {(200, "image/jpeg"): OpenApiTypes.BINARY}
AS_PDF = OpenApiParameter("as", str, enum=["pdf"], description="A PDF of the visible pages, in place of the file.")
SIZE = OpenApiParameter("size", str, enum=["full", "thumbnail"], default="full")
VERSION = OpenApiParameter("version", int, description="An earlier version's number, for editors and owners.")
PART = OpenApiParameter("part", int, description="From 1. A part is up to 30,000 characters.")


class WarningSerializer(Serializer):
    kind = Text()
    message = Text()


class FileSerializer(Serializer):
    name = Text()
    format = Choice(FileKind.choices, source="kind")
    size = Integer(help_text="In bytes.")
    pages = Integer(allow_null=True)
    text_status = Choice(TextStatus.choices, source="status")
    message = Text(help_text="Why the text could not be read, or what to know about the text that was.")
    preview_status = Choice(PreviewStatus.choices, help_text="Whether it has pages to show.")
    preview_message = Text(help_text="Why its pages could not be drawn.")
    warnings = WarningSerializer(
        many=True, required=False, help_text="What it carries that its pages do not show. For those who may share it."
    )

    def to_representation(self, document: Document) -> dict[str, Any]:
        data = super().to_representation(document.file)
        if selectors.warnings_for(*document) is None:
            del data["warnings"]
        return data


class DocumentSerializer(EntitySerializer):
    file = FileSerializer(required=False)

    @classmethod
    def to_render(cls, document: Document) -> dict[str, Any]:
        return {**super().to_render(document.access), "file": FileSerializer(document).data}


class DocumentTextSerializer(Serializer):
    text = Text()
    part = Integer()
    parts = Integer()
    file = FileSerializer()


def describe(access: Access) -> dict[str, Any]:
    return DocumentSerializer(Document(access, selectors.file_of(access))).data


def text_response(request: Request, access: Access) -> Response:
    showing = Showing.asked_for(request._request, access)
    text = showing.text(selectors.part_asked_for(request._request))
    return Response(DocumentTextSerializer({**text._asdict(), "file": Document(access, showing.file)}).data)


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
    @extend_schema(summary="Read a document's text", parameters=[PART, VERSION], responses=DocumentTextSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return text_response(request, self.access)

    @extend_schema(summary="Try again to read a document's text", responses={202: DocumentSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        services.read_again(actor=self.actor, item_id=item_id)
        return Response(describe(self.access), status=202)


class FileView(ItemActionView):
    action = "export"

    @extend_schema(summary="Download a document's file", parameters=[AS_PDF, VERSION], responses=FILE_RESPONSES)
    def get(self, request: Request, item_id: UUID) -> HttpResponseBase:
        return Showing.asked_for(request._request, self.access).download(request._request)


class PageView(ItemActionView):
    @extend_schema(summary="A page of a document, as an image", parameters=[SIZE, VERSION], responses=PAGE_RESPONSES)
    def get(self, request: Request, item_id: UUID, number: int) -> HttpResponseBase:
        return Showing.asked_for(request._request, self.access).page(request._request, number)


class DownloadsSerializer(Serializer):
    clean_pdf = Boolean(help_text="Links and guests download a PDF of the visible pages, and never the file.")


class DownloadsView(ItemActionView):
    action = "share"

    @extend_schema(summary="What outsiders download", responses=DownloadsSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return Response({"cleanPdf": selectors.has_clean_downloads(self.access)})

    @extend_schema(summary="Choose what outsiders download", request=DownloadsSerializer, responses=DownloadsSerializer)
    def put(self, request: Request, item_id: UUID) -> Response:
        is_on = DownloadsSerializer.read(request)["clean_pdf"]
        services.set_clean_downloads(actor=self.actor, item_id=item_id, is_on=is_on)
        return self.get(request, item_id)
