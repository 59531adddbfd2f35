from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import Boolean, Choice, Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Window
from entities.access.api import ItemActionView
from entities.access.listing import newest_visible
from entities.kinds import VIEW
from entities.models import ShareRole, Visibility
from entities.records.api import EntitySerializer
from entities.records.services import delete_record
from entities.saved_views import services, submissions
from entities.saved_views.rows import page_of_rows
from entities.types.api import FieldSerializer


class ViewSerializer(Serializer):
    id = Id(source="item.id")
    name = Text(source="item.title")
    name_locked = Boolean(source="item.name_locked")
    description = Text(source="item.description")
    payload = serializers.JSONField(source="item.fields.payload")
    role = Choice(ShareRole.choices)
    abilities = serializers.DictField(child=serializers.BooleanField())
    visibility = Choice(Visibility.choices, source="item.visibility")
    owner_id = Id(source="item.owner_id")
    url = Text(source="item.get_absolute_url")
    version = Integer(source="item.version")
    updated_at = Moment(source="item.updated_at")


class NewViewSerializer(Serializer):
    name = Text()
    description = Text(required=False, allow_blank=True, help_text="Markdown. A form shows it above its questions.")
    payload = serializers.DictField(default=dict, help_text="type, filters, sort, columns and form. Kept as given.")
    workspace_id = Id(required=False, allow_null=True)


class ViewChangeSerializer(Serializer):
    ignored_keys = ("id", "role", "abilities", "ownerId", "url", "updatedAt")
    name = Text(required=False)
    name_locked = Boolean(required=False, help_text="Only an owner can change it, or a locked name.")
    description = Text(required=False, allow_blank=True)
    payload = serializers.DictField(required=False, help_text="Replaces the whole payload.")
    visibility = Choice(Visibility.choices, required=False, help_text="Only an owner can change it.")
    version = Integer(required=False)


class QuestionsSerializer(Serializer):
    fields = FieldSerializer(many=True)  # type: ignore[assignment]


class SubmissionSerializer(Serializer):
    id = Id(read_only=True)
    title = Text(write_only=True)
    description = Text(write_only=True, required=False, allow_blank=True)
    fields = serializers.DictField(write_only=True, required=False)  # type: ignore[assignment]


class ViewListView(MemberView):
    @extend_schema(summary="List the views you can open", parameters=PAGING, responses=page_of(ViewSerializer))
    def get(self, request: Request) -> Response:
        page = newest_visible(self.actor, services.every_view(), Window.of(request._request))
        return page_response(request, page, ViewSerializer)

    @extend_schema(summary="Save a view; it starts private", request=NewViewSerializer, responses={201: ViewSerializer})
    def post(self, request: Request) -> Response:
        item = services.create_view(actor=self.actor, **NewViewSerializer.read(request))
        return Response(ViewSerializer(services.open_view(self.actor, item.id)).data, status=201)


class OneViewView(ItemActionView):
    of_type = VIEW


class ViewView(OneViewView):
    @extend_schema(summary="Read a view", responses=ViewSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return Response(ViewSerializer(self.access).data)

    @extend_schema(summary="Delete a view; its rows stay", responses={204: None})
    def delete(self, request: Request, item_id: UUID) -> Response:
        delete_record(actor=self.actor, item_id=item_id)
        return Response(status=204)


class RowsView(OneViewView):
    @extend_schema(
        summary="The rows of a view that you may read", parameters=PAGING, responses=page_of(EntitySerializer)
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        page = page_of_rows(request._request, self.actor, services.state_of(self.actor, self.access.item))
        return page_response(request, page, EntitySerializer)


class FormView(OneViewView):
    @extend_schema(summary="The fields that a form asks for", responses=QuestionsSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        return Response(QuestionsSerializer(submissions.questions_of(self.actor, self.access)).data)


class SubmissionView(OneViewView):
    @extend_schema(summary="Answer a form", request=SubmissionSerializer, responses={201: SubmissionSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        return Response(
            {"id": submissions.submit(actor=self.actor, view_id=item_id, **SubmissionSerializer.read(request))},
            status=201,
        )
