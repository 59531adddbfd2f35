from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import Boolean, Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Page, Window
from entities.access.api import ItemActionView
from entities.access.selectors import open_item
from entities.comments.api import AuthoredSerializer
from entities.criteria import services, sets
from entities.criteria.selectors import responses_to, scores_of
from entities.records.api import EntitySerializer


class CriterionSerializer(Serializer):
    key = Text(required=False, help_text="Made from the label if left out.")
    label = Text()  # type: ignore[assignment]
    weight = Integer(required=False, help_text="From 1 to 100; 1 if left out.")
    scale = Integer(required=False, help_text="The highest rating, from 1 to 100; 5 if left out.")


class CriteriaSetSerializer(Serializer):
    id = Id(read_only=True)
    name = Text()
    workspace_id = Id(required=False, allow_null=True, help_text="Null for the whole organisation. It cannot change.")
    lost_workspace = Boolean(read_only=True, help_text="Its workspace was deleted, so it applies to nothing.")
    criteria = CriterionSerializer(many=True)
    version = Integer(read_only=True)
    updated_at = Moment(read_only=True)


class CriteriaSetChangeSerializer(Serializer):
    ignored_keys = ("id", "updatedAt")
    name = Text(required=False)
    criteria = CriterionSerializer(many=True, required=False)
    version = Integer(required=False, help_text="A stale one gives 409.")


class ResponseSerializer(AuthoredSerializer):
    set_id = Id(source="row.set_id")
    set_name = Text(source="row.set_name")
    criteria = CriterionSerializer(source="row.criteria", many=True, help_text="As they were when answered.")
    version = Integer(source="row.version")
    values = serializers.DictField(source="row.values", child=Integer())
    note = Text(source="row.note")
    score = Integer(source="row.score")


class NewResponseSerializer(Serializer):
    set_id = Id()
    values = serializers.DictField(help_text="A rating for each criterion, by its key.")
    note = Text(required=False, allow_blank=True)
    set_version = Integer(required=False, help_text="Gives 409 if the set has been edited since.")


class SetScoreSerializer(Serializer):
    set_id = Id()
    set_name = Text()
    score = Integer(allow_null=True, help_text="The mean of each person's latest response.")
    respondents = Integer()
    can_respond = Boolean()


class PromotionSerializer(Serializer):
    criterion = Text(required=False, help_text="A criterion's key. Left out, the response's score.")
    field = Text(required=False, help_text="A number or text field's key. Left out, the record's score.")
    version = Integer(required=False, help_text="The record's. A stale one gives 409.")


class SetListView(MemberView):
    @extend_schema(summary="List the criteria sets", parameters=PAGING, responses=page_of(CriteriaSetSerializer))
    def get(self, request: Request) -> Response:
        page = Window.of(request._request).page(sets.visible_sets(self.actor), "updated_at")
        return page_response(request, page, CriteriaSetSerializer)

    @extend_schema(
        summary="Create a criteria set", request=CriteriaSetSerializer, responses={201: CriteriaSetSerializer}
    )
    def post(self, request: Request) -> Response:
        created = sets.create_set(actor=self.actor, **CriteriaSetSerializer.read(request))
        return Response(CriteriaSetSerializer(created).data, status=201)


class SetView(MemberView):
    @extend_schema(summary="Read a criteria set", responses=CriteriaSetSerializer)
    def get(self, request: Request, set_id: UUID) -> Response:
        return Response(CriteriaSetSerializer(sets.open_set(self.actor, set_id)).data)

    @extend_schema(
        summary="Edit a criteria set; earlier responses stay as they are",
        request=CriteriaSetChangeSerializer,
        responses=CriteriaSetSerializer,
    )
    def patch(self, request: Request, set_id: UUID) -> Response:
        changed = sets.update_set(actor=self.actor, set_id=set_id, **CriteriaSetChangeSerializer.read(request))
        return Response(CriteriaSetSerializer(changed).data)

    @extend_schema(summary="Delete a criteria set; its responses stay", responses={204: None})
    def delete(self, request: Request, set_id: UUID) -> Response:
        sets.delete_set(actor=self.actor, set_id=set_id)
        return Response(status=204)


class ItemSetsView(ItemActionView):
    @extend_schema(summary="The sets that you can answer for an item", responses=page_of(CriteriaSetSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        return page_response(request, Page(sets.sets_to_answer(self.access), None), CriteriaSetSerializer)


class ScoresView(ItemActionView):
    @extend_schema(summary="An item's weighted score for each set", responses=page_of(SetScoreSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        return page_response(request, Page(scores_of(self.actor, self.access), None), SetScoreSerializer)


class ResponseListView(ItemActionView):
    @extend_schema(
        summary="Every version of an item's responses", parameters=PAGING, responses=page_of(ResponseSerializer)
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        page = responses_to(self.actor, self.access, Window.of(request._request))
        return page_response(request, page, ResponseSerializer)

    @extend_schema(
        summary="Respond, as a new version", request=NewResponseSerializer, responses={201: ResponseSerializer}
    )
    def post(self, request: Request, item_id: UUID) -> Response:
        self.access.require("respond")
        submitted = services.submit_response(actor=self.actor, item_id=item_id, **NewResponseSerializer.read(request))
        return Response(ResponseSerializer(submitted).data, status=201)


class PromotionView(ItemActionView):
    action = "update"

    @extend_schema(
        summary="Copy a response's rating or score into the record",
        request=PromotionSerializer,
        responses=EntitySerializer,
    )
    def post(self, request: Request, item_id: UUID, response_id: UUID) -> Response:
        choice = PromotionSerializer.read(request)
        services.promote_response(actor=self.actor, item_id=item_id, response_id=response_id, **choice)
        return Response(EntitySerializer(open_item(self.actor, item_id)).data)
