from django.urls import path

from entities.versions import api, pages

urlpatterns = [
    path("items/<uuid:item_id>/versions", pages.history, name="versions"),
    path("items/<uuid:item_id>/versions/<int:number>", pages.history, name="version"),
    path("items/<uuid:item_id>/versions/<int:number>/restore", pages.restore, name="version-restore"),
    path("api/entities/<uuid:item_id>/versions", api.VersionListView.as_view(), name="api-entity-versions"),
    path("api/entities/<uuid:item_id>/versions/<int:number>", api.VersionView.as_view(), name="api-entity-version"),
    path(
        "api/entities/<uuid:item_id>/versions/<int:number>/restore",
        api.RestoreView.as_view(),
        name="api-entity-version-restore",
    ),
]
