"""A link's unlocked hour ends while its visitor types."""

import pytest
from playwright.sync_api import expect

from tests.conversations.support import Room
from tests.sharing.test_locked_links import ANN, last_code
from tests.support.cast import stored

pytestmark = pytest.mark.slow

TEXT = "An hour of careful work"


@pytest.fixture
def item(cast):
    return cast.member.creates("Harbourline study", visibility="private")


def answer(visitor, label, text):
    visitor.page.get_by_label(label, exact=True).fill(text)
    visitor.press("Enter")


def enter(visit, link, person=None):
    visitor = visit(f"/share/{link['token']}.", person)
    visitor.expects_error(400, 401)
    answer(visitor, "Passcode", "sesame")
    expect(visitor.page).not_to_have_title("Protected link")
    return visitor


def end_the_hour(visitor):
    """As the browser does, when the cookie's time is up."""
    visitor.page.context.clear_cookies(name="share_proof")


def test_an_edit_is_kept_through_cancelling_a_wrong_passcode_and_a_code(cast, visit, item):
    link = cast.member.links(item, role="editor", password="sesame")
    hana = enter(visit, link, cast.stranger)
    hana.page.get_by_role("link", name="Edit").click()
    hana.page.get_by_label("Description").fill(TEXT)
    end_the_hour(hana)
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"allowedEmails": [ANN]})
    dialog = hana.page.get_by_role("dialog", name="Unlock this link again")

    hana.button("Save").click()
    dialog.get_by_role("button", name="Cancel").click()
    expect(hana.page.get_by_label("Description")).to_have_value(TEXT)
    hana.button("Save").click()
    answer(hana, "Passcode", "wrong")
    expect(dialog.get_by_role("alert")).to_have_text("That passcode is not right.")
    expect(hana.page.get_by_label("Passcode")).to_be_focused()
    hana.check("link-unlock-again")
    answer(hana, "Passcode", "sesame")
    answer(hana, "Email", ANN)
    expect(dialog).to_contain_text("a code is on its way")
    hana.check("link-unlock-again-code")
    answer(hana, "Code", last_code())

    expect(hana.page.get_by_role("article")).to_contain_text(TEXT)
    assert stored(item).description == TEXT


def test_a_comment_and_a_request_are_sent_once(cast, visit, item):
    hana = enter(visit, cast.member.links(item, role="commenter", password="sesame"), cast.stranger)
    hana.page.get_by_role("link", name="Read and add comments").click()
    hana.page.get_by_label("Add a comment").fill(TEXT)
    end_the_hour(hana)
    hana.button("Comment").click()
    answer(hana, "Passcode", "sesame")
    expect(hana.page.locator("#comments .prose")).to_have_text([TEXT])
    end_the_hour(hana)
    hana.button("Edit").click()
    answer(hana, "Passcode", "sesame")
    expect(hana.page.get_by_label("Your comment")).to_have_value(TEXT)

    hana.page.get_by_role("link", name="Harbourline study").click()
    hana.page.get_by_role("link", name="Request edit access").click()
    hana.page.get_by_label("Message").fill(TEXT)
    hana.check("link-request")
    end_the_hour(hana)
    hana.button("Send request").click()
    answer(hana, "Passcode", "sesame")
    expect(hana.page.get_by_role("heading", name="Request sent")).to_be_focused()
    assert [each["message"] for each in cast.member.api.get("/api/access-requests").json()["results"]] == [TEXT]


def test_a_follow_up_is_asked_after_unlocking(cast, visit):
    cast.admin.sets("external_sharing", {"conversation": "allowed"})
    guest = enter(visit, cast.member.links(Room(cast), password="sesame"))
    guest.page.wait_for_load_state()
    end_the_hour(guest)
    answer(guest, "Ask a follow-up", TEXT)
    answer(guest, "Passcode", "sesame")
    expect(guest.page.locator("#messages > li")).to_contain_text([TEXT])
    expect(guest.page.get_by_label("Ask a follow-up")).to_have_value("")


def test_the_page_for_preview_robots_lets_a_person_through(cast, visit, item):
    reader = visit(f"/share/{cast.member.publishes(item)}", user_agent="WhatsApp/2.23")
    reader.check("link-preview-robot")
    reader.button("Open the link").click()
    expect(reader.page.get_by_role("heading")).to_have_text("Harbourline study")
