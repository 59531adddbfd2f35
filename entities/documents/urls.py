from django.urls import path

from entities.documents import api, pages

urlpatterns = [
    path("document", pages.to_document_list, name="to-documents"),
    path("documents", pages.document_list, name="documents"),
    path("documents/<uuid:item_id>/file", pages.download, name="document-file"),
    path("documents/<uuid:item_id>/text", pages.text, name="document-text"),
    path("documents/<uuid:item_id>/progress", pages.progress, name="document-progress"),
    path("documents/<uuid:item_id>/read", pages.read_again, name="document-read"),
    path("api/documents/<uuid:item_id>", api.DocumentView.as_view(), name="api-document"),
    path("api/documents/<uuid:item_id>/file", api.FileView.as_view(), name="api-document-file"),
    path("api/documents/<uuid:item_id>/text", api.TextView.as_view(), name="api-document-text"),
    path("api/entities/<uuid:item_id>/file", api.FileView.as_view(), name="api-entity-file"),
]
