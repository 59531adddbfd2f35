import pytest
from playwright.sync_api import expect

from tests.browser.test_share_dialog import status
from tests.entities.test_saved_views import make_view
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

pytestmark = pytest.mark.slow
PAYLOAD = {"type": "deal", "sort": "title", "columns": ["stage", "value", "score"]}


@pytest.fixture
def view(cast):
    for title, stage, score in (
        ("Harbourline study", "Won", 80),
        ("Fernhill audit", "Won", 95),
        ("Kōyō launch", "Lost", 40),
    ):
        cast.member.creates(title, score=score, fields={"stage": stage, "value": score * 1500})
    return make_view(cast.member, PAYLOAD, "Q3 pipeline")


def test_a_colleague_unlocks_a_members_link_filters_it_and_saves(cast, view, visit):
    for person in (cast.owner, cast.admin, cast.editor, cast.viewer, cast.guest):
        cast.member.api.post(f"/api/views/{view['id']}/share", {"userId": person.id})
    maya = visit(view["url"], cast.member)
    maya.button("More actions").click()
    maya.page.get_by_role("menuitem", name="Rename or describe").click()
    maya.page.get_by_label("Only owners can rename it").check()
    maya.page.get_by_role("textbox", name="Description").fill("What we review each Monday.")
    maya.check("view-rename")
    maya.button("Save changes").click()
    expect(maya.page.locator(".prose")).to_have_text("What we review each Monday.")

    maya.button("Share").click()
    maya.button("New link for members").click()
    expect(maya.page.get_by_label("Address", exact=True)).to_have_value("q3-pipeline")
    maya.page.get_by_label("Access", exact=True).select_option("editor")
    maya.page.get_by_label("Passcode").fill("sesame")
    maya.check("members-link-form")
    maya.button("Make link").click()
    expect(status(maya)).to_contain_text("It works for colleagues")
    maya.check("members-link-made")
    assert maya.page.locator("#share-dialog .main").evaluate("main => main.scrollHeight <= main.clientHeight")
    maya.button("Actions: /q3-pipeline").click()
    maya.page.get_by_role("menuitem", name="Edit").click()
    maya.button("Save").click()
    expect(status(maya)).to_have_text("Link saved.")

    marco = visit("/share/q3-pipeline", cast.member2)
    marco.page.get_by_label("Passcode").fill("sesame")
    marco.press("Enter")
    expect(marco.page.get_by_role("table")).to_be_visible()
    marco.button("Filters and columns").click()
    marco.page.get_by_label("Stage contains").fill("won")
    marco.button("Apply").click()
    expect(marco.page.locator("tbody .lead a")).to_have_text(["Fernhill audit", "Harbourline study"])
    marco.check("members-link-page")
    marco.button("Save").click()
    expect(marco.page.locator("#toast")).to_have_text("View saved.")
    saved = cast.member.api.get(f"/api/views/{view['id']}").json()
    assert (saved["payload"]["filters"], saved["nameLocked"]) == ({"fields.stage": {"has": "won"}}, True)


def test_a_client_sorts_and_filters_a_list_that_its_maker_then_updates(cast, view, visit):
    link = cast.member.api.post(f"/api/views/{view['id']}/link").json()
    client = visit(f"/share/{link['token']}")
    titles = client.page.locator("tbody a")
    client.page.get_by_role("link", name="Score").click()
    expect(titles).to_have_text(["Kōyō launch", "Harbourline study", "Fernhill audit"])
    client.check("pinned-list")
    client.page.get_by_text("Filter by column").click()
    client.page.get_by_label("Stage contains").fill("won")
    client.button("Apply").click()
    expect(titles).to_have_text(["Harbourline study", "Fernhill audit"])
    client.check("pinned-list-filtered")

    cast.member.creates("Tidewater review", score=99, fields={"stage": "Won"})
    cast.editor.creates("Marlow refinancing", fields={"stage": "Won"})
    maya = visit(view["url"], cast.member)
    maya.button("Share").click()
    maya.button(f"Actions: {link['name']}").click()
    maya.page.get_by_role("menuitem", name="Update the list").click()
    maya.page.get_by_role("dialog").get_by_role("checkbox", name="Fernhill audit").uncheck()
    maya.check("update-list")
    maya.button("Update list").click()
    expect(status(maya)).to_contain_text("1 added, 1 removed")
    client.page.reload()
    expect(titles).to_have_text(["Harbourline study", "Tidewater review"])

    maya.button(f"Actions: {link['name']}").click()
    maya.page.get_by_role("menuitem", name="Update the list").click()
    maya.button("Ask an admin to allow 1 of them").click()
    maya.button("Request").click()
    expect(maya.page.get_by_role("dialog")).to_contain_text("A new list for")
    maya.check("update-list-waiting")


def test_an_admin_invites_a_guest_to_a_colleagues_form(cast, visit):
    form = make_view(cast.member, {**PAYLOAD, "form": True}, "Project intake")
    description = "Tell us about **your project**, and we will call you within two working days."
    cast.member.api.put(f"/api/views/{form['id']}", {"visibility": "tenant", "description": description})
    adam = visit(form["url"], cast.admin)
    adam.button("More actions").click()
    adam.page.get_by_role("menuitem", name="Invite a guest").click()
    adam.page.get_by_label("E-mail address").fill("ann@client.example")
    adam.check("form-invite")
    adam.button("Send invitation").click()
    expect(adam.page.locator("#toast")).to_contain_text("Invitation sent")

    ann = visit(queued_mail("ann@client.example")[0].path)
    expect(ann.page.get_by_role("heading")).to_have_text("You've been invited to complete Project intake")
    ann.check("form-invitation")
    ann.page.get_by_label("Your name").fill("Ann Archer")
    ann.page.get_by_label("Password").fill(PASSWORD)
    ann.button("Create account").click()
    expect(ann.page.get_by_label("Title")).to_be_visible()
    ann.check("form-invited")
