import re

import pytest
from playwright.sync_api import expect

from latchkey.samples.proposal import proposal_pdf
from tests.browser.test_share_dialog import status
from tests.browser.visitor import PHONE
from tests.commands.install import eventually
from tests.documents.office_files import SAMPLES
from tests.documents.support import new_version, pdf_of, run_jobs, shareable
from tests.support.database import as_operator, sql

pytestmark = pytest.mark.slow

IS_DRAWN = "picture => picture.complete && picture.naturalWidth > 0"


def sheet(page, number):
    return page.get_by_role("region", name="Pages").get_by_role("img", name=f"Page {number}", exact=True)


def wait_until_drawn(page, number):
    page.wait_for_function(IS_DRAWN, arg=sheet(page, number).element_handle())


def test_a_deck_is_shared_with_a_watermark_and_no_downloads_and_read_on_a_phone(cast, visit):
    maya = visit("/documents", cast.member)
    page = maya.page
    page.wait_for_load_state()
    page.get_by_label("Choose files").set_input_files(SAMPLES / "pitch.pptx")
    page.get_by_role("table").get_by_role("link", name="pitch").click()
    run_jobs()
    wait_until_drawn(page, 1)
    expect(page.get_by_text("This file holds more than its pages show.")).to_be_visible()
    maya.check("deck")
    maya.button("Share").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("speaker notes")
    maya.check("deck-dialog")
    maya.button("New link with options").click()
    maya.page.get_by_text("More options").click()
    page.get_by_label("Allow downloads").uncheck()
    page.get_by_label("Watermark each page").check()
    maya.check("deck-link")
    maya.button("Make link").click()
    maya.button("Copy Client link").click()
    expect(status(maya)).to_contain_text("Link copied")

    address = maya.clipboard()
    client = visit(address, viewport=PHONE, has_touch=True, is_mobile=True)
    phone = client.page
    wait_until_drawn(phone, 1)
    expect(phone.get_by_text("growth plan").first).to_be_attached()
    expect(phone.get_by_text("Reading is recorded")).to_be_in_viewport()
    expect(phone.get_by_role("link", name="Download")).to_have_count(0)
    client.check("deck-shared")
    client.button("Thumbnails").tap()
    client.button("Page 4").tap()
    expect(sheet(phone, 4)).to_be_in_viewport()
    wait_until_drawn(phone, 4)
    assert not re.search("wallaby|quokka", phone.content() + phone.request.get(f"{address}/text").text())
    assert phone.request.get(f"{address}/file").status == 403
    own = page.request.get(sheet(page, 4).get_attribute("src")).body()
    assert phone.request.get(sheet(phone, 4).get_attribute("src")).body() != own


def test_the_viewer_turns_zooms_finds_and_fills_the_screen_by_keyboard(cast, visit):
    item = shareable(cast.member, "Harbor Logistics proposal.pdf", proposal_pdf())
    client = visit(cast.member.links(item, watermark=True)["url"])
    page, place = client.page, client.page.get_by_label("Go to page")
    expect(client.button("Page 1")).to_have_attribute("aria-current", "page")
    client.press("ArrowRight")
    expect(place).to_have_value("2")
    wait_until_drawn(page, 2)
    client.check("proposal")
    client.press("End")
    expect(sheet(page, 6)).to_be_in_viewport()
    place.fill("3")
    client.press("Enter")
    expect(sheet(page, 3)).to_be_in_viewport()

    client.press("Control+f")
    page.keyboard.type("THIRTY days")
    expect(page.get_by_role("status")).to_have_text("1 of 2")
    client.press("Enter")
    expect(page.locator("mark.is-current")).to_be_in_viewport()
    expect(place).to_have_value("6")
    wait_until_drawn(page, 6)
    client.check("proposal-find")
    client.press("Escape")
    expect(page.locator("mark")).to_have_count(0)

    width = sheet(page, 6).bounding_box()["width"]
    client.press("+", "+")
    assert sheet(page, 6).bounding_box()["width"] == pytest.approx(1.5 * width, abs=2)
    expect(place).to_have_value("6")
    client.press("0", "f")
    page.wait_for_function("() => document.fullscreenElement")
    client.press("f")
    page.wait_for_function("() => !document.fullscreenElement")

    maya = visit("/search?q=liability", cast.member)
    maya.page.get_by_role("main").get_by_role("link", name="Harbor Logistics proposal").click()
    expect(maya.page.get_by_label("Go to page")).to_have_value("6")
    expect(sheet(maya.page, 6)).to_be_in_viewport()


def test_pages_load_as_they_come_near_and_say_why_they_stop(cast, visit):
    item = shareable(cast.member, "Long.pdf", pdf_of(*(f"Clause {each}" for each in range(1, 21))))
    client = visit(cast.member.links(item)["url"])
    page = client.page
    client.expects_error(409)
    wait_until_drawn(page, 1)
    assert not sheet(page, 20).evaluate(IS_DRAWN)
    new_version(cast.member, item, "Long.pdf", pdf_of("Shorter", "now"))
    run_jobs()
    client.press("End")
    expect(page.get_by_role("alert")).to_contain_text("This document has a newer version.")
    client.button("Reload").click()
    expect(page.get_by_text("of 2", exact=True)).to_be_visible()


def test_idle_and_background_time_is_not_reading(cast, visit):
    item = shareable(cast.member, "Terms.pdf", pdf_of("One", "Two", "Three", "Four"))
    link = cast.member.links(item, name="Harbor Logistics")
    client = visit("about:blank")
    page = client.page
    page.clock.install()
    page.goto(link["url"])
    # The clock runs until this call arrives, and refuses a moment that has passed.
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 30)
    # The server would not believe that hours have passed.
    with as_operator():
        sql("UPDATE sharing_linkvisit SET created_at = created_at - interval '1 day'")

    def set_hidden(is_hidden):
        page.evaluate(
            "value => { Object.defineProperty(document, 'hidden', {value, configurable: true});"
            "document.dispatchEvent(new Event('visibilitychange')) }",
            is_hidden,
        )

    def turn():
        # The scroll comes with the next real frame and is a sign of life, so the clock must not have run on by then.
        page.evaluate("() => { window.scrolled = new Promise(done => addEventListener('scroll', () => done(), true)) }")
        client.press("n")
        page.evaluate("scrolled")

    turn()
    page.clock.run_for(25_000)
    set_hidden(True)
    page.clock.run_for(300_000)
    set_hidden(False)
    turn()
    page.clock.run_for(300_000)
    turn()
    page.clock.run_for(4_000)
    set_hidden(True)

    def seconds():
        opened = cast.member.api.get(f"/api/share-tokens/{link['id']}/visits").json()["results"][-1]
        return {each["page"]: each["seconds"] for each in opened["pages"] if each["page"] > 1}

    eventually(lambda: 4 in seconds())
    assert seconds() == {2: 25, 3: 60, 4: 4}

    maya = visit(item.url, cast.member)
    maya.button("Share").click()
    maya.button(re.compile("opens, last")).click()
    expect(maya.page.get_by_role("dialog")).to_contain_text("longest on page 3")
    maya.check("visits")
