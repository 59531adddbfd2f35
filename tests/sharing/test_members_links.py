"""A link under a chosen slug, which shows members the live view."""

import pytest
from django.db import ProgrammingError
from django.urls import reverse

from accounts.principal import HeldLink, Principal
from sharing.visits import listing
from tests.entities.test_saved_views import make_view, share
from tests.support import factories
from tests.support.cast import Api, refused
from tests.support.database import sql_as
from tests.support.mail import queued_mail

PAYLOAD = {"type": "deal", "filters": {"stage": "Won"}, "sort": "title"}
URL = "/api/views/slug/q3"


@pytest.fixture
def view(cast):
    cast.member.creates("A private", visibility="private", fields={"stage": "Won"})
    cast.editor.creates("B team", score=10, fields={"stage": "Won"})
    cast.editor.creates("C lost", fields={"stage": "Lost"})
    return make_view(cast.member, PAYLOAD)


def link(person, view, **options):
    return person.api.post(f"/api/views/{view['id']}/link", {"slug": "q3", **options})


def titles(person, **query):
    return [item["title"] for item in person.api.get(URL, **query).json()["items"]]


def test_each_member_sees_their_own_rows_as_they_are_now_even_with_outside_sharing_off(cast, view):
    cast.admin.sets("external_sharing", "off")
    made = link(cast.member, view).json()
    cast.editor.creates("D later", score=90, fields={"stage": "Won"})

    assert (made["slug"], made["isForMembers"], made["expiresAt"]) == ("q3", True, None)
    assert titles(cast.member) == ["A private", "B team", "D later"]
    assert titles(cast.member2) == ["B team", "D later"]
    assert cast.member2.api.get("/api/views/link/q3").json() == cast.member2.api.get(URL).json()
    page = cast.member2.pages.get("/share/q3").text
    assert ("D later" in page, "A private" in page) == (True, False)
    refused(Api().get(URL), 401)
    for outsider in (cast.guest, cast.stranger):
        refused(outsider.api.get(URL), 404)
    refused(cast.member.api.post(f"/api/share-tokens/{made['id']}/send", {"recipients": [cast.guest.email]}), 400)
    assert queued_mail(cast.guest.email) == []


def test_viewers_filter_for_themselves_and_editors_save(cast, view):
    link_id, lost = link(cast.member, view).json()["id"], {"state": "is.fields.stage=Lost"}

    assert titles(cast.member2, **{"is.fields.stage": "Lost"}) == ["C lost"]
    page = cast.member2.pages.get("/share/q3?adjusted=1&is.fields.stage=Lost").text
    assert ("C lost" in page, "B team" in page, ">Save</button>" in page) == (True, False, False)
    assert cast.member2.pages.post("/share/q3/view", lost).status_code == 403
    refused(cast.member2.api.patch(URL, {"payload": {}}), 403)
    assert titles(cast.member2) == ["B team"]

    assert cast.member.api.patch(f"/api/share-tokens/{link_id}", {"role": "editor"}).status_code == 200
    fetched = cast.member2.api.get(URL).json()
    assert cast.member2.pages.post("/share/q3/view", lost).status_code == 302
    assert titles(cast.member) == ["C lost"]
    refused(cast.member2.api.patch(URL, fetched), 409)
    refused(cast.viewer.api.patch(URL, {"payload": PAYLOAD}), 403)
    refused(cast.member2.api.patch(URL, {"payload": {**PAYLOAD, "form": True}}), 403)
    refused(cast.member2.api.patch(URL, {"payload": PAYLOAD, "title": " "}), 400, "title")
    assert titles(cast.member) == ["C lost"]
    assert cast.member2.api.patch(URL, {**cast.member2.api.get(URL).json(), "payload": PAYLOAD}).status_code == 200
    assert titles(cast.member2) == ["B team"]
    refused(cast.member2.api.get(f"/api/views/{view['id']}"), 404)


def test_an_outsiders_editor_link_does_not_change_the_payload(cast, view):
    token = cast.member.api.post(f"/api/views/{view['id']}/link", {"role": "editor"}).json()["token"]

    refused(cast.member2.api.patch(f"/api/share/{token}", {"payload": {}}), 403)
    assert cast.stranger.pages.post(f"/share/{token}/view", {"state": ""}).status_code == 403


