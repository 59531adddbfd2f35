from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from accounts.principal import Member
from entities.models import EntityType
from entities.types.selectors import visible_types
from latchkey.administration.section import Section
from latchkey.administration.tables import link_to


class RecordTypes(Section):
    """They are made, changed and deleted in the app's field editor."""

    slug, title, icon = "types", "Record types", "shapes"
    summary = "What your team keeps, and which fields a link shows."
    when_empty = "Choose “New type” to say what your team keeps, such as Opportunity or Company."
    row_page = "admin/record_type.html"
    list_display = ("record_type", "field_count", "on_links")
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
        return {"Address": f"/{row.slug}", "Fields": labels or "None of its own", "Shown on links": self.on_links(row)}

    def row_context(self, request: HttpRequest, row: EntityType) -> dict[str, Any]:
        return {"editor_url": reverse("type-edit", args=[row.slug])}

    @admin.display(description="Name", ordering="name")
    def record_type(self, row: EntityType) -> str:
        return link_to(row, f"/{row.slug}")

    @admin.display(description="Fields")
    def field_count(self, row: EntityType) -> int:
        return len(row.fields)

    @admin.display(description="Shown on links")
    def on_links(self, row: EntityType) -> str:
        return ", ".join(row.shown_on_links)
