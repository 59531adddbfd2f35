from django.urls import path

from sharing.readers import api, pages, preview

urlpatterns = [
    path("items/<uuid:item_id>/readers", pages.readers, name="readers"),
    path("items/<uuid:item_id>/history", pages.history, name="access-history"),
    path("items/<uuid:item_id>/preview/person/<uuid:reader_id>", preview.as_person, name="preview-person"),
    path("items/<uuid:item_id>/preview/link/<uuid:link_id>", preview.as_link, name="preview-link"),
    path(
        "items/<uuid:item_id>/preview/person/<uuid:reader_id>/pages/<int:number>",
        preview.page_as_person,
        name="preview-person-page",
    ),
    path(
        "items/<uuid:item_id>/preview/link/<uuid:link_id>/pages/<int:number>",
        preview.page_as_link,
        name="preview-link-page",
    ),
    path("api/entities/<uuid:item_id>/access", api.ReadersView.as_view(), name="api-entity-access"),
    path("api/entities/<uuid:item_id>/access/history", api.HistoryView.as_view(), name="api-entity-access-history"),
    path("api/entities/<uuid:item_id>/access/forecast", api.ForecastView.as_view(), name="api-entity-access-forecast"),
]
