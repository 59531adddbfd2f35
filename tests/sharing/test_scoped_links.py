from datetime import datetime, timedelta

import pytest
import time_machine
from django.db import connection, transaction
from django.utils import timezone

from accounts.principal import acting_as
from core.errors import NotFound
from entities.access.opens import note_open
from entities.access.selectors import open_item
from sharing.visits.door import Door, LinkGone
from sharing.visits.visiting import enter
from tests.support import factories
from tests.support.cast import Api, Person, refused, stored
from tests.support.concurrency import at_once
from tests.support.database import snapshot
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private", fields={"stage": "Proposal", "notes": "Internal only"})


def status(link, api=None):
    return (api or Api()).get(f"/api/share/{link['token']}").status_code


def listed(person, item):
    return {row["id"]: row for row in person.api.get(f"/api/entities/{item.id}/links").json()["results"]}


def test_a_link_lasts_a_week_and_makes_a_private_item_shared(cast, item):
    link = cast.member.links(item)
    ends = datetime.fromisoformat(link["expiresAt"])

    assert ends - datetime.fromisoformat(link["createdAt"]) == timedelta(days=7)
    assert (stored(item).visibility, link["role"], link["status"]) == ("shared", "viewer", "live")
    assert not cast.member2.can_read(item)
    assert "1 link</span>" in cast.member.pages.get(f"/deal/{item.id}").text
    with time_machine.travel(ends - timedelta(microseconds=1), tick=False):
        assert status(link) == 200
    with time_machine.travel(ends, tick=False):
        assert Api().get(f"/api/share/{link['token']}").json() == Api().get("/api/share/unknown").json()


def test_rotating_and_revoking_touch_that_link_alone(cast, item):
    one, other = cast.member.links(item, expiresAt=None), cast.member.links(item)

    rotated = cast.member.api.post(f"/api/share-tokens/{one['id']}/rotate").json()
    assert (status(one), status(rotated), rotated["expiresAt"]) == (404, 200, None)

    assert cast.member.api.delete(f"/api/share-tokens/{one['id']}").status_code == 204
    assert (status(rotated), status(other)) == (404, 200)
    refused(cast.member.api.post(f"/api/share-tokens/{one['id']}/rotate"), 404)

    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})
    assert status(other) == 404


def test_bad_options_name_the_field_and_change_nothing(cast, item):
    before = snapshot()
    for field, value in [
        ("role", "owner"),
        ("expiresAt", "2001-01-01T00:00:00Z"),
        ("password", "abc"),
        ("name", "x" * 101),
        ("allowedEmails", ["not a domain"]),
        ("allowedEmails", ["@"]),
        ("allowDownload", "no"),
        ("recipients", ["a@example.com\nBcc: b@example.com"]),
        ("recipients", [f"{n}@example.com" for n in range(21)]),
    ]:
        refused(cast.member.api.post(f"/api/entities/{item.id}/links", {field: value}), 400, field)
    mismatch = {"allowedEmails": ["a.example"], "recipients": ["x@b.example"]}
    refused(cast.member.api.post(f"/api/entities/{item.id}/links", mismatch), 400, "recipients")
    assert snapshot() == before


def test_an_editor_link_needs_sign_in_edits_public_parts_only_and_is_no_share(cast, item):
    link, visitor = cast.member.links(item, role="editor"), cast.stranger.api
    url = f"/api/share/{link['token']}"
    assert refused(Api().get(url), 401)["code"] == "sign_in_required"

    version = visitor.get(url).json()["version"]
    changed = visitor.patch(url, {"title": "Renamed", "fields": {"stage": "Won"}, "version": version}).json()

    assert (changed["title"], changed["fields"]) == ("Renamed", {"stage": "Won"})
    refused(visitor.patch(url, {"title": "Stale", "version": version}), 409)
    assert refused(visitor.patch(url, {"fields": {"notes": "x"}}), 400)["fields"] == {
        "fields.notes": ["This link has no such field."]
    }
    assert stored(item).fields == {"stage": "Won", "notes": "Internal only"}
    assert "Hana Hayashi</strong> edited" in cast.member.pages.get(f"/deal/{item.id}").text
    assert "notes" not in cast.stranger.pages.get(f"/share/{link['token']}/edit").text.lower()
    assert status(link, cast.member2.api) == 200
    assert not cast.member2.can_read(item)


@pytest.mark.parametrize("role", ["viewer", "commenter"])
def test_a_lower_link_does_not_edit_even_for_the_owner(cast, item, role):
    link = cast.member.links(item, role=role)
    refused(cast.member.api.patch(f"/api/share/{link['token']}", {"title": "No"}), 403)
    assert cast.member.pages.post(f"/share/{link['token']}/edit", {"title": "No"}).status_code == 403


