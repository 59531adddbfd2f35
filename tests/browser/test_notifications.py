import pytest
from playwright.sync_api import expect

from sharing.access_requests.services import request_access
from tests.folders.support import Visitor, folder
from tests.notifications.support import says

pytestmark = pytest.mark.slow


def test_mentioning_a_colleague_sharing_with_them_and_their_notifications(cast, visit):
    item = cast.member.creates("Harbourline study", visibility="private")
    cast.member.shares(item, cast.guest, "commenter")
    says(cast.guest, item, "When can you start?")
    maya = visit(f"/deal/{item.id}", cast.member)
    page, box = maya.page, maya.page.get_by_label("Add a comment")
    box.press_sequentially("Our floor is 40k. @")
    expect(page.get_by_role("option").first).to_contain_text("Gus Grant")
    maya.check("mention-picker")
    box.press_sequentially("mor")
    expect(page.get_by_role("option", name="Marco Moretti", selected=True)).to_be_visible()
    maya.press("Enter")
    page.keyboard.type("can you check?")
    expect(box).to_have_value("Our floor is 40k. @Marco Moretti can you check?")
    page.get_by_label("Team only").check()
    maya.button("Comment").click()
    newest = page.locator("#comments > li").first
    expect(newest).to_contain_text("Team only")
    expect(newest).to_contain_text("cannot open this, and has not been told")
    maya.check("mention-offer")
    maya.button("Share as commenter").click()
    expect(newest).to_contain_text("Shared with Marco Moretti")
    expect(page.locator("#visibility-badge")).to_contain_text("Shared · 2")
    maya.button("Edit").click()
    page.get_by_label("Your comment").fill("Ask @ver")
    page.get_by_role("option", name="Vera Vance").click()
    expect(page.get_by_label("Your comment")).to_have_value("Ask @Vera Vance ")
    maya.check("mention-in-an-edit")
    maya.button("Cancel").click()

    room = folder(cast.member2, "Project Falcon data room")
    bidder = Visitor(cast.member2.links(room, allowUpload=True))
    bidder.get()
    bidder.uploads()
    request_access(actor=cast.editor.actor, item_id=room.id)
    marco = visit("/-/notifications", cast.member2)
    page = marco.page
    count = page.locator(".sidebar").get_by_role("link", name="Notifications").locator(".count")
    expect(count).to_have_text("5")
    marco.button("Mark as read").nth(1).click()
    expect(count).to_have_text("4")
    marco.check("notifications")
    page.get_by_role("button", name="Maya Mehta mentioned you").click()
    expect(page.locator(".comment:target")).to_be_in_viewport()
    expect(count).to_have_text("3")

    page.goto("/-/notifications")
    marco.button("Mark all as read").click()
    expect(count).to_have_count(0)
    page.get_by_role("link", name="Mail settings").click()
    page.get_by_role("radiogroup", name="Comments").get_by_label("Daily").check()
    marco.check("mail-settings")
    marco.button("Save").click()
    expect(page.locator("#toast")).to_have_text("Your mail settings are saved.")
    assert cast.member2.api.get("/api/notifications/mail").json()["comments"] == "daily"
