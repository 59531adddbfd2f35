import pytest
from playwright.sync_api import expect

from tests.browser.test_share_dialog import badge, status

pytestmark = pytest.mark.slow


def test_a_list_becomes_a_view_with_a_link_and_then_a_form(cast, visit):
    for title, stage, value in (
        ("Harbourline study", "Won", 185000),
        ("Fernhill audit", "Won", 45000),
        ("Kōyō launch", "Lost", 9),
    ):
        cast.member.creates(title, score=80, fields={"stage": stage, "value": value})
    cast.editor.creates("Tidewater review", fields={"stage": "Won"})
    maya = visit("/deal", cast.member)
    page = maya.page
    maya.button("Filters and columns").click()
    page.get_by_label("Stage contains").fill("won")
    for column in ("Stage", "Value"):
        page.get_by_role("checkbox", name=column).check()
    maya.button("Move Stage earlier").click()
    maya.check("list-filters")
    maya.button("Apply").click()
    page.get_by_role("link", name="Value").click()
    expect(page.locator("tbody .lead a")).to_have_text(["Fernhill audit", "Harbourline study", "Tidewater review"])

    maya.button("Views").click()
    page.get_by_role("menuitem", name="Save as a new view").click()
    page.get_by_label("Name", exact=True).fill("Won deals")
    maya.press("Enter")
    expect(badge(maya)).to_have_text("Private")
    expect(page.get_by_role("columnheader")).to_contain_text(["Title", "Stage", "Updated", "Value"])
    maya.check("view")

    maya.button("Share").click()
    maya.button("New link").click()
    page.get_by_role("dialog").get_by_role("checkbox", name="Fernhill audit").uncheck()
    maya.check("view-link")
    maya.button("Make link").click()
    maya.button("Copy Client link").click()
    expect(status(maya)).to_have_text("Link copied. It works for anyone who has it.")
    client = visit(maya.clipboard())
    expect(client.page.locator("tbody tr")).to_contain_text(["Harbourline study"])
    expect(client.page.locator("tbody tr")).to_have_count(1)
    client.check("view-shared")

    page.goto("/views")
    maya.button("More actions for Won deals").click()
    maya.check("views")
    page.get_by_role("menuitem", name="Use as a form").click()
    page.get_by_role("link", name="a form").click()
    page.get_by_label("Title").fill("New enquiry")
    maya.check("form")
    maya.button("Send").click()
    expect(page.get_by_role("heading", name="Thank you")).to_be_visible()
