"""A view's links in the API: one for members, and updating a pinned list."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.serializers import Id, Serializer, Text, camel_case
from core.errors import invalid
from entities.records.content import public_copy
from sharing.links import relisting
from sharing.links.api import (
    LeftOffSerializer,
    LinkListView,
    MadeLinkSerializer,
    NewLinkSerializer,
    PinnedItemSerializer,
)
from sharing.links.for_members import create_members_link
from sharing.links.selectors import report_on


class NewViewLinkSerializer(NewLinkSerializer):
    slug = Text(required=False, help_text="Makes it a link for signed-in members, which shows the live view.")


class ListChangeSerializer(Serializer):
    item_ids = serializers.ListField(child=Id(), required=False, help_text="List only these of the view's rows.")


class NewListSerializer(LeftOffSerializer):
    items = PinnedItemSerializer(many=True)
    added = serializers.ListField(child=Id())
    removed = serializers.ListField(child=Id())


class ViewLinkListView(LinkListView):
    @extend_schema(
        summary="Make a link to a view: for outsiders, or with `slug` for members",
        request=NewViewLinkSerializer,
        responses={201: MadeLinkSerializer},
    )
    def post(self, request: Request, item_id: UUID) -> Response:
        given = NewViewLinkSerializer.read(request)
        if "slug" not in given:
            return self.make(given)
        if extra := given.keys() & {"item_ids", "recipients", "note"}:
            raise invalid(camel_case(min(extra)), "Does not apply to a link for members.")
        link = create_members_link(actor=self.actor, view_id=item_id, **given)
        return Response(MadeLinkSerializer(report_on(self.access, link.id)).data, status=201)


class PinnedListView(MemberView):
    @extend_schema(summary="What a link to a view would list if it were updated now", responses=NewListSerializer)
    def get(self, request: Request, link_id: UUID) -> Response:
        access, link = relisting.open_list(self.actor, link_id)
        return _described(relisting.new_list(self.actor, access.item, link))

    @extend_schema(
        summary="Update the pinned list of a link to a view", request=ListChangeSerializer, responses=NewListSerializer
    )
    def put(self, request: Request, link_id: UUID) -> Response:
        relisting.open_list(self.actor, link_id)
        return _described(
            relisting.update_list(actor=self.actor, link_id=link_id, **ListChangeSerializer.read(request))
        )


def _described(new: relisting.NewList) -> Response:
    changes = {"added": [each.id for each in new.added], "removed": sorted(new.removed)}
    items = [public_copy(each) for each in new.offer.items]
    return Response(NewListSerializer({**new.offer._asdict(), **changes, "items": items}).data)
