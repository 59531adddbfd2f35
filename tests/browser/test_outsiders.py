import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.browser.test_share_dialog import badge, open_dialog, status
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

pytestmark = pytest.mark.slow

ANN = "ann@client.example"


@pytest.fixture
def item(cast):
    fields = {"stage": "Proposal", "notes": "Hold the price"}
    return cast.member.creates("Harbourline study", visibility="private", description="Twelve weeks.", fields=fields)


def add(visitor, address):
    visitor.page.get_by_role("combobox", name="Add people").fill(address)
    visitor.press("Enter")


def test_a_mailed_link_with_a_passcode_and_a_code(cast, visit, item):
    maya = open_dialog(visit, cast.member, item)
    add(maya, ANN)
    expect(maya.button(re.compile("Send a link that expires"))).to_be_focused()
    maya.check("dialog-outsider")
    maya.press("Enter")
    maya.page.get_by_label("Passcode").fill("open sesame")
    maya.check("dialog-link-form")
    maya.button("Make link").click()
    expect(badge(maya)).to_contain_text("1 link")

    ann = visit(queued_mail(ANN)[0].path)
    ann.expects_error(401)
    ann.page.get_by_label("Passcode").fill("wrong")
    ann.press("Enter")
    expect(ann.page.get_by_role("alert")).to_have_text("That passcode is not right.")
    ann.check("link-locked")
    for label, text in (("Passcode", "open sesame"), ("Email", ANN)):
        ann.page.get_by_label(label).fill(text)
        ann.press("Enter")
    expect(ann.page.get_by_role("heading")).to_have_text("Check your mail")
    ann.page.get_by_label("Code").fill(re.search(r"\d{6}", queued_mail(ANN)[-1].text)[0])
    ann.press("Enter")
    expect(ann.page.get_by_role("heading", level=1)).to_have_text("Harbourline study")
    with ann.page.expect_download() as download:
        ann.page.get_by_role("link", name="Download").click()
    assert download.value.suggested_filename == "harbourline-study.md"

    maya.button(f"Actions: For {ANN}").click()
    maya.page.get_by_role("menuitem", name="Edit").click()
    expect(maya.page.get_by_role("region", name="Use").get_by_role("listitem")).to_contain_text("1 download")
    maya.button("New address").click()
    maya.button("Change address").click()
    expect(status(maya)).to_contain_text("new address")
    maya.check("dialog-links")
    ann.expects_error(404)
    assert ann.page.reload().status == 404


def test_an_email_guest_joins_and_asks_to_edit(cast, visit, item):
    maya = open_dialog(visit, cast.member, item)
    add(maya, ANN)
    maya.button(re.compile("Invite them as a guest")).click()
    expect(badge(maya)).to_contain_text("1 guest")

    ann = visit(queued_mail(ANN)[0].path)
    ann.page.get_by_label("Your name").fill("Ann Archer")
    ann.page.get_by_label("Password").fill(PASSWORD)
    ann.press("Enter")
    expect(ann.page.get_by_text("Hold the price")).to_be_visible()
    ann.button("Request edit access").click()
    ann.page.get_by_label("Message to the owners").fill("To fix the dates")
    ann.button("Send request").click()
    expect(ann.page.locator("#toast")).to_have_text("Request sent.")

    maya.page.goto(queued_mail(cast.member.email)[0].path)
    expect(maya.page.get_by_role("form", name="Request from Ann Archer")).to_contain_text("Guest")
    maya.check("requests")
    maya.button("Approve").click()
    expect(maya.page.get_by_text("Nobody is waiting")).to_be_visible()
    assert ann.page.goto(f"/deal/{item.id}/edit").status == 200


def test_an_approval_from_request_to_link(cast, visit, item):
    cast.admin.sets("external_sharing", "approval")
    adam = visit("/", cast.admin)
    adam.page.clock.install()
    adam.page.reload()
    maya = open_dialog(visit, cast.member, item)
    maya.button("New link").click()
    expect(maya.page.get_by_role("dialog")).to_contain_text("until an admin agrees")
    maya.page.get_by_label("Message (optional)").fill("For their board")
    maya.button("Request").click()
    expect(maya.page.get_by_role("dialog")).to_contain_text("Waiting for an admin")

    adam.page.clock.fast_forward(16_000)
    adam.page.get_by_role("link", name="Share requests 1 pending").click()
    expect(adam.page.get_by_role("row", name="Harbourline study")).to_contain_text("For their board")
    adam.check("share-requests")
    adam.page.get_by_role("link", name="Harbourline study").click()
    expect(adam.page.get_by_role("main")).to_contain_text("Proposal")
    expect(adam.page.get_by_role("main")).not_to_contain_text("Hold the price")
    adam.check("share-request")
    adam.button("Approve").click()
    expect(adam.page.get_by_text("No pending requests")).to_be_visible()

    expect(visit(queued_mail(cast.member.email)[0].path).page.get_by_role("article")).to_contain_text("Twelve weeks.")


@pytest.mark.parametrize("zone", ["Pacific/Auckland", "America/Los_Angeles"])
def test_the_latest_day_on_offer_is_accepted_and_shown_unchanged(cast, visit, item, zone):
    cast.admin.sets("link_max_days", 30)
    maya = open_dialog(visit, cast.member, item, timezone_id=zone)
    maya.button("New link with options").click()
    maya.page.get_by_label("Ends").select_option("date")
    day = maya.page.get_by_label("Last day").get_attribute("max")
    maya.page.get_by_label("Last day").fill(day)
    maya.button("Make link").click()

    ends = datetime.fromisoformat(f"{day}T23:59").replace(tzinfo=ZoneInfo(zone))
    expect(maya.page.get_by_role("dialog")).to_contain_text(re.compile(rf"Until {ends.day} \w+ {ends.year}, 23:59"))
    [link] = cast.member.api.get(f"/api/entities/{item.id}/links").json()["results"]
    assert datetime.fromisoformat(link["expiresAt"]) == ends
    assert ends - datetime.fromisoformat(link["createdAt"]) > timedelta(days=28, hours=22)
