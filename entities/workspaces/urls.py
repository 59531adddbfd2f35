from django.urls import path

from entities.workspaces import members, pages

WORKSPACE = "workspaces/<uuid:workspace_id>"

urlpatterns = [
    path(f"{WORKSPACE}/rename", pages.workspace_rename, name="workspace-rename"),
    path(f"{WORKSPACE}/delete", pages.workspace_delete, name="workspace-delete"),
    path(f"{WORKSPACE}/people", members.suggestions, name="workspace-suggestions"),
    path(f"{WORKSPACE}/members", members.member_list, name="workspace-members"),
    path(f"{WORKSPACE}/members/add", members.add, name="workspace-add"),
    path(f"{WORKSPACE}/members/<uuid:user_id>", members.change, name="workspace-change"),
    path(f"{WORKSPACE}/members/<uuid:user_id>/remove", members.remove, name="workspace-remove"),
    path("workspaces", pages.workspace_list, name="workspace-list"),
    path("workspaces/new", pages.workspace_create, name="workspace-create"),
    path(WORKSPACE, pages.workspace_records, name="workspace"),
]
