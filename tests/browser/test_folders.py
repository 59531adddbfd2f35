from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from latchkey.samples.proposal import proposal_pdf
from tests.browser.test_documents import file
from tests.documents.support import run_jobs
from tests.folders.support import Deal, document, folder

pytestmark = pytest.mark.slow

TERMS = "1. You will use this only to weigh an offer.\n2. You will tell nobody that the company is for sale."


def make_link(owner, name):
    page = owner.page
    owner.button("Share").click()
    owner.button("New link with options").click()
    page.get_by_text("More options").click()
    page.get_by_label("Name", exact=True).locator("visible=true").fill(name)
    page.get_by_label("Ask visitors to accept").check()
    page.get_by_label("Its words").fill(TERMS)
    page.get_by_label("Take files from visitors").check()
    owner.button("Make link").click()
    address = page.locator("[data-copy*='/share/']").first.get_attribute("data-copy")
    page.keyboard.press("Escape")
    return address


def new_folder(owner, name):
    owner.button("New folder").click()
    owner.page.get_by_label("Name", exact=True).locator("visible=true").fill(name)
    owner.button("Create").click()
    expect(owner.page.get_by_role("heading", level=1)).to_have_text(name)
    owner.page.wait_for_load_state()


def test_two_bidders_each_accept_see_their_part_and_learn_nothing_of_the_other(cast, visit):
    deal = folder(cast.member, "Project Falcon")
    maya, addresses = visit(deal.url, cast.member), {}
    for name in ("Northwind", "Osprey"):
        maya.page.goto(deal.url)
        new_folder(maya, f"Room for {name}")
        maya.page.get_by_label("Choose files").set_input_files(file(f"Answers for {name}.md", b"The fleet is young."))
        expect(maya.page.get_by_role("table")).to_contain_text("Answers")
        addresses[name] = make_link(maya, name)
        expect(maya.page.get_by_role("link", name="Visitors")).to_be_visible()
    room = SimpleNamespace(**cast.member.api.get("/api/entities", parentId=deal.id, q="Osprey").json()["results"][0])
    cast.member.api.patch(f"/api/entities/{room.id}", {"description": "Offers are due on **28 February**."})
    document(cast.member, folder(cast.member, "Company", room), "Information memorandum.pdf", proposal_pdf())

    for name, other in (("Northwind", "Osprey"), ("Osprey", "Northwind")):
        bidder = visit(addresses[name])
        page, received, is_last = bidder.page, [], name == "Osprey"
        expect(page.get_by_text("You will tell nobody")).to_be_visible()
        assert name not in page.content()
        is_last and bidder.check("room-agreement")
        page.get_by_label("Your full name").fill(f"Counsel to {name}")
        bidder.button("Accept and continue").click()
        expect(page.get_by_role("heading", level=1)).to_have_text(f"Room for {name}")
        page.wait_for_load_state()
        page.get_by_label("Choose files").set_input_files(file(f"Offer by {name}.txt", b"We offer a fair price."))
        expect(page.get_by_role("list", name="Uploads")).to_contain_text("Uploaded")
        is_last and bidder.check("room")
        run_jobs()
        received.append(page.content())
        page.get_by_role("searchbox").fill("fleet")
        bidder.press("Enter")
        expect(page.locator("mark")).to_have_text(["fleet"])
        is_last and bidder.check("room-search")
        received.append(page.content())
        page.get_by_role("link", name="Answers for").click()
        expect(page.get_by_text("The fleet is young.")).to_be_visible()
        assert not [word for word in (other, "Project Falcon") if word in "".join(received) + page.content()]
    page.goto(addresses[name])
    page.get_by_role("link", name="Information memorandum").click()
    expect(page.get_by_text("Warehouse network review").first).to_be_attached()
    bidder.check("room-document")

    maya.page.reload()
    expect(maya.page.get_by_role("row", name="Offer by Osprey")).to_contain_text("Held back from outsiders")
    maya.check("folder")
    maya.page.get_by_role("link", name="Visitors").click()
    expect(maya.page.get_by_role("columnheader", name="Counsel to Osprey")).to_be_visible()
    maya.check("room-visitors")


def test_items_are_moved_by_dragging_and_by_the_dialog(cast, visit):
    deal = Deal(cast.member)
    cast.member.shares(deal.legal, cast.guest)
    maya = visit(deal.room.url, cast.member)
    page = maya.page
    page.wait_for_load_state()
    page.get_by_role("row", name="Teaser").drag_to(page.get_by_role("row", name="Legal"))
    expect(page.get_by_role("dialog")).to_contain_text("Gus Grant (Guest) will be able to read it.")
    maya.check("move-confirm")
    maya.button("Move").click()
    expect(page.get_by_text("Moved 1 item.")).to_be_visible()

    page.goto(deal.teaser.url)
    expect(page.get_by_role("navigation", name="Folders above").get_by_role("link")).to_contain_text(
        ["Falcon", "Legal"]
    )
    maya.button("Share").click()
    expect(page.get_by_role("region", name="Inherited access")).to_contain_text("Gus Grant")
    page.get_by_role("switch", name="Inherit access").scroll_into_view_if_needed()
    maya.check("inherited-access")

    page.goto(deal.legal.url)
    page.get_by_label("Select Teaser").check()
    maya.button("Move…").click()
    maya.button("Falcon").click()
    expect(maya.button("Legal")).to_be_visible()
    maya.check("move-dialog")
    maya.button("Move here").click()
    expect(page.get_by_role("dialog")).to_contain_text("Gus Grant (Guest) will lose it.")
    maya.button("Move").click()
    expect(page.get_by_role("link", name="Teaser")).to_have_count(0)


def test_a_directory_is_uploaded_as_a_tree_and_a_record_takes_an_attachment(cast, visit, tmp_path):
    for path in ("Data room/Finance/Budget.csv", "Data room/Finance/Tax/Return.txt", "Data room/Read me.txt"):
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text("Sample")
    maya = visit("/documents", cast.member)
    page = maya.page
    page.wait_for_load_state()
    page.get_by_label("Upload a folder").set_input_files(tmp_path / "Data room")
    expect(page.get_by_role("table").get_by_role("link")).to_have_text(["Data room"])
    for name, inside in (("Data room", ["Finance", "Read me"]), ("Finance", ["Tax", "Budget"])):
        page.get_by_role("table").get_by_role("link", name=name).click()
        expect(page.get_by_role("table").get_by_role("link")).to_have_text(inside)

    page.goto(cast.member.creates().get_absolute_url())
    maya.button("Add attachments").click()
    page.get_by_label("Attach files").set_input_files(file("Contract.txt", b"Signed"))
    expect(page.get_by_role("region", name="Attachments").get_by_role("table")).to_contain_text("Contract")
    page.get_by_role("heading", name="Attachments").scroll_into_view_if_needed()
    maya.check("attachments")
