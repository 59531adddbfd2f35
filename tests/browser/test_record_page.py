import pytest
from playwright.sync_api import expect

from tests.documents.support import shareable
from tests.support.cast import stored

pytestmark = pytest.mark.slow
TERMS = "## Scope\n\nWe review the three depots in **March**, at a fixed fee.\n\n- Interviews\n- A written report"
FIELDS = {
    "stage": "Proposal",
    "value": 48000,
    "closes": "2030-03-31",
    "priority": "High",
    "site": "https://harbour.example",
}


def test_values_are_edited_in_place_by_keyboard(cast, visit):
    item = cast.member.creates("Harbourline depot study", description=TERMS, fields=FIELDS, score=72)
    maya = visit(item.get_absolute_url(), cast.member)
    page = maya.page
    maya.check("record")

    maya.tab_to(maya.button("Edit title"))
    maya.press("Enter")
    expect(page.get_by_role("textbox", name="Title")).to_be_focused()
    page.get_by_role("textbox", name="Title").fill("Harbourline network study")
    maya.check("record-title")
    maya.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Harbourline network study")
    expect(maya.button("Edit title")).to_be_focused()
    expect(page).to_have_title("Harbourline network study · Latchkey")
    expect(page).to_have_url(stored(item).get_absolute_url())
    expect(page.locator("#activity > li").first).to_contain_text("edited the title")

    maya.button("Edit description").press("Enter")
    description = page.get_by_role("textbox", name="Description")
    description.fill("A draft that is not saved yet")
    maya.press("Escape")
    expect(maya.button("Cancel")).to_be_focused()

    maya.button("Edit Priority").press("Enter")
    expect(page.get_by_role("combobox", name="Priority")).to_be_focused()
    maya.press("ArrowDown")
    maya.check("record-editing")
    maya.press("Enter")
    expect(maya.button("Edit Priority")).to_be_focused()
    page.get_by_text("Proposal", exact=True).click()
    page.get_by_role("textbox", name="Stage").fill("Never mind")
    maya.press("Escape")
    expect(maya.button("Edit Stage")).to_be_focused()

    description.press("Control+Enter")
    expect(page.locator(".value-description .prose")).to_have_text("A draft that is not saved yet")
    assert stored(item).fields == {**FIELDS, "priority": "Low"}


def test_what_was_typed_outlasts_a_clash_and_a_failure(cast, visit):
    item = cast.member.creates("Harbourline depot study", fields=FIELDS)
    edith = visit(item.get_absolute_url(), cast.editor)
    edith.expects_error(409, 404)
    page, stage = edith.page, edith.page.get_by_role("textbox", name="Stage")
    for theirs, choice, kept in (("Won", "Keep theirs", "Won"), ("Signed", "Save mine", "Lost")):
        edith.button("Edit Stage").click()
        stage.fill("Lost")
        cast.member.api.patch(f"/api/entities/{item.id}", {"fields": {"stage": theirs}})
        edith.press("Enter")
        expect(page.get_by_role("alert")).to_be_focused()
        expect(page.get_by_label("Their version")).to_have_value(theirs)
        expect(stage).to_have_value("Lost")
        edith.check("record-clash")
        edith.button(choice).click()
        expect(edith.button("Edit Stage")).to_be_focused()
        expect(page.get_by_role("definition").first).to_have_text(kept)

    edith.button("Edit Stage").click()
    stage.fill("An hour's work")
    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})
    edith.press("Enter")
    expect(page.locator("#toast")).to_contain_text("you do not have access")
    expect(stage).to_have_value("An hour's work")
    expect(stage).to_be_editable()


def test_an_empty_record_offers_its_parts_quietly(cast, visit):
    cast.admin.api.post("/api/criteria-sets", {"name": "Deal qualification", "criteria": [{"label": "Fit"}]})
    maya = visit(cast.member.creates("Harbourline depot study").get_absolute_url(), cast.member)
    page, headings = maya.page, maya.page.get_by_role("article").get_by_role("heading", level=2)
    expect(headings).to_have_text(["Comments", "Activity"])
    maya.check("record-empty")

    maya.button("Add description").press("Enter")
    expect(page.get_by_role("textbox", name="Description")).to_be_focused()
    page.keyboard.type("Three depots")
    maya.button("Save").click()
    expect(maya.button("Edit description")).to_be_focused()
    maya.button("Add fields").press("Enter")
    expect(maya.button("Edit Score")).to_be_focused()
    for part in ("attachments", "related records", "criteria"):
        maya.button(f"Add {part}").press("Enter")
        expect(maya.button(f"Add {part}")).to_be_hidden()
    expect(page.get_by_role("link", name="Respond to Deal qualification")).to_be_focused()
    expect(headings).to_have_text(["Attachments", "Criteria", "Related records", "Comments", "Activity"])
    maya.check("record-revealed")

    page.goto(shareable(cast.member, "Offer.txt", b"We offer a fixed fee.").url)
    expect(page.locator(".adders").get_by_role("button")).to_have_text(["Description", "Related records"])
    maya.check("record-document")
    page.goto(cast.member.api.post("/api/folders", {"title": "Data room"}).json()["url"])
    expect(page.locator(".adders").get_by_role("button")).to_have_text(["Description"])
    maya.check("record-folder")
    maya.button("Edit title").click()
    page.get_by_role("textbox", name="Title").fill("Closing room")
    maya.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Closing room")


def test_an_edit_through_a_link_is_compared_and_undone(cast, visit):
    item = cast.member.creates("Harbourline depot study", description=TERMS, fields=FIELDS)
    cast.editor.api.patch(f"/api/entities/{item.id}", {"score": 72, "fields": {"value": 52000}})
    theirs = {
        "title": "Harbourline study",
        "description": TERMS.replace("a fixed fee", "no charge"),
        "fields": {"stage": "Won"},
    }
    cast.stranger.api.patch(f"/api/share/{cast.member.links(item, role='editor')['token']}", theirs)
    maya = visit(f"/deal/{item.id}", cast.member)
    page = maya.page

    page.get_by_role("link", name="Versions").click()
    expect(page.locator(".byline")).to_contain_text("Hana Hayashi Through a link")
    expect(page.locator("ins")).to_have_text(["Won", "no charge."])
    maya.check("versions")
    page.get_by_role("link", name="Undo this edit").click()
    expect(page.get_by_role("link", name="2. Score, Value")).to_have_attribute("aria-current", "page")
    expect(page.locator("ins")).to_have_text(["depot", "Proposal", "a fixed fee."])
    page.get_by_role("link", name="Whole version").click()
    maya.check("versions-whole")
    maya.button("Restore this version").click()
    expect(page.get_by_role("dialog")).to_contain_text("This puts back: Title, Stage, Description.")
    maya.check("versions-restore")
    maya.button("Restore").click()

    expect(page.locator("#toast")).to_have_text("Restored version 2.")
    assert (stored(item).description, stored(item).score) == (TERMS, 72)
