from django.urls import path

from entities.kinds import VIEW
from entities.records.pages import record_detail
from entities.saved_views import api, pages, present

urlpatterns = [
    path("-/records", pages.record_list, name="records"),
    path("<type:type_slug>", pages.record_list, name="record-list"),
    path("views", pages.manage, name="views"),
    path("views/menu", pages.menu, name="view-menu"),
    path("views/new", pages.create, name="view-create"),
    path("views/<uuid:item_id>/save", pages.save, name="view-save"),
    path("view/<str:reference>", record_detail, {"type_slug": VIEW}, name="saved-view"),
    path("present/<uuid:item_id>", present.present, name="present"),
    path("api/views", api.ViewListView.as_view(), name="api-views"),
    path("api/views/<uuid:item_id>/rows", api.RowsView.as_view(), name="api-view-rows"),
    path("api/views/<uuid:item_id>/form", api.FormView.as_view(), name="api-view-form"),
    path("api/views/<uuid:item_id>/submissions", api.SubmissionView.as_view(), name="api-view-submissions"),
]
