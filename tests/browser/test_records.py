import pytest
from playwright.sync_api import expect

from tests.support import factories
from tests.support.cast import stored

pytestmark = pytest.mark.slow


def test_list_tabs_and_the_tenant_switcher(cast, visit):
    factories.MembershipFactory(tenant=cast.globex, user=cast.member.user, role_id="member")
    cast.member.creates("Nordic pitch", visibility="private", score=35)
    cast.editor.creates("Tidewater review", visibility="public", score=91)
    audit = cast.member2.creates("Fernhill supplier audit, with a title that runs on", visibility="private")
    cast.member2.shares(audit, cast.member)
    cast.member2.shares(audit, cast.guest)
    maya = visit("/-/records", cast.member)
    maya.check("list")

    maya.page.get_by_role("main").get_by_role("link", name="Shared with me").click()
    expect(maya.page.locator("tbody tr")).to_have_count(1)

    maya.button("Acme: switch organisation").click()
    maya.page.get_by_role("menuitemradio", name="Globex").click()
    expect(maya.page.get_by_text("No records yet")).to_be_visible()
    maya.check("list-empty")


def test_the_menu_deletes_by_keyboard_after_asking(cast, visit):
    item = cast.member.creates()
    maya = visit(item.get_absolute_url(), cast.member)
    maya.tab_to(maya.button("More actions"))

    maya.press("Enter", "ArrowUp", "Enter")
    expect(maya.button("Cancel")).to_be_focused()
    maya.check("delete")
    maya.press("Escape")
    expect(maya.button("More actions")).to_be_focused()
    assert not stored(item).trashed_at

    maya.press("Enter", "End", "Enter", "Tab", "Enter")
    expect(maya.page.locator("#toast")).to_have_text("Moved to the trash.")
    assert stored(item).trashed_at


def test_a_conflict_shows_both_texts(cast, visit):
    item = cast.member.creates(description="Start")
    edith = visit(f"/deal/{item.id}/edit", cast.editor)
    edith.expects_error(409)
    edith.page.get_by_label("Description").fill("Edith's text")
    cast.member.api.patch(f"/api/entities/{item.id}", {"description": "Maya's text", "score": 7})

    edith.button("Save").click()

    expect(edith.page.get_by_role("alert")).to_be_focused()
    expect(edith.page.get_by_label("Their version: Description")).to_have_value("Maya's text")
    expect(edith.page.get_by_label("Description", exact=True)).to_have_value("Edith's text")
    edith.check("conflict")
    edith.button("Save").click()
    expect(edith.page.get_by_role("status")).to_have_text("Saved.")
    assert (stored(item).description, stored(item).score) == ("Edith's text", 7)


def test_text_survives_a_save_that_is_refused(cast, visit):
    item = cast.member.creates()
    edith = visit(f"/deal/{item.id}/edit", cast.editor)
    edith.expects_error(404)
    edith.page.get_by_label("Description").fill("An hour's work")
    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})

    edith.button("Save").click()

    expect(edith.page.get_by_role("status")).to_contain_text("you do not have access")
    expect(edith.page.get_by_label("Description")).to_have_value("An hour's work")


def test_back_does_not_show_an_item_after_access_ends(cast, visit):
    item = cast.member.creates("Zebra merger", visibility="private")
    cast.member.shares(item, cast.member2)
    marco = visit(item.get_absolute_url(), cast.member2)
    marco.expects_error(404)
    marco.page.get_by_role("link", name="All records").click()
    marco.page.wait_for_url("/-/records")
    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})

    marco.page.go_back()

    expect(marco.page.get_by_role("heading")).to_have_text("Nothing here")
    assert "Zebra" not in marco.page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    marco.check("not-found")


def test_an_admin_builds_a_record_type(cast, visit):
    adam = visit("/types", cast.admin)
    page = adam.page
    adam.check("types")
    page.get_by_role("link", name="New type").click()
    page.get_by_label("Name", exact=True).fill("Site visit")
    adam.button("Add a field").click()
    page.keyboard.type("Weather")
    page.get_by_label("Kind").select_option("choice")
    page.get_by_label("Choices, one a line").fill("Dry\nWet")
    adam.check("type-form")
    adam.button("Save").click()

    page.get_by_role("navigation").get_by_role("link", name="Site visit").click()
    page.get_by_role("link", name="New record").click()
    expect(page.get_by_label("Weather").get_by_role("option")).to_have_text(["—", "Dry", "Wet"])


def test_the_api_reference_loads_under_the_strict_policy(visit):
    page = visit("/api/docs").page
    page.get_by_role("heading", name="entities").get_by_role("button").click()
    expect(page.get_by_text("/api/entities/count").or_(page.get_by_text("List items")).first).to_be_visible()
