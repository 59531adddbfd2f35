"""Serializers that speak camelCase and do not guess: a wrong type or an unknown key is an error."""

import json
from collections.abc import Callable, Collection
from datetime import datetime
from functools import cache
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Choices
from drf_spectacular.utils import inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.paging import Page
from core.text import TOO_DEEP


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


class Serializer(serializers.Serializer):
    # Keys of the matching answer, so that a client may send back what it fetched.
    ignored_keys: Collection[str] = ()

    def get_fields(self) -> dict[str, serializers.Field]:
        renamed = {}
        for name, field in super().get_fields().items():
            if camel_case(name) != name and field.source is None:
                field.source = name
            renamed[camel_case(name)] = field
        return renamed

    def to_internal_value(self, data: Any) -> Any:
        # A misspelt `visibility` or `expiresAt` must not pass as "use the default".
        if isinstance(data, dict) and (unknown := data.keys() - self.fields.keys() - set(self.ignored_keys)):
            raise serializers.ValidationError({key: ["Unknown field."] for key in sorted(unknown)[:20]})
        return super().to_internal_value(data)

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        serializer = cls(data=dict(request.data))
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(trim_whitespace=False, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise serializers.ValidationError("Must be a string.")
        return data


class Integer(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        if type(data) is not int:
            raise serializers.ValidationError("Must be a whole number.")
        return data


class Boolean(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise serializers.ValidationError("Must be true or false.")
        return data


class Id(serializers.UUIDField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Choice(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.choices:
            raise serializers.ValidationError(f"Must be one of: {', '.join(map(str, self.choices))}.")
        return super().to_internal_value(data)


class Moment(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        if value.tzinfo is None:
            raise serializers.ValidationError("Must have a time and an offset, like 2030-01-31T17:00:00Z.")
        return super().enforce_timezone(value)


class JSONText(Text):
    """JSON in one part of a multipart body."""

    def to_internal_value(self, data: Any) -> Any:
        try:
            return json.loads(super().to_internal_value(data))
        except RecursionError as error:
            raise serializers.ValidationError(TOO_DEEP) from error
        except ValueError as error:
            raise serializers.ValidationError("Must be valid JSON.") from error


class RowSerializer(Serializer):
    """For answers with many rows. Its fields name plain attributes, so how to read them is kept.

    A field that is not required is left for the subclass to add.
    """

    @classmethod
    def to_render(cls, instance: Any) -> dict[str, Any]:
        """Ids, times and choices stay as they are, since the renderer writes them much more quickly."""
        names, read = _plan_of(cls)
        return dict(zip(names, read(instance), strict=True))

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return {name: _written(value) for name, value in self.to_render(instance).items()}


@cache
def _plan_of(kind: type[RowSerializer]) -> tuple[list[str], Callable[[Any], Any]]:
    fields = {name: field for name, field in kind().fields.items() if field.required}
    return list(fields), attrgetter(*(str(field.source) for field in fields.values()))


def _written(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return str(value) if isinstance(value, UUID | Choices) else value


@cache
def page_of(row: type[Serializer]) -> serializers.Serializer:
    """The schema of a list of `row`."""
    name = row.__name__.removesuffix("Serializer")
    return inline_serializer(f"{name}Page", {"results": row(many=True), "next": Text(allow_null=True)})


def page_response(request: Request, page: Page[Any], row: type[Serializer]) -> Response:
    next_url = page.next_url(request._request)
    results = list(map(row.to_render, page.rows)) if issubclass(row, RowSerializer) else row(page.rows, many=True).data
    return Response({"results": results, "next": next_url and settings.BASE_URL + next_url})
