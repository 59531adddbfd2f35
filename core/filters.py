from datetime import UTC, datetime
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django_filters import FilterSet, IsoDateTimeFilter, UUIDFilter
from django_filters.fields import IsoDateTimeField
from drf_spectacular.utils import OpenApiParameter

from core.errors import Invalid


class _MomentField(IsoDateTimeField):
    def clean(self, value: Any) -> datetime | None:
        moment: datetime | None = super().clean(value)
        try:
            # Python takes offsets that PostgreSQL does not.
            return moment and moment.astimezone(UTC)
        except OverflowError as error:
            raise ValidationError("Must be between the years 1 and 9999.") from error


class MomentFilter(IsoDateTimeFilter):
    field_class = _MomentField


_FORMATS: dict[type, type] = {UUIDFilter: UUID, MomentFilter: datetime}


def values_of(filters: FilterSet) -> dict[str, Any]:
    """A bad value is an error. Ignoring it would answer a different question."""
    if not filters.is_valid():
        raise Invalid(fields={name: list(errors) for name, errors in filters.errors.items()})
    return dict(filters.form.cleaned_data)


def filtered(filters: FilterSet) -> QuerySet:
    values_of(filters)
    rows: QuerySet = filters.qs
    return rows


def parameters_of(filters: type[FilterSet]) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(name, _FORMATS.get(type(each), str), description=each.extra.get("help_text", ""))
        for name, each in filters.base_filters.items()
    ]
