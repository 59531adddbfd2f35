from django.urls import path

from entities.criteria import api, response_pages, set_pages

urlpatterns = [
    path("criteria", set_pages.set_list, name="criteria-sets"),
    path("criteria/new", set_pages.set_create, name="criteria-set-create"),
    path("criteria/<uuid:set_id>", set_pages.set_detail, name="criteria-set"),
    path("criteria/<uuid:set_id>/delete", set_pages.set_delete, name="criteria-set-delete"),
    path("items/<uuid:item_id>/respond/<uuid:set_id>", response_pages.respond, name="respond"),
    path("items/<uuid:item_id>/responses", response_pages.response_list, name="responses"),
    path("items/<uuid:item_id>/responses/<uuid:response_id>", response_pages.response_detail, name="response"),
    path("api/criteria-sets", api.SetListView.as_view(), name="api-criteria-sets"),
    path("api/criteria-sets/<uuid:set_id>", api.SetView.as_view(), name="api-criteria-set"),
    path("api/entities/<uuid:item_id>/criteria-sets", api.ItemSetsView.as_view(), name="api-entity-criteria-sets"),
    path("api/entities/<uuid:item_id>/scores", api.ScoresView.as_view(), name="api-entity-scores"),
    path("api/entities/<uuid:item_id>/responses", api.ResponseListView.as_view(), name="api-entity-responses"),
    path(
        "api/entities/<uuid:item_id>/responses/<uuid:response_id>/promote",
        api.PromotionView.as_view(),
        name="api-entity-response-promote",
    ),
]
