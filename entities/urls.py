from django.urls import include, path, register_converter
from django.urls.converters import StringConverter

from entities.activity import endpoints as activity
from entities.kinds import BUILT_IN_KINDS
from entities.records import api as records_api
from entities.records import pages as records
from entities.saved_views import pages as listing
from entities.types import api as types_api
from entities.types import pages as types
from entities.types.services import RESERVED_SLUGS


class TypeSlugConverter(StringConverter):
    """The built-in kind `-folder` is at `/-/folder`, where no organisation's type can be."""

    regex = "(?:-/)?[a-z][a-z0-9_-]*"

    def to_python(self, value: str) -> str:
        slug = value.replace("/", "")
        if (slug in RESERVED_SLUGS or slug != value) and slug not in BUILT_IN_KINDS:
            raise ValueError(value)
        return slug

    def to_url(self, value: str) -> str:
        return f"-/{value[1:]}" if value.startswith("-") else value


TOPICS = (
    "bookmarks",
    "comments",
    "criteria",
    "custom_pages",
    "documents",
    "relations",
    "saved_views",
    "search",
    "import_export",
    "workspaces",
)

register_converter(TypeSlugConverter, "type")

urlpatterns = [
    path("", listing.record_list, name="home"),
    path("items/<uuid:item_id>/delete", records.record_delete, name="record-delete"),
    path("items/<uuid:item_id>/activity", activity.older_activity, name="activity"),
    *(path("", include(f"entities.{topic}.urls")) for topic in TOPICS),
    path("types", types.type_list, name="type-list"),
    path("types/new", types.type_form, name="type-create"),
    path("types/<str:reference>/edit", types.type_form, name="type-edit"),
    path("types/<str:reference>/delete", types.type_delete, name="type-delete"),
    path("api/entities/count", records_api.ItemCountView.as_view()),
    path("api/entities/<uuid:item_id>/activity", activity.ActivityView.as_view()),
    path("api/entities/<uuid:item_id>/export", records_api.ExportView.as_view()),
    path("api/entity-types", types_api.TypeListView.as_view()),
    path("api/entity-types/<str:reference>", types_api.TypeView.as_view()),
]

record_pages = [
    path("<type:type_slug>", listing.record_list, name="record-list"),
    path("<type:type_slug>/new", records.record_create, name="record-create"),
    path("<type:type_slug>/<str:reference>", records.record_detail, name="record"),
    path("<type:type_slug>/<str:reference>/edit", records.record_edit, name="record-edit"),
]
