from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.conversations.support import Room
from tests.support.mail import queued_mail

pytestmark = pytest.mark.slow


def test_a_reader_asks_the_owner_agrees_and_an_admin_approves_and_revokes_in_the_list(cast, visit):
    room = Room(cast)
    cast.member.shares(SimpleNamespace(id=room.id), cast.member2)
    marco = visit(f"/conversation/{room.id}", cast.member2)
    marco.button("Share").click()
    marco.page.get_by_label("Message (optional)").fill("The landlord's counsel asked for this.")
    marco.check("propose")
    marco.button("Request").click()
    expect(marco.page.locator("#toast")).to_contain_text("Sent to its owner")

    maya = visit(queued_mail(cast.member.email)[-1].path, cast.member)
    expect(maya.page.get_by_role("dialog")).to_contain_text("Marco Moretti asks for a link")
    maya.check("proposal")
    maya.button("Agree…").click()
    maya.page.get_by_text("The link’s options").click()
    maya.page.get_by_label("Request access to this workspace").check()
    maya.button("Request").click()
    expect(maya.page.get_by_role("dialog")).to_contain_text("Waiting for an admin")

    adam = visit("/admin/share-requests", cast.admin)
    expect(adam.page.get_by_role("row", name="Lease")).to_contain_text("Harbourline")
    adam.check("share-requests")
    adam.button("Approve Lease").click()
    expect(adam.page.locator("#toast")).to_contain_text("Approved")

    gus = visit(queued_mail(cast.member2.email)[-1].path, cast.guest)
    expect(gus.page.get_by_role("link", name="Back")).to_be_visible()
    gus.check("conversation-back")
    gus.page.get_by_role("link", name="Request access to this workspace").click()
    gus.button("Send request").click()
    expect(gus.page.get_by_role("heading")).to_have_text("Request sent")
    adam.page.goto("/requests")
    adam.check("workspace-request")
    adam.button("Approve").click()
    expect(adam.page.get_by_text("Nobody is waiting")).to_be_visible()

    adam.page.goto("/admin/share-requests?status=approved")
    adam.button("Revoke Lease").click()
    adam.button("Revoke").click()
    expect(adam.page.get_by_role("row", name="Lease")).to_contain_text("Revoked")


def test_a_workspaces_share_button_gives_access_to_it(cast, visit):
    adam = visit(f"/workspaces/{Room(cast).workspace.id}", cast.admin)
    adam.button("Share").click()
    adam.page.get_by_role("menuitem", name="Give access to this workspace").click()
    adam.page.get_by_role("combobox", name="Add a member or guest").fill("gus")
    adam.page.get_by_role("option", name="Gus Grant").click()
    adam.check("workspace-share")
    adam.button("Add").click()
    expect(adam.page.get_by_role("list", name="Members")).to_contain_text("Gus Grant")
