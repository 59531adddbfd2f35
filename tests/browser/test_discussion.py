import pytest
from playwright.sync_api import expect

from tests.support.cast import stored

pytestmark = pytest.mark.slow


def test_scoring_relating_starring_and_commenting_on_a_record(cast, visit):
    item, _ = cast.admin.creates("Harbourline study"), cast.member.creates("Harbourline Logistics")
    cast.admin.shares(item, cast.guest)
    link = cast.admin.links(item, role="commenter")

    client = visit(f"/share/{link['token']}", cast.stranger)
    client.page.get_by_role("link", name="Read and add comments").click()
    client.page.get_by_label("Add a comment").fill("When can you **start**?")
    client.button("Comment").click()
    expect(client.page.locator(".comment")).to_contain_text("When can you start?")
    client.check("link-comments")

    adam = visit("/criteria/new", cast.admin)
    page = adam.page
    page.get_by_label("Name").fill("Qualification")
    page.get_by_label("Criterion").fill("Fit")
    page.get_by_label("Weight").fill("3")
    adam.button("Add a criterion").click()
    page.keyboard.type("Budget")
    adam.check("criteria-set")
    adam.button("Save").click()
    expect(page.locator("#toast")).to_have_text("Criteria set created.")

    page.goto(item.get_absolute_url())
    adam.button("Add criteria").click()
    page.get_by_role("link", name="Respond to Qualification").click()
    page.get_by_label("Fit").fill("5")
    page.get_by_label("Budget").fill("1")
    adam.button("Save response").click()
    page.get_by_role("link", name="1 person has responded").click()
    page.get_by_role("link", name="Adam Achebe").click()
    adam.check("response")
    adam.button("Promote").click()
    expect(page.locator("#toast")).to_have_text("Copied into the record.")
    assert stored(item).score == 80

    adam.button("Favourite").press("Enter")
    expect(adam.button("Favourite")).to_have_attribute("aria-pressed", "true")
    expect(adam.button("Favourite")).to_be_focused()

    adam.button("Add related records").click()
    page.get_by_label("Record to relate").press_sequentially("logi")
    expect(page.get_by_role("option", name="Harbourline Logistics", selected=True)).to_be_visible()
    adam.press("Enter", "Tab")
    page.keyboard.type("Client\n")
    expect(page.locator("#relations")).to_contain_text("Deal · Client")

    composer, newest = page.get_by_label("Add a comment"), page.locator("#comments > li").first
    composer.fill("Next wek")
    adam.button("Comment").click()
    expect(composer).to_have_value("")
    composer.fill("A draft")
    adam.button("Edit").click()
    page.get_by_label("Your comment").fill("Next week")
    adam.button("Save").click()
    expect(newest).to_contain_text("edited")
    expect(adam.button("Edit")).to_be_focused()
    page.locator("#criteria-title").evaluate("title => title.scrollIntoView()")
    adam.check("record-discussion")

    newest.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(newest).to_contain_text("From outside")
    expect(page.locator("#comments-title")).to_be_focused()
    expect(composer).to_have_value("A draft")
    adam.button("Remove the relation to Harbourline Logistics").click()
    expect(page.get_by_text("None yet.")).to_be_visible()
