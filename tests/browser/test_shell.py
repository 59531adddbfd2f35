"""The sidebar, the home page and lists, in a wide font and a narrow one."""

import pytest
from playwright.sync_api import expect

from entities.custom_pages.services import create_page
from sharing.access_requests.services import request_access
from sharing.approvals.services import ask_for_link
from sharing.shares.services import share_item
from tests.browser.visitor import PHONE, WIDE
from tests.conversations.support import Room
from tests.folders.support import document, folder
from tests.support import factories

pytestmark = pytest.mark.slow
FONTS = ("DejaVu Sans", "Liberation Sans")
TYPES = ("Opportunity", "Company", "Letter of intent", "Site visit", "Key person", "NDA", "Risk")


def use_font(page, font):
    page.evaluate("font => document.documentElement.style.setProperty('--font', font)", font)


def test_an_admin_with_much_to_do(cast, visit):
    adam, maya = cast.admin, cast.member
    for name in TYPES:
        factories.TypeFactory(tenant=cast.acme, slug=name.lower().replace(" ", "-"), name=name)
    for title in ("How we work", "Rate card", "Travel policy", "Onboarding"):
        create_page(actor=adam.actor, title=title)
    own = adam.creates("Fernhill carve-out", visibility="private")
    request_access(actor=cast.member2.actor, item_id=own.id, role="editor")
    ask_for_link(actor=maya.actor, item_id=maya.creates("Harbourline market study").id)
    room = folder(maya, "Project Falcon")
    for item_id in (room.id, document(maya, room, "Information memorandum.txt").id, Room(cast).id):
        share_item(actor=maya.actor, item_id=item_id, user_id=adam.id, role="viewer")
    for title in ("Northwind logistics: commercial due diligence, second phase", "Quay Street lease", "Mill Road"):
        maya.creates(title)
    adam.pages.get(own.get_absolute_url())
    admin = visit("/", adam)
    page, sidebar = admin.page, admin.page.get_by_role("navigation", name="Main")

    for font in FONTS:
        use_font(page, font)
        for entry in sidebar.locator("a:visible, summary").all():
            expect(entry).to_be_in_viewport(ratio=1)
        asking = sidebar.get_by_text("Requests for access")
        assert asking.evaluate("label => label.scrollWidth <= label.clientWidth"), font
        admin.check(f"home-{font}")
    for group in sidebar.locator("summary").all():
        group.click()
    page.get_by_role("region", name="Needs you").get_by_role("link", name="Marco Moretti asks to be editor").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Requests for access")
    expect(sidebar.get_by_role("link", name="Trash")).to_be_visible()
    for name in ("Share requests 1 pending", "Administration"):
        expect(sidebar.get_by_role("link", name=name)).to_be_in_viewport(ratio=1)
    admin.check("sidebar-unfolded")

    sidebar.get_by_text("4 more types").click()
    page.goto("/risk")
    expect(sidebar.get_by_role("link", name="Risks")).to_be_in_viewport()
    page.goto("/")
    expect(sidebar.get_by_role("link", name="Risks")).to_be_hidden()
    page.set_viewport_size(PHONE)
    admin.button("Navigation").click()
    expect(sidebar.get_by_role("link", name="Administration")).to_be_in_viewport(ratio=1)
    admin.check("sidebar-open")


def test_lists_give_the_title_the_width(cast, visit):
    maya, room = cast.member, folder(cast.member, "Project Falcon")
    folder(maya, "Legal and regulatory", room)
    document(maya, room, "Information memorandum, final draft.txt")
    record = maya.creates("Northwind logistics: commercial due diligence")
    for item in (room, record):
        maya.shares(item, cast.guest)
        maya.links(item)
    lists = {"records": "/deal", "documents": "/documents", "folder": f"/-/folder/{room.id}"}
    visitors = {name: visit(path, maya) for name, path in lists.items()}
    guest = visit("/", cast.guest)
    guest.check("home-of-a-guest")
    guest.page.get_by_role("region", name="Shared with you").get_by_role("link", name="See all").click()
    expect(guest.page.get_by_role("table").get_by_role("link")).to_have_count(2)

    for name, visitor in {**visitors, "shared": guest}.items():
        row = visitor.page.locator("tbody tr").last
        for font in FONTS:
            use_font(visitor.page, font)
            visitor.page.set_viewport_size(PHONE)
            assert row.get_by_role("link").bounding_box()["width"] > 280, (name, font)
            assert row.locator(".badge").bounding_box()["height"] < 30, (name, font)
            visitor.page.set_viewport_size(WIDE)
            assert row.locator(".owner").bounding_box()["height"] < 30, (name, font)
        use_font(visitor.page, FONTS[0])
        visitor.check(f"list-{name}")
