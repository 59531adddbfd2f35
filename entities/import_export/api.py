from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import ErrorSerializer
from core.api.serializers import Integer, JSONText, Serializer, Text
from core.errors import Invalid
from core.responses import error_body
from core.text import check_json
from entities.import_export.exporting import FORMATS, export_list
from entities.import_export.importing import BadRows, Options, import_records
from entities.import_export.uploads import require_can_import
from entities.records.api import FILTERS


def _option(help_text: str) -> Text:
    return Text(required=False, allow_blank=True, help_text=help_text)


class ImportSerializer(Serializer):
    file = serializers.FileField(help_text="CSV or XLSX, up to 25 MB.")
    type = Text(help_text="A record type's slug.")
    title_column = _option("By default a column called title or name, or else the first.")
    mapping = JSONText(required=False, help_text="JSON: for a header, title, description, score, skip or fields.<key>.")
    visibility = _option("tenant, shared or private. By default the setting default_visibility.")
    workspace_id = _option("The workspace that the records go to.")
    date_order = _option("dmy or mdy: how to read 03/04/2030.")
    decimal = _option("point or comma: how to read 1.234.")
    encoding = _option("Such as cp1250, for a file whose code page is uncertain.")
    header_row = serializers.IntegerField(required=False, min_value=1, help_text="The line that names the columns.")
    sheet = _option("A sheet's name. By default the first that holds anything.")

    def validate_mapping(self, mapping: object) -> object:
        check_json(mapping, ("mapping",))
        if not (isinstance(mapping, dict) and all(isinstance(target, str) for target in mapping.values())):
            raise serializers.ValidationError("Must be a JSON object whose values are strings.")
        return mapping


class RowErrorSerializer(Serializer):
    row = Integer()
    column = Text(allow_null=True)
    message = Text()


class ImportResultSerializer(Serializer):
    created = Integer()
    errors = RowErrorSerializer(many=True)  # type: ignore[assignment]


class ImportRefusalSerializer(ErrorSerializer):
    created = Integer(required=False)
    errors = RowErrorSerializer(many=True, required=False)  # type: ignore[assignment]


class ImportView(MemberView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Import records from a file",
        description="All or nothing. A 400 has `created` and `errors` beside `error`.",
        request={"multipart/form-data": ImportSerializer},
        responses={201: ImportResultSerializer, 400: ImportRefusalSerializer},
    )
    def post(self, request: Request) -> Response:
        require_can_import(self.actor)
        serializer = ImportSerializer(data={**request.POST.dict(), **request.FILES.dict()})
        serializer.is_valid(raise_exception=True)
        given = dict(serializer.validated_data)
        file, type_slug = given.pop("file"), given.pop("type")
        try:
            created = import_records(
                actor=self.actor, type=type_slug, data=file.read(), filename=file.name, options=Options(**given)
            )
        except Invalid as problem:
            errors = problem.errors if isinstance(problem, BadRows) else []
            return Response({**error_body(problem), "created": 0, "errors": errors}, status=problem.status)
        return Response({"created": created, "errors": []}, status=201)


class ListExportView(MemberView):
    @extend_schema(
        summary="Download the items of a list that you may export",
        parameters=[OpenApiParameter("format", str, enum=FORMATS, default="json"), *FILTERS],
        responses={(200, "application/json"): {"type": "array", "items": {"type": "object"}}, (200, "text/csv"): str},
    )
    def get(self, request: Request) -> HttpResponseBase:
        return export_list(self.actor, request.query_params)
