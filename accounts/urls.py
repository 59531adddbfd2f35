from django.urls import include, path

from accounts import pages
from accounts.api import people
from accounts.invitations import api as invitations_api
from accounts.invitations import pages as invitations
from accounts.keys import api as keys_api
from accounts.log import api as log_api
from accounts.members import api as members_api
from accounts.settings import api as settings_api
from accounts.teams import api as teams_api
from accounts.workspaces import api as workspaces_api

urlpatterns = [
    path("", include("accounts.sign_in.urls")),
    path("account/", include("accounts.own_urls")),
    path("signup", invitations.sign_up, name="sign-up"),
    path("invitations/<path:token>", invitations.invitation, name="invitation"),
    path("account/tenant", pages.switch_tenant, name="switch-tenant"),
    path("api/me", people.MeView.as_view()),
    path("api/users/search", people.PeopleSearchView.as_view()),
    path("api/members", members_api.MemberListView.as_view()),
    path("api/invitations", invitations_api.InvitationListView.as_view()),
    path("api/invitations/<uuid:invitation_id>", invitations_api.InvitationView.as_view()),
    path("api/invitations/<uuid:invitation_id>/resend", invitations_api.ResendView.as_view()),
    path("api/workspaces", workspaces_api.WorkspaceListView.as_view()),
    path("api/workspaces/<uuid:workspace_id>", workspaces_api.WorkspaceView.as_view()),
    path("api/workspaces/<uuid:workspace_id>/members", workspaces_api.PlaceListView.as_view()),
    path("api/workspaces/<uuid:workspace_id>/members/<uuid:user_id>", workspaces_api.PlaceView.as_view()),
    path("api/teams", teams_api.TeamListView.as_view()),
    path("api/teams/<uuid:team_id>", teams_api.TeamView.as_view()),
    path("api/teams/<uuid:team_id>/members", teams_api.TeamMemberListView.as_view()),
    path("api/teams/<uuid:team_id>/members/<uuid:user_id>", teams_api.TeamMemberView.as_view()),
    path("api/api-keys", keys_api.KeyListView.as_view()),
    path("api/api-keys/<uuid:key_id>", keys_api.KeyView.as_view()),
    path("api/settings/<str:key>", settings_api.SettingView.as_view()),
    path("api/audit", log_api.AuditView.as_view()),
    path("api/audit/export", log_api.AuditExportView.as_view()),
]
