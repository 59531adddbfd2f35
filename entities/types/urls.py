from django.urls import path

from entities.types import api, pages

urlpatterns = [
    path("types", pages.type_list, name="type-list"),
    path("types/new", pages.type_form, name="type-create"),
    path("types/<str:reference>/edit", pages.type_form, name="type-edit"),
    path("types/<str:reference>/delete", pages.type_delete, name="type-delete"),
    path("api/entity-types", api.TypeListView.as_view(), name="api-entity-types"),
    path("api/entity-types/<str:reference>", api.TypeView.as_view(), name="api-entity-type"),
]
