"""What the pages say before a change that could lose or leak something."""

import re

import pytest
from playwright.sync_api import expect

from entities.comments.services import add_comment
from tests.support import factories

pytestmark = pytest.mark.slow


def open_dialog(visit, cast, item):
    maya = visit(item.get_absolute_url(), cast.member)
    maya.button("Share").click()
    return maya, maya.page.get_by_role("dialog")


def test_lowering_a_co_owner_asks_first_and_offers_new_addresses(cast, visit):
    item = cast.member.creates("Harbourline renewal", visibility="private")
    cast.member.shares(item, cast.member2, "owner")
    link = cast.member.links(item, name="For Harbourline", role="editor")
    maya, dialog = open_dialog(visit, cast, item)

    dialog.get_by_label("Add people").fill(f"Marco <{cast.member2.email}>")
    maya.button("Add").click()
    expect(dialog).to_contain_text("Marco Moretti is owner now, and would become viewer")
    maya.check("dialog-lower")
    maya.button("Lower to viewer").click()
    expect(dialog.get_by_role("alert")).to_be_focused()
    maya.check("dialog-at-risk")
    maya.button("Give it a new address").click()

    expect(dialog).to_contain_text("The old addresses no longer work")
    expect(dialog).not_to_contain_text("could have copied")
    assert cast.member2.api.get(f"/api/share/{link['token']}").status_code == 404


def test_a_pasted_list_of_outsiders_is_told_what_they_will_see(cast, visit):
    item = cast.member.creates("Harbourline renewal", visibility="private")
    add_comment(actor=cast.member.actor, item_id=item.id, body="Hold the price")
    maya, dialog = open_dialog(visit, cast, item)

    dialog.get_by_label("Add people").fill('"Prénom Nom" <p@client.example>, a2@client.example')
    maya.button("Add").click()
    expect(dialog).to_contain_text("That includes the 1 comment already there")
    maya.check("dialog-outsiders")
    maya.button(re.compile("^Invite them")).click()

    expect(dialog).to_contain_text("Invited p@client.example and a2@client.example as viewer")


def test_choosing_a_workspace_brings_its_default_visibility_until_one_is_chosen(cast, visit):
    workspace = factories.WorkspaceFactory(tenant=cast.acme, name="Project Heron")
    cast.admin.sets("default_visibility", "private", workspaceId=workspace.id)
    page = visit("/deal/new", cast.admin).page
    page.wait_for_load_state()
    team, private = (page.get_by_role("radio", name=re.compile(f"^{name}")) for name in ("Team", "Private"))

    page.get_by_label("Workspace", exact=True).select_option(label="Project Heron")
    expect(private).to_be_checked()
    team.check()
    private.check()
    page.get_by_label("Workspace", exact=True).select_option(label="No workspace")
    expect(private).to_be_checked()
