from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import Boolean, Choice, Id, Serializer, Text, page_of, page_response
from core.errors import invalid
from core.paging import Window
from entities.types import services
from entities.types.fields import Kind
from entities.types.selectors import open_type, visible_types

PLURAL = "What its lists are called. If empty, it is guessed from `name`."


class FieldSerializer(Serializer):
    key = Text()
    label = Text(required=False)  # type: ignore[assignment]
    kind = Choice(Kind.choices)
    public = Boolean(required=False, help_text="Shown to people who open a link.")
    choices = serializers.ListField(child=Text(), required=False, help_text="For a choice field.")
    currency = Text(required=False, allow_blank=True, help_text="For a money field; USD if not given.")


class EntityTypeSerializer(Serializer):
    id = Id(read_only=True)
    slug = Text()
    name = Text()
    plural = Text(required=False, allow_blank=True, help_text=PLURAL)
    list_name = Text(read_only=True, help_text="`plural`, or else the guess.")
    fields = FieldSerializer(many=True, default=list)  # type: ignore[assignment]


class EntityTypeChangeSerializer(Serializer):
    ignored_keys = ("id", "listName")
    slug = Text(required=False, help_text="Cannot change.")
    name = Text(required=False)
    plural = Text(required=False, allow_blank=True, help_text=PLURAL)
    fields = FieldSerializer(many=True, required=False, help_text="Replaces the whole list.")  # type: ignore[assignment]


class TypeListView(MemberView):
    @extend_schema(summary="List record types", parameters=PAGING, responses=page_of(EntityTypeSerializer))
    def get(self, request: Request) -> Response:
        page = Window.of(request._request).page(visible_types(self.actor), "created_at")
        return page_response(request, page, EntityTypeSerializer)

    @extend_schema(summary="Create a record type", request=EntityTypeSerializer, responses={201: EntityTypeSerializer})
    def post(self, request: Request) -> Response:
        entity_type = services.create_type(actor=self.actor, **EntityTypeSerializer.read(request))
        return Response(EntityTypeSerializer(entity_type).data, status=201)


class TypeView(MemberView):
    @extend_schema(summary="Read a record type, by slug or id", responses=EntityTypeSerializer)
    def get(self, request: Request, reference: str) -> Response:
        return Response(EntityTypeSerializer(open_type(self.actor, reference)).data)

    @extend_schema(summary="Change a record type", request=EntityTypeChangeSerializer, responses=EntityTypeSerializer)
    def patch(self, request: Request, reference: str) -> Response:
        slug = open_type(self.actor, reference).slug
        changes = EntityTypeChangeSerializer.read(request)
        if changes.pop("slug", slug) != slug:
            raise invalid("slug", "A type's slug cannot change, since links to its records hold it.")
        return Response(EntityTypeSerializer(services.update_type(actor=self.actor, reference=slug, **changes)).data)

    @extend_schema(summary="Delete a record type that has no records", responses={204: None})
    def delete(self, request: Request, reference: str) -> Response:
        services.delete_type(actor=self.actor, reference=reference)
        return Response(status=204)
