from django.urls import path

from entities.records import api, pages

urlpatterns = [
    path("items/<uuid:item_id>/delete", pages.record_delete, name="record-delete"),
    path("<type:type_slug>/new", pages.record_create, name="record-create"),
    path("<type:type_slug>/<str:reference>", pages.record_detail, name="record"),
    path("<type:type_slug>/<str:reference>/edit", pages.record_edit, name="record-edit"),
    path("api/entities/count", api.ItemCountView.as_view(), name="api-entities-count"),
    path("api/entities/<uuid:item_id>/export", api.ExportView.as_view(), name="api-entity-export"),
]
