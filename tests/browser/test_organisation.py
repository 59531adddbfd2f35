from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from accounts.workspaces.services import create_workspace, set_place
from tests.support.cast import Api

pytestmark = pytest.mark.slow


def test_an_admin_runs_a_workspace_and_a_guest_reviews_it(cast, visit):
    create_workspace(actor=cast.admin.actor, name="Taken")
    admin = visit("/workspaces", cast.admin, timezone_id="Asia/Tokyo")
    page = admin.page
    admin.expects_error(409)
    admin.button("New workspace").click()
    page.get_by_label("Name").fill("Taken")
    admin.press("Enter")
    expect(page.get_by_text("Another workspace has this name.")).to_be_visible()
    admin.check("workspace-new")
    page.get_by_label("Name").fill("Project Falcon")
    admin.press("Enter")
    expect(page.get_by_text("No records here yet")).to_be_visible()
    workspace_id = page.url.rpartition("/")[2]
    set_place(actor=cast.admin.actor, workspace_id=workspace_id, user_id=cast.editor.id, role="tenant_admin")
    cast.member.creates("Falcon term sheet", workspace_id=workspace_id)
    page.reload()
    admin.button("New record").click()
    expect(page.get_by_role("menuitem", name="Deal")).to_have_attribute("href", f"/deal/new?workspaceId={workspace_id}")
    admin.check("workspace-records")

    page.get_by_role("link", name="Members").click()
    admin.tab_to(page.get_by_role("combobox", name="Add a member or guest"))
    page.keyboard.type("gus")
    expect(page.get_by_role("option", name="Gus Grant")).to_have_attribute("aria-selected", "true")
    admin.press("Enter", "Enter")
    expect(page.get_by_text("Gus Grant added as Viewer.")).to_be_visible()
    admin.button("Change access for Gus Grant").click()
    page.get_by_label("Access ends").fill("2099-03-01T09:00")
    page.get_by_role("switch", name="Can download").uncheck()
    admin.check("workspace-change")
    admin.button("Save").click()
    expect(page.get_by_text("No downloads")).to_be_visible()
    places = cast.admin.api.get(f"/api/workspaces/{workspace_id}/members").json()["results"]
    assert datetime.fromisoformat(places[0]["expiresAt"]) == datetime(2099, 3, 1, tzinfo=UTC)
    admin.check("workspace-members")
    admin.button("Change access for Gus Grant").click()
    expect(page.get_by_label("Access ends")).to_have_value("2099-03-01T09:00")
    admin.press("Escape")
    expect(admin.button("Change access for Gus Grant")).to_be_focused()

    guest = visit("/workspaces", cast.guest)
    guest.check("workspace-list-guest")
    guest.page.get_by_role("link", name="Project Falcon").click()
    expect(guest.page.get_by_role("link", name="Falcon term sheet")).to_be_visible()
    expect(guest.page.get_by_role("link", name="Members")).to_have_count(0)

    admin.button("Remove Gus Grant").click()
    expect(admin.button("Cancel")).to_be_focused()
    admin.check("workspace-remove")
    admin.button("Remove").click()
    expect(page.get_by_text("Gus Grant removed.")).to_be_visible()
    admin.button("Delete").click()
    expect(page.get_by_text("Its items stay")).to_be_visible()
    admin.button("Delete workspace").click()
    expect(page.get_by_text("Workspace deleted.")).to_be_visible()


def test_a_member_makes_copies_and_revokes_a_key(cast, visit):
    member = visit("/account/keys", cast.member)
    page = member.page
    member.expects_error(400)
    page.get_by_role("link", name="New key").click()
    page.get_by_label("Name").fill("Weekly report")
    member.button("Create key").click()
    expect(page.get_by_text("Choose at least one.")).to_be_visible()
    member.check("key-new")
    page.get_by_label("entities:read").check()
    member.button("Create key").click()
    member.button("Copy key").click()
    expect(page.get_by_text("Key copied.")).to_be_visible()
    key = Api(member.clipboard())
    assert key.get("/api/entities").status_code == 200
    member.check("key-made")
    page.get_by_role("link", name="Done").click()
    member.check("key-list")
    member.button("Revoke Weekly report").click()
    member.button("Revoke key").click()
    expect(page.get_by_text("Key revoked.")).to_be_visible()
    assert key.get("/api/entities").status_code == 401

    page.goto("/account/preferences")
    page.get_by_role("radio", name="Private").check()
    member.button("Save").click()
    expect(page.get_by_text("Preferences saved.")).to_be_visible()
    expect(page.get_by_role("radio", name="Private")).to_be_checked()
    member.check("preferences")
