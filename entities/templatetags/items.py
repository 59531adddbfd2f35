from typing import Any

from django import template
from django.template.defaultfilters import pluralize

from entities.access.exposure import Exposure
from entities.activity.wording import describe
from entities.models import Entity, Visibility
from entities.saved_views.columns import STANDARD, Column, cell

register = template.Library()
register.filter("described", describe)
register.filter("cell", cell)

ICONS = {"private": "lock", "shared": "users", "tenant": "building-2", "public": "globe"}


@register.filter
def visibility_icon(visibility: str) -> str:
    return ICONS[visibility]


@register.inclusion_tag("records/table.html#badge")
def badge(item: Entity, exposure: Exposure) -> dict[str, Any]:
    outside = [
        f"{count} {noun}{pluralize(count)}"
        for count, noun in ((exposure.outsiders, "guest"), (exposure.scoped_links, "link"))
        if count
    ]
    return {
        "item": item,
        "count": exposure.shares if item.visibility == Visibility.SHARED else 0,
        "outside": ", ".join(outside),
    }


@register.simple_tag
def table_columns(columns: Any, headings: Any) -> dict[str, Any]:
    """The standard columns, for a page that chooses none."""
    if headings:
        return {"columns": columns, "headings": headings}
    return {"columns": STANDARD, "headings": [(each, "", "") for each in (Column("title", "Title"), *STANDARD)]}
