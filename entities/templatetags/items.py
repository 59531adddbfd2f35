from typing import Any

from django import template
from django.template.defaultfilters import pluralize

from entities.access.exposure import Exposure
from entities.activity.wording import describe
from entities.models import Entity, Visibility
from entities.records.in_place import facts_of
from entities.saved_views.columns import STANDARD, Column, cell

register = template.Library()
register.filter("described", describe)
register.filter("cell", cell)
register.simple_tag(facts_of)

ICONS = {"private": "lock", "shared": "users", "tenant": "building-2", "public": "globe"}
FILE_ICONS = {
    "slides": "presentation",
    "sheet": "sheet",
    "image": "image",
    "mail": "mail",
    "audio": "music",
    "video": "film",
    "archive": "file-archive",
    "other": "file",
}


@register.filter
def visibility_icon(visibility: str) -> str:
    return ICONS[visibility]


@register.filter
def icon_of(item: Entity, file: Any) -> str:
    return FILE_ICONS.get(file.kind, item.kind.icon) if file else item.kind.icon


@register.inclusion_tag("records/table.html#badge")
def badge(item: Entity, exposure: Exposure) -> dict[str, Any]:
    outside = [
        f"{count} {noun}{pluralize(count)}"
        for count, noun in ((exposure.outsiders, "guest"), (exposure.scoped_links, "link"))
        if count
    ]
    # What the team reaches through a folder must not pass for restricted.
    level = (
        Visibility.TENANT
        if item.team_audience and item.visibility == Visibility.SHARED
        else Visibility(item.visibility)
    )
    return {
        "level": level,
        "is_inherited": item.sees_parent and item.inherits,
        "count": exposure.shares if level == Visibility.SHARED else 0,
        "outside": ", ".join(outside),
    }


@register.simple_tag
def table_columns(columns: Any, headings: Any) -> dict[str, Any]:
    """The standard columns, for a page that chooses none."""
    if headings:
        return {"columns": columns, "headings": headings}
    return {"columns": STANDARD, "headings": [(each, "", "") for each in (Column("title", "Title"), *STANDARD)]}