def test_with_downloads_off_the_export_is_refused_and_viewing_works(cast, item, client):
    link = cast.member.links(item)
    urls = [f"/share/{link['token']}/download", f"/api/share/{link['token']}/export"]
    for response in map(client.get, urls):
        assert ("Proposal" in response.text, "Internal" in response.text) == (True, False)

    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {**link, "allowDownload": False})

    assert [client.get(url).status_code for url in urls] == [403, 403]
    assert "Download" not in client.get(link["url"]).text
    assert status(link) == 200


def test_the_owner_sees_opens_and_downloads_and_only_proven_visitors(cast, item, client):
    open_link, signed = cast.member.links(item), cast.member.links(item, role="commenter")
    client.get(open_link["url"])
    client.head(open_link["url"])
    client.get(f"{open_link['url']}/download")
    status(open_link, cast.member2.api)
    status(signed, cast.stranger.api)
    status(signed)

    rows = listed(cast.member, item)

    assert [rows[open_link["id"]][key] for key in ("opens", "downloads", "visitors")] == [2, 1, []]
    assert rows[open_link["id"]]["lastOpenedAt"]
    assert [(each["email"], each["opens"]) for each in rows[signed["id"]]["visitors"]] == [(cast.stranger.email, 1)]


def test_one_reader_does_not_wait_for_another(cast, item):
    link = cast.member.links(item)

    def read_without_waiting():
        with transaction.atomic():
            connection.cursor().execute("SET LOCAL lock_timeout = '1ms'")
            return status(link)

    with transaction.atomic():
        enter(Door.at(link["token"])).count("open")
        assert at_once(read_without_waiting) == [200]


def test_an_editors_link_stops_with_their_access_and_the_owner_can_revoke_or_adopt_it(cast, item):
    cast.member.api.patch(f"/api/entities/{item.id}", {"editorsCanShare": True})
    cast.member.shares(item, cast.member2, "editor")
    kept, dropped = cast.member2.links(item), cast.member2.links(item)

    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": cast.member2.id})

    assert (status(kept), listed(cast.member, item)[kept["id"]]["status"]) == (404, "suspended")
    assert "is suspended" in cast.member.pages.get(f"/deal/{item.id}").text
    assert cast.member.api.delete(f"/api/share-tokens/{dropped['id']}").status_code == 204
    assert cast.member.api.post(f"/api/share-tokens/{kept['id']}/adopt").json()["status"] == "live"
    assert (status(kept), status(dropped)) == (200, 404)


def test_an_editor_who_widens_an_owners_link_becomes_its_maker(cast, item):
    cast.member.api.patch(f"/api/entities/{item.id}", {"editorsCanShare": True})
    cast.member.shares(item, cast.member2, "editor")
    url = f"/api/share-tokens/{cast.member.links(item)['id']}"

    assert cast.member2.api.patch(url, {"name": "Tidied"}).json()["makerId"] == str(cast.member.id)
    assert cast.member2.api.patch(url, {"expiresAt": None}).json()["makerId"] == str(cast.member2.id)


def test_an_admin_adopts_and_revokes_without_seeing_the_item_or_the_token(cast, item):
    cast.member.shares(item, cast.member2, "owner")
    link = cast.member2.links(item)
    url = f"/api/share-tokens/{link['id']}"
    cast.admin.api.delete(f"/api/members/{cast.member2.id}")
    assert status(link) == 404

    refused(cast.admin.api.get(url), 404)
    refused(cast.stranger.api.post(f"{url}/adopt"), 404)
    assert cast.admin.api.post(f"{url}/adopt").json() == {"id": link["id"], "status": "live"}
    assert status(link) == 200
    assert cast.admin.api.delete(url).status_code == 204
    assert status(link) == 404


def test_an_admin_who_revokes_a_public_link_closes_the_item_again(cast, item):
    link = cast.member.api.post(f"/api/entities/{item.id}/share-link").json()
    cast.admin.api.delete(f"/api/share-tokens/{link['id']}")
    assert (status(link), stored(item).visibility, cast.admin.can_read(item)) == (404, "private", False)


def test_an_admin_who_revokes_a_public_link_ends_no_share_made_meanwhile(cast, item):
    link = cast.member.api.post(f"/api/entities/{item.id}/share-link").json()
    cast.member.shares(item, cast.member2)
    cast.admin.api.delete(f"/api/share-tokens/{link['id']}")
    assert (stored(item).visibility, cast.member2.can_read(item)) == ("shared", True)


def test_a_required_passcode_also_stops_links_that_lack_one(cast, item):
    old, public = cast.member.links(item), {"token": cast.member.publishes(item)}
    cast.admin.sets("link_passcode_required", True)

    assert (status(old), status(public)) == (404, 404)
    refused(cast.member.api.post(f"/api/entities/{item.id}/links"), 400, "password")
    refused(cast.member.api.post("/api/entities", {"type": "deal", "title": "Open", "visibility": "public"}), 403)
    cast.member.api.patch(f"/api/share-tokens/{old['id']}", {"password": "sesame"})
    assert status(old) == 401
    refused(cast.member.api.patch(f"/api/share-tokens/{old['id']}", {"password": None}), 400, "password")


