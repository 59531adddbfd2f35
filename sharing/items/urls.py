from django.urls import path

from entities.documents.receiving import receives_file
from sharing.items import api, documents, pages, placing_pages

urlpatterns = [
    path("items/<uuid:item_id>/move", pages.move, name="record-move"),
    path("-/move", placing_pages.move_dialog, name="move-dialog"),
    path("items/<uuid:item_id>/share/inherits", placing_pages.set_inherits, name="dialog-inherits"),
    path("items/<uuid:item_id>/share/held-back", placing_pages.set_held_back, name="dialog-held-back"),
    path("api/entities", api.ItemListView.as_view(), name="api-entities"),
    path("api/entities/<uuid:item_id>", api.ItemView.as_view(), name="api-entity"),
    path("api/folders", api.FolderListView.as_view(), name="api-folders"),
    path("api/documents", receives_file(documents.DocumentListView.as_view()), name="api-documents"),
]
