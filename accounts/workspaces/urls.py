from django.urls import path

from accounts.workspaces import api

urlpatterns = [
    path("api/workspaces", api.WorkspaceListView.as_view(), name="api-workspaces"),
    path("api/workspaces/<uuid:workspace_id>", api.WorkspaceView.as_view(), name="api-workspace"),
    path("api/workspaces/<uuid:workspace_id>/members", api.PlaceListView.as_view(), name="api-workspace-members"),
    path(
        "api/workspaces/<uuid:workspace_id>/members/<uuid:user_id>",
        api.PlaceView.as_view(),
        name="api-workspace-member",
    ),
]
