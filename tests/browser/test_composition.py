"""The Enter that ends an input method's composition does nothing else."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_share_dialog import open_dialog
from tests.conversations.support import Room

pytestmark = pytest.mark.slow

IS_TAKEN = """(input, options) => !input.dispatchEvent(
    new KeyboardEvent("keydown", {key: "Enter", bubbles: true, cancelable: true, ...options}))"""


def check_enter(field):
    assert not field.evaluate(IS_TAKEN, {"keyCode": 229}), "as Safari sends it"
    assert not field.evaluate(IS_TAKEN, {"keyCode": 13, "isComposing": True})
    assert field.evaluate(IS_TAKEN, {"keyCode": 13})


def test_in_the_composer(cast, visit):
    page = visit(f"/conversation/{Room(cast).id}", cast.member).page
    page.locator("#question").fill("契約")
    check_enter(page.locator("#question"))
    expect(page.locator("#messages > li")).to_have_count(1)


def test_in_the_picker_and_the_search_box(cast, visit):
    maya = open_dialog(visit, cast.member, cast.member.creates("Harbourline"))
    picker = maya.page.get_by_role("combobox", name="Add people")
    picker.fill("Marco")
    expect(maya.page.get_by_role("option", name="Marco")).to_be_visible()
    check_enter(picker)

    maya.page.goto("/")
    maya.button("Search everything").click()
    search = maya.page.get_by_role("combobox", name="Search everything")
    search.fill("Harbourline")
    expect(maya.page.get_by_role("option", name="Harbourline").first).to_be_visible()
    check_enter(search)
