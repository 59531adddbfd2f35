"""Ctrl-K, by keyboard alone, and what a screen reader is told."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import PHONE
from tests.support import factories

pytestmark = pytest.mark.slow


class Palette:
    def __init__(self, visitor):
        self.visitor, self.page = visitor, visitor.page
        self.dialog = self.page.get_by_role("dialog", name="Find an item or an action")
        self.box, self.status = self.dialog.get_by_role("combobox"), self.dialog.get_by_role("status")
        self.options = self.dialog.get_by_role("option")

    def open(self):
        self.page.wait_for_load_state()
        self.visitor.press("Control+k")
        expect(self.status).to_contain_text("Choose with")
        expect(self.box).to_be_focused()

    def find(self, text, said):
        self.open()
        self.page.keyboard.type(text)
        expect(self.status).to_contain_text(said)

    def expect_active(self, name):
        active = self.dialog.get_by_role("option", selected=True)
        expect(active).to_contain_text(name)
        expect(self.box).to_have_attribute("aria-activedescendant", active.get_attribute("id"))


def test_it_finds_items_places_and_the_pages_own_actions(cast, visit):
    cast.member.creates("Harbourline market study", description="Freight volumes at the <b>port</b>")
    cast.member2.creates("Harbour secret", visibility="private")
    factories.WorkspaceFactory(tenant=cast.acme, name="Harbour Logistics")
    maya = visit("/", cast.member)
    palette, heading = Palette(maya), maya.page.get_by_role("heading", level=1)

    palette.find("harb", "2 results")
    expect(palette.options).to_contain_text(["Harbour Logistics", "Harbourline market study", "All results for “harb”"])
    palette.expect_active("Harbour Logistics")
    maya.check("palette-results")
    maya.press("ArrowUp")
    palette.expect_active("All results")
    maya.press("ArrowDown", "ArrowDown", "Enter")
    expect(heading).to_have_text("Harbourline market study")

    maya.button("More actions").focus()
    palette.open()
    expect(palette.dialog.get_by_role("group", name="Recently viewed")).to_contain_text("Harbourline")
    maya.check("palette")
    maya.press("Escape")
    expect(maya.button("More actions")).to_be_focused()

    palette.find("share", "2 results")
    maya.press("Enter")
    expect(maya.page.get_by_role("combobox", name="Add people")).to_be_visible()
    maya.press("Control+k")
    expect(palette.dialog).to_be_hidden()
    maya.press("Escape")

    for text, title in (("trash", "Trash"), ("new deal", "New record"), ("passw", "Password and security")):
        palette.find(text, "1 result")
        maya.press("Enter")
        expect(heading).to_have_text(title)
    palette.find("invite", "Nothing matches")


def test_in_administration_and_on_a_phone(cast, visit):
    adam = visit("/admin", cast.admin, viewport=PHONE)
    palette = Palette(adam)
    adam.button("Search everything").click()
    palette.box.fill("audit")
    expect(palette.status).to_contain_text("result")
    palette.options.filter(has_text="Audit log").click()
    expect(adam.page.get_by_role("heading", level=1)).to_have_text("Audit log")
    palette.find("docum", "2 results")
    expect(palette.options).to_contain_text(["Documents", "Upload documents", "All results"])
    adam.button("Close search").click()
    expect(palette.dialog).to_be_hidden()


def test_enter_never_opens_a_hit_for_older_text_and_a_failure_is_said(cast, visit):
    cast.member.creates("Harbourline")
    maya = visit("/", cast.member)
    palette = Palette(maya)
    palette.find("harb", "1 result")
    maya.expects_error("ERR_FAILED", 401)
    maya.page.route("**/search/suggestions*", lambda route: route.abort())
    palette.box.fill("mill")
    expect(palette.status).to_contain_text("cannot be reached")
    maya.press("Enter")
    maya.page.wait_for_url("/search?q=mill")

    maya.page.context.clear_cookies()
    maya.press("Control+k")
    expect(palette.status).to_contain_text("You have been signed out")


def test_a_slip_leads_to_the_corrected_search(cast, visit):
    cast.member.creates("Harbourline", description="Two companies signed a non-disclosure agreement on 13 April 2030.")
    maya = visit("/search?q=agreemnet", cast.member)
    expect(maya.page.get_by_role("main").get_by_role("link", name="agreement")).to_be_visible()
    maya.check("search-suggestion")

    palette = Palette(maya)
    palette.find("comapny nondisclosure 2030-04-13", "1 result")
    palette.expect_active("Did you mean “companies nondisclosure 2030-04-13”?")
    maya.check("palette-suggestion")
    maya.press("Enter")
    expect(maya.page.locator(".hits mark")).to_have_text(["companies", "non-disclosure", "13 April 2030"])
    maya.check("search-other-forms")
