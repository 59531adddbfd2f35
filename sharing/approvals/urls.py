from django.urls import path

from sharing.approvals import api, pages

urlpatterns = [
    path("admin/share-requests", pages.request_list, name="share-requests"),
    path("admin/share-requests/count", pages.pending_count, name="share-request-count"),
    path("admin/share-requests/<uuid:request_id>", pages.request_detail, name="share-request"),
    path("admin/share-requests/<uuid:request_id>/pages/<int:number>", pages.document_page, name="share-request-page"),
    path("admin/share-requests/<uuid:request_id>/approve", pages.approve, name="share-request-approve"),
    path("admin/share-requests/<uuid:request_id>/reject", pages.reject, name="share-request-reject"),
    path("admin/share-requests/<uuid:request_id>/revoke", pages.revoke, name="share-request-revoke"),
    path("api/share-requests/<uuid:request_id>/revoke", api.RevokeView.as_view(), name="api-share-request-revoke"),
    path("api/share-requests", api.ShareRequestListView.as_view(), name="api-share-requests"),
    path("api/share-requests/<uuid:request_id>", api.ShareRequestView.as_view(), name="api-share-request"),
    path("api/share-requests/<uuid:request_id>/approve", api.ApproveView.as_view(), name="api-share-request-approve"),
    path("api/share-requests/<uuid:request_id>/reject", api.RejectView.as_view(), name="api-share-request-reject"),
]
