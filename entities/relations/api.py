from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.schema import PAGING
from core.api.serializers import Id, Moment, Serializer, Text, page_of, page_response
from core.paging import Window
from entities.access.api import ItemActionView
from entities.relations import services
from entities.relations.selectors import relations_of


class OtherEndSerializer(Serializer):
    id = Id()
    type = Text(source="type.slug")
    title = Text()
    url = Text(source="get_absolute_url")


class RelationSerializer(Serializer):
    id = Id(source="row.id")
    source_id = Id(source="row.source_id")
    target_id = Id(source="row.target_id")
    label = Text(source="row.label")  # type: ignore[assignment]
    direction = Text(help_text="outgoing or incoming.")
    other = OtherEndSerializer()
    created_at = Moment(source="row.created_at")


class NewRelationSerializer(Serializer):
    target_id = Id()
    label = Text(required=False, allow_blank=True)  # type: ignore[assignment]


class RelationListView(ItemActionView):
    @extend_schema(
        summary="An item's relations to items that you can read, in both directions",
        parameters=PAGING,
        responses=page_of(RelationSerializer),
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        page = relations_of(self.actor, self.access, Window.of(request._request))
        return page_response(request, page, RelationSerializer)

    @extend_schema(summary="Relate to another item", request=NewRelationSerializer, responses={201: RelationSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        self.access.require("update")
        related = services.add_relation(actor=self.actor, item_id=item_id, **NewRelationSerializer.read(request))
        return Response(RelationSerializer(related).data, status=201)


class RelationView(ItemActionView):
    @extend_schema(summary="Remove a relation, from either end", responses={204: None})
    def delete(self, request: Request, item_id: UUID, relation_id: UUID) -> Response:
        services.remove_relation(actor=self.actor, item_id=item_id, relation_id=relation_id)
        return Response(status=204)
