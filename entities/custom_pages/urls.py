from django.urls import path

from entities.custom_pages import api, pages

urlpatterns = [
    path("pages", pages.page_list, name="custom-pages"),
    path("pages/new", pages.page_create, name="custom-page-create"),
    path("pages/<uuid:page_id>", pages.page_detail, name="custom-page"),
    path("pages/<uuid:page_id>/edit", pages.page_edit, name="custom-page-edit"),
    path("pages/<uuid:page_id>/delete", pages.page_delete, name="custom-page-delete"),
    path("api/pages", api.PageListView.as_view(), name="api-pages"),
    path("api/pages/<uuid:page_id>", api.PageView.as_view(), name="api-page"),
]
