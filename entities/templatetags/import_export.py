from django import template
from django.urls import reverse

from entities.import_export.notices import OPTION
from entities.import_export.uploads import can_import

register = template.Library()
register.filter("can_import", can_import)


@register.filter
def without_options(message: str) -> str:
    """On a page, the API's names for the options mean nothing."""
    return OPTION.sub("", message)


@register.simple_tag(takes_context=True)
def export_url(context: template.Context, file_format: str) -> str:
    """The list that is on the page, from its first row to its last."""
    query = context["state"].filters.copy()
    query["format"], query["tenant"] = file_format, context["member"].tenant.slug
    if entity_type := context.get("entity_type"):
        query["type"] = entity_type.slug
    return f"{reverse('list-export')}?{query.urlencode()}"
