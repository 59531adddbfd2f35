from django.urls import path

from entities.records import api, in_place, pages

urlpatterns = [
    path("items/<uuid:item_id>/delete", pages.record_delete, name="record-delete"),
    path("items/<uuid:item_id>/value", in_place.edit_value, name="record-value"),
    path("<type:type_slug>/new", pages.record_create, name="record-create"),
    path("<type:type_slug>/<str:reference>", pages.record_detail, name="record"),
    path("<type:type_slug>/<str:reference>/edit", pages.record_edit, name="record-edit"),
    path("api/entities/count", api.ItemCountView.as_view(), name="api-entities-count"),
    path("api/entities/<uuid:item_id>/export", api.ExportView.as_view(), name="api-entity-export"),
]
