from datetime import datetime, timedelta

import pytest
import time_machine
from django.db import ProgrammingError
from django.utils import timezone

from tests.support import factories
from tests.support.cast import Api, refused, stored
from tests.support.concurrency import at_once
from tests.support.database import snapshot, sql_as
from tests.support.mail import queued_mail

ANN = "ann@client.example"


@pytest.fixture
def item(cast):
    return cast.member.creates("Zebra merger", visibility="private", fields={"stage": "Open", "notes": "Internal only"})


@pytest.fixture
def approval(cast):
    cast.admin.sets("external_sharing", {"deal": "approval"})


def ask(cast, item, **wanted):
    response = cast.member.api.post("/api/share-requests", {"entityId": item.id, **wanted})
    assert response.status_code == 201, response.content
    return f"/api/share-requests/{response.json()['id']}"


def links_of(cast, item):
    return cast.member.api.get(f"/api/entities/{item.id}/links").json()["results"]


def opens(link):
    return Api().get(f"/api/share/{link['token']}").status_code == 200


@pytest.mark.parametrize(("mode", "code"), [("approval", "approval_required"), ("off", "external_sharing_off")])
@pytest.mark.parametrize("handle", ["member", "owner"])
def test_every_way_out_is_closed(cast, mode, code, handle):
    item, api, team = cast[handle].creates(), cast[handle].api, factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.guest.user)
    cast.admin.sets("external_sharing", mode)
    url, before = f"/api/entities/{item.id}", snapshot()

    attempts = [
        api.post(f"{url}/links"),
        api.post(f"{url}/share-link"),
        api.patch(url, {"visibility": "public"}),
        api.post("/api/entities", {"type": "deal", "title": "Open", "visibility": "public"}),
        *(
            api.post(f"{url}/shares", {**who, "role": "viewer"})
            for who in ({"email": ANN}, {"userId": cast.guest.id}, {"teamId": team.id})
        ),
    ]

    assert {refused(response, 403)["code"] for response in attempts} == {code}
    assert snapshot() == before
    request_id = cast.guest.api.post(f"{url}/access-requests").json()["id"]
    refused(api.post(f"/api/access-requests/{request_id}/approve"), 403)
    assert api.post(f"{url}/shares", {"userId": cast.member2.id, "role": "viewer"}).status_code == 201


def test_off_suspends_the_ways_out_that_exist_for_that_type(cast, item):
    factories.TypeFactory(tenant=cast.acme, slug="note")
    note = cast.member.creates(type="note")
    for each in (item, note):
        cast.member.shares(each, cast.guest)
    link, public, note_link = cast.member.links(item), {"token": cast.member.publishes(item)}, cast.member.links(note)

    cast.admin.sets("external_sharing", {"deal": "off"})

    assert (opens(link), opens(public), cast.guest.can_read(item)) == (False, False, False)
    assert sql_as(cast.guest.actor, "SELECT id FROM entities_entity") == [(note.id,)]
    assert opens(note_link)
    refused(cast.member.api.post("/api/share-requests", {"entityId": item.id}), 403)
    cast.admin.sets("external_sharing", "allowed")
    assert (opens(link), opens(public), cast.guest.can_read(item)) == (True, True, True)


def test_approving_makes_the_link_and_mails_the_requester_and_recipients(cast, item, approval):
    url = ask(cast, item, message="For the board", recipients=[ANN], name="Board")
    assert {mail.to for mail in queued_mail()} == {cast.owner.email, cast.admin.email}
    assert (links_of(cast, item), stored(item).visibility) == ([], "private")
    assert cast.admin.api.get(url).json()["preview"]["fields"] == {"stage": "Open"}
    assert "Internal" not in cast.admin.pages.get(url.replace("/api", "/admin")).text
    assert '>1<span class="visually-hidden"> pending' in cast.admin.pages.get("/admin/share-requests/count").text
    refused(cast.member.api.post(f"{url}/approve"), 403)

    with time_machine.travel(timezone.now() + timedelta(minutes=10)):
        outcome = cast.admin.api.post(f"{url}/approve", {"message": "Fine"}).json()
        ends = datetime.fromisoformat(links_of(cast, item)[0]["expiresAt"])
        assert ends > timezone.now() + timedelta(days=7, minutes=-1)

    assert outcome["status"] == "approved"
    assert Api().get(f"/api/share/{outcome['link']['token']}").json()["sharedBy"] == "Maya Mehta"
    assert queued_mail(cast.member.email)[0].path == queued_mail(ANN)[0].path == f"/share/{outcome['link']['token']}"
    assert cast.admin.api.get(url).json()["preview"] is None
    assert not cast.admin.can_read(item)
    refused(cast.member.api.post(f"/api/entities/{item.id}/links"), 403)


