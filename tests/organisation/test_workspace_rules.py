"""Workspaces and teams are no way round the rules on sharing."""

from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.cast import refused
from tests.support.mail import queued_mail


def test_a_workspace_with_stricter_rules_is_deleted_only_once_they_are_cleared(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    for key, value in (("external_sharing", {"deal": "off"}), ("link_passcode_required", True), ("link_max_days", 3)):
        cast.admin.sets(key, value, workspaceId=workspace.id)
        refused(cast.admin.api.delete(f"/api/workspaces/{workspace.id}"), 409)
        cast.admin.sets(key, None, workspaceId=workspace.id)
    assert cast.admin.api.delete(f"/api/workspaces/{workspace.id}").status_code == 204


def test_where_approval_is_needed_a_workspace_admin_gives_no_guest_a_place(cast):
    workspace = workspace_with(cast, member="tenant_admin")
    place = f"/api/workspaces/{workspace.id}/members/{cast.guest.id}"
    refused(cast.member.api.put(place, {"role": "guest"}), 400, "role")
    assert cast.member.api.put(place, {"role": "viewer"}).status_code == 200

    cast.admin.sets("external_sharing", {"deal": "approval"})

    refused(cast.member.api.put(place, {"role": "editor"}), 403)
    assert cast.admin.api.put(place, {"role": "editor"}).status_code == 200


def test_an_admin_who_joins_a_team_shows_in_the_items_log_and_its_owner_is_mailed(cast):
    item, team = cast.member.creates(visibility="private"), factories.TeamFactory(tenant=cast.acme)
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team.id, "role": "viewer"})

    cast.admin.api.put(f"/api/teams/{team.id}/members/{cast.admin.id}")

    assert [mail.to for mail in queued_mail()] == [cast.member.email]
    assert f"added Adam Achebe to the team {team.name}" in cast.member.pages.get(f"/deal/{item.id}").text


def test_a_removed_guest_cannot_return_with_an_invitation_that_they_kept(cast):
    cast.admin.api.post("/api/auth/invite", {"email": cast.guest.email, "role": "editor"})
    cast.admin.api.delete(f"/api/members/{cast.guest.id}")
    assert cast.guest.pages.post(queued_mail(cast.guest.email)[0].path).status_code == 404
