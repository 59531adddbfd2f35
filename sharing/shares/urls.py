from django.urls import path

from sharing.shares import api, leaving

urlpatterns = [
    path("items/<uuid:item_id>/leave", leaving.page, name="item-leave"),
    path("api/entities/<uuid:item_id>/leave", leaving.LeaveView.as_view(), name="api-entity-leave"),
    path("api/views/<uuid:item_id>/share", api.ShareListView.as_view(), name="api-view-shares"),
    path("api/views/<uuid:item_id>/share/<uuid:share_id>", api.ShareView.as_view(), name="api-view-share"),
    path("api/entities/<uuid:item_id>/shares", api.ShareListView.as_view(), name="api-entity-shares"),
    path("api/entities/<uuid:item_id>/shares/<uuid:share_id>", api.ShareView.as_view(), name="api-entity-share"),
]
