from django.conf import settings
from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.brand import services
from accounts.brand.selectors import read_brand
from accounts.principal import Member
from core.api.serializers import Serializer, Text
from core.errors import NotFound, invalid


class BrandSerializer(Serializer):
    name = Text(help_text="The organisation's.")
    accent = Text(allow_null=True)
    logo_url = Text(allow_null=True)


class BrandChangeSerializer(Serializer):
    ignored_keys = ("name", "logoUrl")
    accent = Text(allow_null=True, help_text="Such as #0b6e4f. Null removes it.")


class LogoSerializer(Serializer):
    file = serializers.FileField(help_text="A PNG, JPEG, WebP or GIF of up to 2 MB.")


def _described(actor: Member) -> Response:
    look = read_brand(actor)
    logo_url = settings.BASE_URL + reverse("api-brand-logo") if look.logo else None
    return Response(BrandSerializer({"name": look.name, "accent": look.accent or None, "logo_url": logo_url}).data)


class BrandView(MemberView):
    @extend_schema(summary="Read the organisation's brand", responses=BrandSerializer)
    def get(self, request: Request) -> Response:
        return _described(self.actor)

    @extend_schema(summary="Set or remove the accent colour", request=BrandChangeSerializer, responses=BrandSerializer)
    def put(self, request: Request) -> Response:
        services.set_accent(actor=self.actor, **BrandChangeSerializer.read(request))
        return _described(self.actor)


class LogoView(MemberView):
    parser_classes = (MultiPartParser,)

    @extend_schema(summary="Download the logo", responses={(200, "image/png"): OpenApiTypes.BINARY})
    def get(self, request: Request) -> HttpResponse:
        if logo := read_brand(self.actor).logo:
            headers = {"Content-Disposition": 'attachment; filename="logo.png"'}
            return HttpResponse(logo, content_type="image/png", headers=headers)
        raise NotFound("The organisation has no logo.")

    @extend_schema(summary="Set the logo", request=LogoSerializer, responses=BrandSerializer)
    def post(self, request: Request) -> Response:
        actor, files = self.actor, request.FILES.getlist("file")
        if len(files) != 1:
            raise invalid("file", "Send one picture, as the part named file.")
        services.set_logo(actor=actor, file=files[0])
        return _described(actor)

    @extend_schema(summary="Remove the logo", responses={204: None})
    def delete(self, request: Request) -> Response:
        services.set_logo(actor=self.actor, file=None)
        return Response(status=204)
