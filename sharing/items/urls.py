from django.urls import path

from entities.documents.receiving import receives_file
from sharing.items import api, documents, pages

urlpatterns = [
    path("items/<uuid:item_id>/move", pages.move, name="record-move"),
    path("api/entities", api.ItemListView.as_view(), name="api-entities"),
    path("api/entities/<uuid:item_id>", api.ItemView.as_view(), name="api-entity"),
    path("api/documents", receives_file(documents.DocumentListView.as_view()), name="api-documents"),
]
