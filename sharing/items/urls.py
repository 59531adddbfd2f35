from django.urls import path

from sharing.items import api, documents, pages

urlpatterns = [
    path("items/<uuid:item_id>/move", pages.move, name="record-move"),
    path("api/entities", api.ItemListView.as_view(), name="api-entities"),
    path("api/entities/<uuid:item_id>", api.ItemView.as_view(), name="api-entity"),
    path("api/documents", documents.DocumentListView.as_view(), name="api-documents"),
]
