from django.urls import path

from sharing.trash import endpoints

urlpatterns = [
    path("trash", endpoints.trash, name="trash"),
    path("trash/<uuid:item_id>/restore", endpoints.restore, name="trash-restore"),
    path("trash/<uuid:item_id>/purge", endpoints.purge, name="trash-purge"),
    path("api/trash", endpoints.TrashView.as_view(), name="api-trash"),
    path("api/trash/<uuid:item_id>", endpoints.PurgeView.as_view(), name="api-trash-purge"),
    path("api/trash/<uuid:item_id>/restore", endpoints.RestoreView.as_view(), name="api-trash-restore"),
]
