from django.urls import path

from sharing.access_requests import api, pages

urlpatterns = [
    path("<type:type_slug>/<str:reference>/request", pages.ask, name="request-access"),
    path("requests", pages.inbox, name="access-requests"),
    path("requests/<uuid:request_id>/approve", pages.approve, name="access-request-approve"),
    path("requests/<uuid:request_id>/reject", pages.reject, name="access-request-reject"),
    path(
        "api/entities/<uuid:item_id>/access-requests", api.ItemRequestsView.as_view(), name="api-entity-access-requests"
    ),
    path("api/access-requests", api.RequestListView.as_view(), name="api-access-requests"),
    path("api/access-requests/<uuid:request_id>/approve", api.ApproveView.as_view(), name="api-access-request-approve"),
    path("api/access-requests/<uuid:request_id>/reject", api.RejectView.as_view(), name="api-access-request-reject"),
]
