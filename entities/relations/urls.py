from django.urls import path

from entities.relations import api, pages

urlpatterns = [
    path("items/<uuid:item_id>/relations", pages.relations, name="relations"),
    path("items/<uuid:item_id>/relations/suggestions", pages.suggestions, name="relation-suggestions"),
    path("items/<uuid:item_id>/relations/<uuid:relation_id>/remove", pages.relation_remove, name="relation-remove"),
    path("api/entities/<uuid:item_id>/relations", api.RelationListView.as_view(), name="api-entity-relations"),
    path(
        "api/entities/<uuid:item_id>/relations/<uuid:relation_id>",
        api.RelationView.as_view(),
        name="api-entity-relation",
    ),
]
