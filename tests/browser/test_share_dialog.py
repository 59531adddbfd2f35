import re
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import PHONE, WIDE
from tests.support import factories
from tests.support.cast import stored
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    return cast.member.creates("Harbourline study", visibility="private", description="Twelve weeks, three sites.")


def open_dialog(visit, person, item, **options):
    visitor = visit(item.get_absolute_url(), person, **options)
    visitor.button("Share").click()
    expect(visitor.page.get_by_role("dialog")).to_be_visible()
    return visitor


def badge(visitor):
    return visitor.page.locator("#visibility-badge")


def status(visitor):
    return visitor.page.locator("#share-dialog .dialog-status")


def test_from_sign_in_to_a_client_reading_the_public_page(cast, visit):
    maya = visit("/deal")
    page = maya.page
    maya.check("sign-in")
    page.get_by_label("Email").fill(cast.member.email)
    page.get_by_label("Password").fill(PASSWORD)
    maya.button("Sign in").click()
    page.get_by_role("link", name="New record").click()
    page.get_by_label("Title").fill("Harbourline study")
    page.get_by_label("Description").fill(
        "Twelve weeks.\n\n## Plan\n\n1. Measure\n2. Model\n\n| A | B |\n|-|-|\n| 1 | 2 |"
    )
    page.get_by_label("Stage").fill("Proposal")
    page.get_by_label("Notes").fill("Hold the price")
    page.get_by_label("Score").fill("82")
    page.get_by_label("Private").check()
    maya.check("record-form")
    maya.button("Create").click()
    expect(badge(maya)).to_have_text("Private")
    page.evaluate("window.notReloaded = true")

    maya.button("Share").click()
    page.get_by_role("combobox", name="Add people").fill("mar")
    expect(page.get_by_role("option", name="Marco Moretti")).to_be_visible()
    maya.check("dialog-suggestions")
    page.get_by_role("option", name="Marco Moretti").click()
    page.get_by_label("Role", exact=True).select_option("editor")
    maya.button("Add").click()
    expect(badge(maya)).to_have_text("Shared · 1")
    maya.button("Copy link").click()
    expect(status(maya)).to_contain_text("only for people with access")
    expect(visit(maya.clipboard(), cast.member2).page.get_by_text("Hold the price")).to_be_visible()

    maya.button("General access: Shared").click()
    maya.check("dialog-levels")
    page.get_by_role("menuitemradio", name="Public").click()
    expect(page.get_by_role("dialog")).to_contain_text("4 people gain access")
    maya.button("Make public").click()
    expect(badge(maya)).to_have_text("Public")
    expect(page).to_have_url(re.compile("/deal/harbourline-study-[a-z2-9]{8}$"))
    maya.button("Copy link").click()
    expect(status(maya)).to_contain_text("Public link copied")
    maya.check("dialog-public")
    client = visit(maya.clipboard())
    expect(client.page.get_by_role("heading", level=1)).to_have_text("Harbourline study")
    expect(client.page.get_by_role("article")).to_contain_text("Shared by Maya Mehta")
    expect(client.page.locator("body")).not_to_contain_text("Hold the price")
    client.check("public-page")

    maya.button("The public link").click()
    page.get_by_role("menuitem", name="Revoke").click()
    expect(page.get_by_role("dialog")).to_contain_text("The public link, for everyone who has it")
    maya.check("dialog-confirm")
    maya.button("Revoke link").click()
    expect(badge(maya)).to_have_text("Shared · 1")
    client.expects_error(404)
    assert client.page.reload().status == 404
    client.check("link-gone")

    maya.button("Done").click()
    expect(page.locator("#activity")).to_contain_text("revoked the public link")
    assert page.evaluate("window.notReloaded")
    maya.check("record")


def test_the_whole_dialog_works_by_keyboard(cast, visit, item):
    maya = visit(item.get_absolute_url(), cast.member)
    page = maya.page
    maya.tab_to(maya.button("Share"))
    maya.press("Enter")
    people = page.get_by_role("combobox", name="Add people")
    expect(people).to_be_focused()

    page.keyboard.type("er@")
    options = page.get_by_role("listbox").get_by_role("option")
    expect(options).to_have_count(2)
    maya.press("Escape")
    expect(people).to_have_attribute("aria-expanded", "false")
    maya.press("ArrowDown", "ArrowDown")
    expect(page.get_by_role("listbox").get_by_role("option", selected=True)).to_contain_text("Vera Vance")
    maya.press("Enter", "Enter")
    expect(status(maya)).to_have_text("Shared with Vera Vance as viewer.")
    expect(people).to_be_focused()

    role = page.get_by_label("Role of Vera Vance")
    maya.tab_to(role)
    maya.press("ArrowDown")
    expect(status(maya)).to_have_text("Access updated for Vera Vance.")
    expect(role).to_be_focused()
    expect(role).to_have_value("commenter")

    maya.tab_to(page.get_by_role("switch"))
    maya.press("Space")
    expect(status(maya)).to_have_text("Editors can now share.")
    expect(page.get_by_role("switch")).to_be_focused()

    maya.tab_to(maya.button("General access: Shared"))
    maya.press("Enter", "Escape", "Enter", "Enter")
    expect(maya.button("Cancel")).to_be_focused()
    maya.press("Tab", "Enter")
    expect(badge(maya)).to_have_text("Private")
    expect(maya.button("General access: Private")).to_be_focused()
    assert not cast.viewer.can_read(item)

    maya.tab_to(maya.button("Copy link"))
    maya.press("Enter")
    expect(status(maya)).to_contain_text("Link copied")
    assert maya.clipboard().endswith(f"{stored(item).get_absolute_url()}?tenant=acme")
    maya.press("Escape")
    expect(maya.button("Share")).to_be_focused()


