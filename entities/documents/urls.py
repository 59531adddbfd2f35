from django.urls import path

from entities.documents import api, pages, versions
from entities.documents.receiving import receives_file

urlpatterns = [
    path("document", pages.to_document_list, name="to-documents"),
    path("documents/<uuid:item_id>/file", pages.download, name="document-file"),
    path("documents/<uuid:item_id>/pages/<int:number>", pages.page, name="document-page"),
    path("documents/<uuid:item_id>/pages/<int:number>/lines", pages.lines, name="document-lines"),
    path("documents/<uuid:item_id>/find", pages.find, name="document-find"),
    path("documents/<uuid:item_id>/downloads", pages.set_downloads, name="document-downloads"),
    path("documents/<uuid:item_id>/versions/<int:number>", pages.version, name="document-version"),
    path("documents/<uuid:item_id>/versions/<int:number>/restore", pages.restore, name="document-restore"),
    path("documents/<uuid:item_id>/text", pages.text, name="document-text"),
    path("documents/<uuid:item_id>/progress", pages.progress, name="document-progress"),
    path("documents/<uuid:item_id>/read", pages.read_again, name="document-read"),
    path("api/documents/<uuid:item_id>", api.DocumentView.as_view(), name="api-document"),
    path("api/documents/<uuid:item_id>/file", api.FileView.as_view(), name="api-document-file"),
    path("api/documents/<uuid:item_id>/text", api.TextView.as_view(), name="api-document-text"),
    path("api/documents/<uuid:item_id>/pages/<int:number>", api.PageView.as_view(), name="api-document-page"),
    path("api/documents/<uuid:item_id>/downloads", api.DownloadsView.as_view(), name="api-document-downloads"),
    path(
        "api/documents/<uuid:item_id>/versions",
        receives_file(versions.NewVersionView.as_view()),
        name="api-document-versions",
    ),
    path("api/entities/<uuid:item_id>/file", api.FileView.as_view(), name="api-entity-file"),
]
