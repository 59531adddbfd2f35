from django.urls import path

from entities.documents.receiving import receives_file
from entities.folders import api, pages

urlpatterns = [
    path("documents", receives_file(pages.top), name="documents"),
    path("-/folders", pages.new_folder, name="folder-new"),
    path("-/zip", pages.download_chosen, name="zip-of-chosen"),
    path("items/<uuid:item_id>/zip", pages.download, name="item-zip"),
    path("api/entities/<uuid:item_id>/zip", api.ZipView.as_view(), name="api-entity-zip"),
]
