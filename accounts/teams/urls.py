from django.urls import path

from accounts.teams import api

urlpatterns = [
    path("api/teams", api.TeamListView.as_view(), name="api-teams"),
    path("api/teams/<uuid:team_id>", api.TeamView.as_view(), name="api-team"),
    path("api/teams/<uuid:team_id>/members", api.TeamMemberListView.as_view(), name="api-team-members"),
    path("api/teams/<uuid:team_id>/members/<uuid:user_id>", api.TeamMemberView.as_view(), name="api-team-member"),
]
