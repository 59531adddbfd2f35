from dataclasses import asdict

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
from core.xlsx_writing import CONTENT_TYPE as XLSX
from entities.import_export.exporting import FORMATS, export_list
from entities.import_export.importing import BadRows, import_as_new_type, import_file
from entities.import_export.options import Options
from entities.import_export.uploads import require_can_import
from entities.records.api import FILTERS


def _option(help_text: str) -> Text:
    return Text(required=False, allow_blank=True, help_text=help_text)


class ImportSerializer(Serializer):
    file = serializers.FileField(help_text="CSV, XLSX, XLS, XLSB, ODS, JSON or an HTML table, up to 25 MB.")
    type = Text(help_text="A record type's slug. With createType, the name of the new one.")
    create_type = serializers.BooleanField(
        required=False, help_text="Make the type, with fields proposed from the file."
    )
    match_on = _option("A column's header. A row updates the record that has its value there, and the rest are added.")
    title_column = _option("By default a column called title or name, or as other tools call it.")
    mapping = JSONText(
        required=False, help_text="JSON: for a header, title, description, score, text, skip or fields.<key>."
    )
    visibility = _option("tenant, shared or private. By default the setting default_visibility.")
    workspace_id = _option("The workspace that the records go to.")
    date_order = _option("dmy or mdy: how to read 03/04/2030.")
    decimal = _option("point or comma: how to read 1.234.")
    encoding = _option("Such as cp1250, for a file whose code page is uncertain.")
    header_row = serializers.IntegerField(
        required=False, min_value=0, help_text="The line that names the columns, or 0 for none."
    )
    sheet = _option("A sheet's name. By default the one that looks most like the type.")
    include_hidden = serializers.BooleanField(required=False, help_text="Import hidden rows and columns too.")
    every_row = serializers.BooleanField(required=False, help_text="Import totals, headings and notes too.")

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
    updated = Integer(help_text="The rows that matched a record.")
    notices = serializers.ListField(
        child=Text(), help_text="What was chosen and left out, and how to choose otherwise."
    )
    errors = RowErrorSerializer(many=True)  # type: ignore[assignment]


class ImportRefusalSerializer(ErrorSerializer):
    created = Integer(required=False)
    updated = Integer(required=False)
    notices = serializers.ListField(child=Text(), required=False)
    errors = RowErrorSerializer(many=True, required=False)  # type: ignore[assignment]


class ImportView(MemberView):
    parser_classes = (MultiPartParser,)

    @extend_schema(
        summary="Import records from a file",
        description="All or nothing. A 400 has `created`, `updated`, `notices` and `errors` beside `error`.",
        request={"multipart/form-data": ImportSerializer},
        responses={201: ImportResultSerializer, 400: ImportRefusalSerializer},
    )
    def post(self, request: Request) -> Response:
        require_can_import(self.actor)
        serializer = ImportSerializer(data={**request.POST.dict(), **request.FILES.dict()})
        serializer.is_valid(raise_exception=True)
        given = dict(serializer.validated_data)
        file, type_slug = given.pop("file"), given.pop("type")
        run = import_as_new_type if given.pop("create_type", False) else import_file
        try:
            outcome = run(
                actor=self.actor, type=type_slug, data=file.read(), filename=file.name, options=Options(**given)
            )
        except Invalid as problem:
            errors, notices = (problem.errors, problem.notices) if isinstance(problem, BadRows) else ([], [])
            nothing = {"created": 0, "updated": 0, "notices": notices, "errors": errors}
            return Response({**error_body(problem), **nothing}, status=problem.status)
        return Response({**asdict(outcome), "errors": []}, status=201)


class ListExportView(MemberView):
    @extend_schema(
        summary="Download the items of a list that you may export",
        parameters=[OpenApiParameter("format", str, enum=FORMATS, default="json"), *FILTERS],
        responses={
            (200, "application/json"): {"type": "array", "items": {"type": "object"}},
            (200, "text/csv"): str,
            (200, XLSX): bytes,
        },
    )
    def get(self, request: Request) -> HttpResponseBase:
        return export_list(self.actor, request.query_params)