@pytest.mark.parametrize(
    ("zone", "typed", "instant"),
    [
        ("Pacific/Auckland", "2040-01-15T09:00", datetime(2040, 1, 14, 20, tzinfo=UTC)),
        ("America/Los_Angeles", "2040-01-15T23:00", datetime(2040, 1, 16, 7, tzinfo=UTC)),
    ],
)
@pytest.mark.slow
def test_an_expiry_is_set_and_shown_in_the_readers_zone(cast, visit, item, zone, typed, instant):
    cast.member.shares(item, cast.guest)
    maya = open_dialog(visit, cast.member, item, timezone_id=zone)

    maya.button("Set when access ends for Gus Grant").click()
    maya.page.get_by_label("Access ends", exact=True).fill(typed)
    maya.button("Save").click()

    expect(maya.page.get_by_role("dialog")).to_contain_text(f"Until 15 Jan 2040, {typed[-5:]}")
    expect(maya.page.get_by_label("Access ends", exact=True)).to_have_value(typed)
    [share] = cast.member.api.get(f"/api/entities/{item.id}/shares").json()["results"]
    assert datetime.fromisoformat(share["expiresAt"]) == instant


@pytest.mark.slow
def test_removing_a_share_keeps_focus_in_the_dialog(cast, visit, item):
    cast.member.shares(item, cast.guest)
    cast.member.shares(item, cast.viewer, "editor")
    maya = open_dialog(visit, cast.member, item)
    maya.button("Set when access ends for Gus Grant").click()
    maya.check("dialog-people")

    maya.button("Remove Gus Grant").click()

    expect(badge(maya)).to_have_text("Shared · 1")
    expect(maya.page.get_by_role("combobox", name="Add people")).to_be_focused()
    assert not cast.guest.can_read(item)


@pytest.mark.slow
def test_a_failed_change_says_so_and_does_not_look_saved(cast, visit, item):
    cast.member.shares(item, cast.guest)
    maya = open_dialog(visit, cast.member, item)
    maya.expects_error(400, 403)
    role = maya.page.get_by_label("Role of Gus Grant")

    role.select_option("owner")
    expect(status(maya)).to_have_text("A guest can be an editor at most.")
    expect(role).to_have_value("viewer")

    cast.member.becomes("viewer")
    role.select_option("editor")
    expect(status(maya)).to_have_text("You cannot share this item.")
    expect(role).to_have_value("viewer")


@pytest.mark.slow
def test_five_are_added_at_once_and_it_all_fits_with_a_link_that_is_made_paused_and_resumed(cast, visit, item):
    factories.TeamFactory(tenant=cast.acme, name="Deal team")
    maya = open_dialog(visit, cast.member, item)
    page = maya.page
    for name in ("Marco Moretti", "Edith Engel", "Deal team", "Vera Vance", "Adam Achebe", "Gus Grant"):
        page.get_by_role("combobox", name="Add people").fill(name[:4])
        page.get_by_role("option", name=name).click()
    maya.button("Do not add Vera Vance").click()
    page.get_by_label("Message to them").fill("Please read page two.")
    maya.check("dialog-adding")
    maya.button("Add").click()
    expect(badge(maya)).to_contain_text("Shared · 5")
    assert "Please read page two." in queued_mail(cast.editor.email)[0].text

    maya.button("New link").click()
    expect(maya.button("Copy Client link")).to_be_focused()
    maya.button("Copy Client link").click()
    expect(status(maya)).to_have_text("Link copied. It works for anyone who has it.")
    address = maya.clipboard()
    maya.check("dialog-five")
    for size in (PHONE, WIDE):
        page.set_viewport_size(size)
        assert page.get_by_role("dialog").evaluate("dialog => dialog.scrollHeight <= dialog.clientHeight"), size
        share, more = (page.locator(each).bounding_box() for each in ("#share-button", "[aria-label='More actions']"))
        assert more["y"] < share["y"] + share["height"], size

    maya.button("Actions: Client link").click()
    page.get_by_role("menuitem", name="Pause").click()
    expect(status(maya)).to_contain_text("Paused.")
    assert page.request.get(address).status == 404
    maya.button("Resume").click()
    expect(status(maya)).to_contain_text("Resumed")
    assert page.request.get(address).status == 200

    marco = visit(item.get_absolute_url(), cast.member2)
    marco.button("More actions").click()
    marco.page.get_by_role("menuitem", name="Leave this share").click()
    marco.check("leave")
    marco.button("Leave").click()
    expect(marco.page.locator("#toast")).to_contain_text("You left")


@pytest.mark.slow
def test_one_share_among_many_is_found_and_changed(cast, item, visit):
    for person in (cast.viewer, cast.member2):
        cast.member.shares(item, person)
    for number in range(22):
        cast.member.api.post(f"/api/entities/{item.id}/shares", {"email": f"bidder{number}@example.com"})
    maya = open_dialog(visit, cast.member, item)
    page, counted = maya.page, maya.page.locator("#shares-counted")
    expect(counted).to_have_text("The newest 8 of 24 shares.")
    maya.check("dialog-many-shares")
    maya.button("Show more").click()
    expect(counted).to_have_text("24 shares.")

    page.get_by_label("Find a share").fill("marco")
    expect(counted).to_have_text("1 share matches.")
    role = page.get_by_label(f"Role of {cast.member2.name}")
    role.focus()
    role.select_option("editor")
    expect(status(maya)).to_contain_text("Access updated")
    expect(counted).to_have_text("1 share matches.")
    expect(role).to_be_focused()
    maya.check("dialog-share-found")
