from django.urls import path

from sharing.bulk import api, pages

urlpatterns = [
    path("items/bulk", pages.change_items, name="bulk"),
    path("api/entities/bulk", api.BulkView.as_view(), name="api-entities-bulk"),
]