def test_a_rejected_request_leaves_no_link_and_no_mail_to_the_outsider(cast, item, approval):
    url = ask(cast, item, recipients=[ANN], password="sesame")
    assert "sesame" not in str(snapshot()) + cast.admin.api.get(url).text

    assert cast.admin.api.post(f"{url}/reject", {"message": "Too early"}).json()["link"] is None

    assert (links_of(cast, item), queued_mail(ANN)) == ([], [])
    assert "Too early" in queued_mail(cast.member.email)[0].text
    refused(cast.owner.api.post(f"{url}/approve"), 409)
    by_status = {
        status: len(cast.admin.api.get("/api/share-requests", status=status).json()["results"])
        for status in ("pending", "rejected")
    }
    assert by_status == {"pending": 0, "rejected": 1}


@pytest.mark.parametrize("other", ["approve", "reject"])
def test_two_admins_at_once_give_one_outcome(cast, item, approval, other):
    url, one, two = ask(cast, item), cast.admin.api, cast.owner.api

    responses = at_once(lambda: one.post(f"{url}/approve"), lambda: two.post(f"{url}/{other}"))

    assert sorted(response.status_code for response in responses) == [200, 409]
    assert len(links_of(cast, item)) == (one.get(url).json()["status"] == "approved")
    assert len(queued_mail(cast.member.email)) == 1


def test_going_public_and_sharing_with_an_address_are_approved_too(cast, item, approval):
    as_guest = ask(cast, item, email=ANN, role="editor")
    assert cast.admin.api.get(as_guest).json()["preview"]["fields"]["notes"] == "Internal only"
    cast.admin.api.post(f"{as_guest}/approve")
    assert len(queued_mail(ANN)) == 1

    assert opens(cast.admin.api.post(f"{ask(cast, item, public=True)}/approve").json()["link"])
    assert stored(item).visibility == "public"
    refused(
        cast.member.api.post("/api/share-requests", {"entityId": item.id, "public": True, "password": "sesame"}),
        400,
        "password",
    )


@pytest.mark.parametrize("change", ["demoted", "private", "off", "withdrawn"])
def test_a_request_that_has_been_overtaken_cannot_be_approved(cast, approval, change):
    item = cast.member.creates(visibility="shared")
    url = ask(cast, item)
    {
        "demoted": lambda: cast.member.becomes("viewer"),
        "private": lambda: cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"}),
        "off": lambda: cast.admin.sets("external_sharing", "off"),
        "withdrawn": lambda: cast.member.api.delete(url),
    }[change]()

    refused(cast.admin.api.post(f"{url}/approve"), 403 if change == "off" else 409)
    assert "entities_link" not in {table for table, _ in snapshot()}


def test_a_later_edit_can_narrow_but_not_widen_in_the_api_or_in_sql(cast, item):
    link = cast.member.links(
        item, role="commenter", password="sesame", allowedEmails=[ANN, "bo@client.example"], allowDownload=False
    )
    cast.member.shares(item, cast.guest, "commenter")
    cast.admin.sets("external_sharing", "approval")
    url = f"/api/share-tokens/{link['id']}"

    for change, statement in [
        ({"expiresAt": None}, "expires_at = NULL"),
        ({"password": None}, "passcode_hash = ''"),
        ({"allowedEmails": []}, "allowed_emails = '{}'"),
        ({"allowedEmails": ["client.example"]}, "allowed_emails = '{@client.example}'"),
        ({"allowDownload": True}, "allow_download = true"),
        ({"role": "editor"}, "role = 'editor'"),
        ({"role": "viewer"}, "role = 'viewer'"),
    ]:
        refused(cast.member.api.patch(url, change), 403)
        with pytest.raises(ProgrammingError, match="needs approval"):
            sql_as(cast.member.actor, f"UPDATE entities_link SET {statement}")
    shares = f"/api/entities/{item.id}/shares"
    refused(cast.member.api.post(shares, {"userId": cast.guest.id, "role": "editor"}), 403)

    assert (
        cast.member.api.patch(url, {"allowedEmails": [ANN], "password": "another", "name": "Tighter"}).status_code
        == 200
    )
    assert cast.member.api.post(shares, {"userId": cast.guest.id, "role": "viewer"}).status_code == 201


def test_the_requester_cannot_approve_in_sql(cast, item, approval):
    ask(cast, item)
    for change in ("status = 'approved'", "status = 'withdrawn', is_being_fulfilled = true"):
        with pytest.raises(ProgrammingError, match="row-level security"):
            sql_as(cast.member.actor, f"UPDATE sharing_sharerequest SET {change}")


def test_removing_a_guest_withdraws_what_was_asked_for_them(cast, item):
    cast.member.shares(item, cast.guest)
    cast.admin.sets("external_sharing", "approval")
    url = ask(cast, item, userId=cast.guest.id, role="editor")

    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": cast.guest.id})

    refused(cast.admin.api.post(f"{url}/approve"), 409)
    assert not cast.guest.can_read(item)
