from typing import Any

from django.db.models import QuerySet
from django_filters import FilterSet
from drf_spectacular.utils import OpenApiParameter

from core.errors import Invalid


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
        OpenApiParameter(name, str, description=each.extra.get("help_text", ""))
        for name, each in filters.base_filters.items()
    ]
