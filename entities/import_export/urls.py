from django.urls import path

from entities.import_export import api, pages

urlpatterns = [
    path("import", pages.upload_file, name="import"),
    path("import/<uuid:upload_id>", pages.upload_detail, name="import-upload"),
    path("import/<uuid:upload_id>/reading", pages.change_reading, name="import-reading"),
    path("import/<uuid:upload_id>/progress", pages.progress, name="import-progress"),
    path("import/<uuid:upload_id>/discard", pages.discard, name="import-discard"),
    path("api/entities/import", api.ImportView.as_view(), name="api-entities-import"),
    path("api/entities/export", api.ListExportView.as_view(), name="list-export"),
]