def test_a_cap_on_lifetime_holds_for_new_edited_and_older_links(cast, item):
    endless = cast.member.links(item, expiresAt=None)
    cast.admin.sets("link_max_days", 3)
    link, too_late = cast.member.links(item), (timezone.now() + timedelta(days=3, minutes=1)).isoformat()

    assert datetime.fromisoformat(link["expiresAt"]) - datetime.fromisoformat(link["createdAt"]) == timedelta(days=3)
    for end in (None, too_late):
        refused(cast.member.api.post(f"/api/entities/{item.id}/links", {"expiresAt": end}), 400, "expiresAt")
        refused(cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"expiresAt": end}), 400, "expiresAt")
    assert status(endless) == 200
    with time_machine.travel(too_late):
        assert status(endless) == 404


def test_a_mailed_link_says_who_what_how_and_until_when(cast, item):
    link = cast.member.links(
        item, recipients=["Ann@Client.example"], password="sesame", expiresAt="2040-03-01T12:00:00Z"
    )
    cast.member.api.post(
        f"/api/share-tokens/{link['id']}/send", {"recipients": ["bo@client.example"], "message": "<b>Hi</b>"}
    )

    first, second = queued_mail()

    assert (first.to, first.path) == ("ann@client.example", f"/share/{link['token']}")
    assert all(part in first.text for part in ("Maya Mehta", "Acme deal", "No sign-in", "passcode", "1 March 2040"))
    assert "sesame" not in first.text + first.html
    assert "&lt;b&gt;Hi" in second.html


def test_a_guest_reviewer_reads_one_workspace_and_downloads_only_if_allowed(cast):
    workspace, other = (factories.WorkspaceFactory(tenant=cast.acme) for _ in range(2))
    inside, outside = (cast.member.creates(workspace_id=each.id) for each in (workspace, other))
    restricted = cast.member.creates(workspace_id=workspace.id, visibility="private")
    reviewer = Person(cast.acme, "reviewer@client.example", "Rae Reviewer", "guest")
    ends = timezone.now() + timedelta(minutes=5)
    place = f"/api/workspaces/{workspace.id}/members/{reviewer.id}"
    cast.admin.api.put(place, {"role": "viewer", "allowDownload": False, "expiresAt": ends.isoformat()})

    assert [reviewer.can_read(each) for each in (inside, outside, restricted)] == [True, False, False]
    assert [row["id"] for row in reviewer.api.get("/api/workspaces").json()["results"]] == [str(workspace.id)]
    refused(reviewer.api.patch(f"/api/entities/{inside.id}", {"score": 1}), 403)
    refused(reviewer.api.get("/api/users/search", q="a"), 403)
    refused(reviewer.api.get(f"/api/entities/{inside.id}/export"), 403)
    page = reviewer.pages.get(f"/deal/{inside.id}").text
    assert not [text for text in ("Download", "switch organisation", other.name) if text in page]

    cast.admin.api.put(place, {"role": "viewer", "allowDownload": True})
    assert reviewer.api.get(f"/api/entities/{inside.id}/export").status_code == 200
    with time_machine.travel(ends):
        assert not reviewer.can_read(inside)


def test_an_editor_who_sets_the_passcode_of_an_owners_link_loses_it_with_their_access(cast, item):
    cast.member.api.patch(f"/api/entities/{item.id}", {"editorsCanShare": True})
    cast.member.shares(item, cast.member2, "editor")
    link = cast.member.links(item, password="sesame")
    cast.member2.api.patch(f"/api/share-tokens/{link['id']}", {"password": "my own"})
    cast.member.shares(item, cast.member2, "viewer")
    assert status(link) == 404


def test_a_viewer_of_the_tenant_is_read_only_through_an_editor_link_too(cast, item):
    link = cast.member.links(item, role="editor")
    assert status(link, cast.viewer.api) == 200
    refused(cast.viewer.api.patch(f"/api/share/{link['token']}", {"title": "No"}), 403)


def test_access_that_ends_between_reading_and_noting_the_visit_is_the_usual_404(cast):
    item = cast.member.creates(visibility="shared")
    link, share = cast.member.links(item), cast.member.shares(item, cast.guest)
    visit, guest = enter(Door.at(link["token"])), cast.guest.actor
    with acting_as(guest):
        access = open_item(guest, item.id)

    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    cast.member.api.delete(f"/api/entities/{item.id}/shares/{share.id}")

    with pytest.raises(LinkGone):
        visit.count("open")
    with acting_as(guest), pytest.raises(NotFound):
        note_open(guest, access)