def test_the_passcode_comes_after_sign_in(cast, view):
    link_id = link(cast.member, view, password="sesame").json()["id"]

    assert refused(Api().post(f"{URL}/auth", {"password": "sesame"}), 401)["code"] == "sign_in_required"
    assert refused(cast.member2.api.get(URL), 401)["code"] == "passcode_required"
    proof = {"X-Share-Proof": cast.member2.api.post(f"{URL}/auth", {"password": "sesame"}).json()["proof"]}
    assert cast.member2.api.send("GET", URL, **proof).status_code == 200
    refused(Api().send("GET", URL, **proof), 401)
    guest = Principal(link=HeldLink(link_id), tenant_id=cast.acme.id, user_id=cast.guest.id, limit=frozenset())
    assert sql_as(guest, "SELECT title FROM entities_entity") == []
    with pytest.raises(ProgrammingError, match="permission denied"):
        sql_as(cast.member.actor, "UPDATE entities_link SET is_for_members = false")


def test_who_may_make_one_and_under_which_slug(cast, view):
    share(cast, view, cast.member2, "editor")
    share(cast, view, cast.editor, "viewer")
    other = make_view(cast.admin)

    refused(link(cast.editor, view), 403)
    refused(link(cast.member, {"id": cast.member.creates().id}), 404)
    for slug in ("", "two words", "a/b", "süd", "x" * 101, None):
        refused(link(cast.member, view, slug=slug), 400, "slug")
    for option in ({"role": "owner"}, {"allowedEmails": ["client.example"]}, {"itemIds": []}):
        refused(link(cast.member, view, **option), 400, *option)
    link_id = link(cast.member2, view).json()["id"]
    refused(cast.member.api.patch(f"/api/share-tokens/{link_id}", {"agreement": "Sign"}), 400, "agreement")
    refused(link(cast.admin, other), 409, "slug")
    assert cast.admin.api.get(f"/api/views/{other['id']}").json()["visibility"] == "private"

    share(cast, view, cast.member2, "viewer")
    refused(cast.editor.api.get(URL), 404)
    cast.member.api.delete(f"/api/share-tokens/{link_id}")
    assert link(cast.admin, other).status_code == 201


def test_a_slug_in_another_organisation_does_not_stand_in_the_way(cast, view):
    theirs = make_view(cast.stranger, name="Globex view")
    token = cast.member.api.post(f"/api/views/{view['id']}/link").json()["token"]
    for slug in ("q3", token):
        link(cast.stranger, theirs, slug=slug)
    link(cast.member, view)
    link(cast.member, view, slug="only-acme")
    factories.MembershipFactory(tenant=cast.acme, user=cast.stranger.user, role_id="member")

    assert Api().get(f"/api/share/{token}").json()["title"] == "Won deals"
    assert [cast.stranger.api.get(URL, tenant=each).json()["title"] for each in ("globex", "acme")] == [
        "Globex view",
        "Won deals",
    ]
    page = cast.stranger.pages.get("/share/only-acme", follow=True)
    assert (page.redirect_chain, "B team" in page.text) == ([("/share/only-acme?tenant=acme", 302)], True)


def test_members_are_told_of_rows_past_the_limit(cast, view, monkeypatch):
    link(cast.member, view)
    monkeypatch.setattr(listing, "MOST_PINS", 1)

    assert [person.api.get(URL).json()["isCutShort"] for person in (cast.member, cast.member2)] == [True, False]


def test_its_download_holds_only_what_the_member_may_read(cast, view):
    link(cast.member, view)

    def sheet(person):
        return b"".join(person.pages.get("/share/q3/download").streaming_content).decode()

    assert ["A private" in sheet(person) for person in (cast.member2, cast.member)] == [False, True]


def test_its_owner_can_preview_it(cast, view):
    preview = cast.member.pages.get(f"/items/{view['id']}/preview/link/{link(cast.member, view).json()['id']}")

    assert ("B team" in preview.text, "<fieldset disabled>" in preview.text) == (True, True)


def test_a_form_opened_before_its_role_was_lowered_does_not_raise_it_again(cast, view):
    link_id = link(cast.member, view, role="editor").json()["id"]
    cast.member.api.patch(f"/api/share-tokens/{link_id}", {"role": "viewer"})

    stale = {"role": "editor", "shown_role": "editor", "password": "sesame"}
    cast.member.pages.post(reverse("dialog-members-link", args=[view["id"], link_id]), stale)

    [saved] = cast.member.api.get(f"/api/entities/{view['id']}/links").json()["results"]
    assert (saved["role"], saved["hasPassword"]) == ("viewer", True)
