from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from accounts.principal import Member
from entities.models import EntityType
from entities.types.selectors import visible_types
from latchkey.administration.section import Section
from latchkey.administration.tables import column, link_to


class RecordTypes(Section):
    """They are made, changed and deleted in the app's field editor."""

    slug, title, icon = "types", "Record types", "shapes"
    summary = "What your team keeps, and which fields a link shows."
    when_empty = "Choose “New type” to say what your team keeps, such as Opportunity or Company."
    row_page = "admin/record_type.html"
    list_display = (
        column("Name", lambda row: link_to(row, f"/{row.slug}"), "name"),
        column("Fields", lambda row: len(row.fields)),
        column("Shown on links", lambda row: ", ".join(row.shown_on_links)),
    )
    search_fields = ("name", "slug")
    ordering = ("name",)

    def rows(self, actor: Member) -> QuerySet[EntityType]:
        return visible_types(actor)

    def add_url(self) -> str:
        return reverse("type-create")

    def add_label(self) -> str:
        return "New type"

    def facts(self, row: EntityType) -> dict[str, object]:
        labels = ", ".join(field.label for field in row.fields_by_key.values())
        on_links = ", ".join(row.shown_on_links)
        return {
            "Plural": row.list_name,
            "Address": f"/{row.slug}",
            "Fields": labels or "None of its own",
            "Shown on links": on_links,
        }

    def row_context(self, request: HttpRequest, row: EntityType) -> dict[str, Any]:
        return {"editor_url": reverse("type-edit", args=[row.slug])}
