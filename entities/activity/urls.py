from django.urls import path

from entities.activity import endpoints

urlpatterns = [
    path("items/<uuid:item_id>/activity", endpoints.older_activity, name="activity"),
    path("api/entities/<uuid:item_id>/activity", endpoints.ActivityView.as_view(), name="api-entity-activity"),
]
