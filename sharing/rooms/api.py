from dataclasses import replace

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import acting_as
from core.api.schema import PAGING
from core.api.serializers import Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.errors import invalid
from core.paging import Span
from core.text import as_uuid
from entities.documents.versions import NewFileSerializer
from entities.folders.api import ZIP_RESPONSES
from sharing.rooms import index, uploads
from sharing.rooms.archive import zip_through
from sharing.visits import visiting
from sharing.visits.api import PROOF, LinkView

FINDING = [
    OpenApiParameter(
        "parentId", str, description="A folder or a record inside the link's item. That item, unless given."
    ),
    OpenApiParameter("q", str, description="Words to find, at any depth."),
]


class EntryFileSerializer(Serializer):
    name = Text()
    format = Text(source="kind")
    size = Integer()
    pages = Integer(allow_null=True)


class EntrySerializer(Serializer):
    id = Id(source="item.id")
    kind = serializers.SerializerMethodField(help_text="folder, document or record.")
    number = Text(help_text="Its place in the index, such as 2.3. Empty in a list of matches.")
    parent_id = Id()
    title = Text(source="item.title")
    description = Text(source="item.description")
    fields = serializers.JSONField(source="item.fields", help_text="Only those that the type marks public.")  # type: ignore[assignment]
    updated_at = Moment(source="item.updated_at")
    file = EntryFileSerializer(allow_null=True)

    def get_kind(self, entry: index.Entry) -> str:
        return entry.item.kind.slug.lstrip("-") or "record"


class ContentsView(LinkView):
    @extend_schema(
        summary="List or search what a link shows inside its item",
        parameters=[*PROOF, *FINDING, *PAGING],
        responses=page_of(EntrySerializer),
    )
    def get(self, request: Request, token: str) -> Response:
        visiting.enter(self.door)
        asked, span = request.query_params, Span.of(request._request)
        parent_id = as_uuid(asked.get("parentId", ""))
        if asked.get("parentId") and parent_id is None:
            raise invalid("parentId", "Must be an item's id.")
        visit = visiting.enter(
            replace(self.door, inner_id=None if parent_id == self.door.link.entity_id else parent_id)
        )
        with acting_as(visit.principal):
            if words := asked.get("q", "").strip()[:200]:
                page = span.cut(index.matches(visit, words)[span.start :])
            else:
                page = index.entries_of(visit, span)
            if request.method == "GET":
                visit.count_unless_just_opened()
        return page_response(request, page, EntrySerializer)


class ZipView(LinkView):
    @extend_schema(
        summary="Download all that a link shows here, if it allows that", parameters=PROOF, responses=ZIP_RESPONSES
    )
    def get(self, request: Request, token: str) -> HttpResponseBase:
        return zip_through(visiting.enter(self.door))


class SentFileSerializer(NewFileSerializer):
    name = Text(required=False, allow_blank=True, help_text="The sender's, unless the link knows who they are.")


class UploadReceiptSerializer(Serializer):
    name = Text(help_text="The file's.")
    size = Integer()


class UploadView(LinkView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Send a file into a link's folder",
        parameters=PROOF,
        request=SentFileSerializer,
        responses={201: UploadReceiptSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        uploads.require_open(self.door)
        return Response(
            UploadReceiptSerializer(uploads.upload(self.door, **SentFileSerializer.read(request))).data, status=201
        )
