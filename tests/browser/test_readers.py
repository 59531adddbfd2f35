import pytest
from playwright.sync_api import expect

from tests.browser.test_share_dialog import open_dialog
from tests.support import factories

pytestmark = pytest.mark.slow


def test_who_can_see_this_with_its_preview_and_history_and_then_the_trash(cast, visit):
    item = cast.member.creates("Harbourline study", visibility="private", description="Twelve weeks.", score=82)
    team = factories.TeamFactory(tenant=cast.acme, name="Deal team")
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    cast.member.shares(item, cast.guest)
    cast.member.links(item, name="Board")
    maya = open_dialog(visit, cast.member, item)
    page = maya.page
    page.get_by_role("combobox", name="Add people").fill("deal")
    page.get_by_role("option", name="Deal team").click()
    maya.button("Add").click()
    expect(maya.button("Remove Deal team")).to_be_visible()

    maya.button("Who can see this, and why").click()
    expect(page.get_by_role("listitem").filter(has_text="Marco Moretti")).to_contain_text("In the team Deal team")
    maya.check("readers")
    preview = visit(page.get_by_role("link", name="Preview as Gus Grant").get_attribute("href"), cast.member)
    expect(preview.page.get_by_role("main")).to_contain_text("They are viewer")
    preview.check("preview")

    page.get_by_role("link", name="Access history").click()
    expect(page.get_by_role("region", name="Could read it")).to_contain_text("Gus Grant")
    maya.check("history")
    page.get_by_label("Who could read it at").fill("2020-03-03T12:00")
    maya.button("Show").click()
    expect(page.get_by_role("region", name="Could read it")).to_contain_text("Nobody.")

    cast.member.api.delete(f"/api/entities/{item.id}")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("link", name="Trash").click()
    maya.check("trash")
    maya.button("Restore Harbourline study").click()
    expect(page.locator("#toast")).to_contain_text("Restored, without 1 share")
