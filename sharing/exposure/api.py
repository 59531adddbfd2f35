from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.http import StreamingHttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.people import get_member
from core.api.schema import PAGING
from core.api.serializers import Boolean, Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.errors import invalid
from core.paging import Window
from core.spreadsheets import csv_response
from core.text import as_uuid
from sharing.bulk.api import BulkOutcomeSerializer, Options, take_action
from sharing.bulk.outcomes import MOST_AT_ONCE
from sharing.exposure.filters import Filters, Report
from sharing.exposure.report import KINDS, reach_of
from sharing.exposure.services import CHANGES

FILTERS = [OpenApiParameter(name, str, description=str(each.help_text)) for name, each in Filters.base_fields.items()]
OPTIONS: Options = {"revoke": (set(), set()), "expire": ({"expires_at"}, set()), "adopt": (set(), set())}


class ReportedItemSerializer(Serializer):
    title = Text(allow_null=True, help_text="Null for an item that you cannot read.")
    type_name = Text(allow_null=True)
    owner_id = Id(allow_null=True)
    owner_name = Text(allow_null=True)
    role = Text()


class WayOutSerializer(ReportedItemSerializer):
    id = Id(help_text="The link's, share's or workspace place's.")
    entity_id = Id(source="item_id", allow_null=True, help_text="Null for a guest reviewer.")
    kind = Text(help_text=", ".join(KINDS))
    status = Text(help_text="live or suspended.")
    link_name = Text(allow_null=True, help_text="Null unless you can share the item.")
    user_id = Id(allow_null=True)
    who = Text(allow_blank=True, help_text="The outsiders' addresses, or those that a link is kept to.")
    through = Text(allow_blank=True, help_text="The team, the workspace, or the link's maker.")
    workspace_id = Id(allow_null=True, help_text="A guest reviewer's.")
    pinned = Integer(help_text="How many further items it shows: those that a link lists, and those inside the item.")
    created_at = Moment()
    expires_at = Moment(allow_null=True)
    last_used_at = Moment(allow_null=True)
    never_expires = Boolean()
    is_unused = Boolean(help_text="Made over 90 days ago, and not used since then.")
    has_password = Boolean(help_text="Whether the link asks for a passcode.")


class ReachedSerializer(ReportedItemSerializer):
    entity_id = Id(source="id")
    visibility = Text()


class ExposureChangeSerializer(Serializer):
    action = Text(help_text="revoke, expire or adopt.")
    ids = serializers.ListField(child=Id(), help_text=f"Up to {MOST_AT_ONCE} rows of the report.")
    expires_at = Moment(required=False)


class ReportView(MemberView):
    @extend_schema(
        summary="List live links and outsiders", parameters=FILTERS + PAGING, responses=page_of(WayOutSerializer)
    )
    def get(self, request: Request) -> Response:
        page, _ = Report(self.actor, request._request).page()
        return page_response(request, page, WayOutSerializer)


class ExportView(MemberView):
    @extend_schema(summary="Download the exposure report", parameters=FILTERS, responses={(200, "text/csv"): str})
    def get(self, request: Request) -> StreamingHttpResponse:
        return csv_response("exposure.csv", _lines(Report(self.actor, request._request)))


class ReachView(MemberView):
    @extend_schema(
        summary="List what one person can read",
        parameters=[OpenApiParameter("userId", UUID, required=True), *PAGING],
        responses=page_of(ReachedSerializer),
    )
    def get(self, request: Request) -> Response:
        user_id = as_uuid(request.GET.get("userId", ""))
        if user_id is None:
            raise invalid("userId", "Must be a person's id.")
        person = get_member(self.actor, user_id)
        page = reach_of(self.actor, person.user_id, Window.of(request._request))
        return page_response(request, page, ReachedSerializer)


class ChangeView(MemberView):
    @extend_schema(
        summary="Revoke, set the end of or take over rows of the report",
        request=ExposureChangeSerializer,
        responses=BulkOutcomeSerializer,
    )
    def post(self, request: Request) -> Response:
        values = ExposureChangeSerializer.read(request)
        change = CHANGES[take_action(values, OPTIONS)]
        return Response(BulkOutcomeSerializer(change(actor=self.actor, **values)).data)


def _lines(report: Report) -> Iterator[list[Any]]:
    yield list(WayOutSerializer().fields)
    for batch in report.batches():
        yield from (list(row.values()) for row in WayOutSerializer(batch, many=True).data)
