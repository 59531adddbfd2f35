from types import SimpleNamespace

import pytest
from django.db import DatabaseError

from tests.support.cast import refused
from tests.support.database import sql_as
from tests.support.mail import queued_mail


@pytest.fixture
def proposal(cast, room):
    cast.member.shares(SimpleNamespace(id=room.id), cast.member2)
    asked = cast.member2.api.post("/api/share-requests", {"conversationId": room.id, "message": "For the landlord"})
    assert (asked.status_code, asked.json()["isProposal"]) == (201, True)
    return f"/api/share-requests/{asked.json()['id']}"


def listed(person):
    return person.api.get("/api/share-requests", status="pending").json()["results"]


def test_admins_learn_nothing_until_the_owner_agrees_and_then_the_reader_gets_the_link(cast, anonymous, proposal):
    assert (listed(cast.admin), queued_mail(cast.admin.email)) == ([], [])
    assert sql_as(cast.admin.actor, "SELECT 1 FROM sharing_sharerequest") == []
    refused(cast.admin.api.get(proposal), 404)
    refused(cast.admin.api.post(f"{proposal}/approve"), 404)
    refused(cast.member2.api.post(f"{proposal}/approve"), 403)
    assert "For the landlord" in queued_mail(cast.member.email)[-1].text
    assert "For the landlord" in cast.member.pages.get("/requests").text

    assert cast.member.api.post(f"{proposal}/approve").json()["link"] is None
    [request] = listed(cast.admin)
    assert (request["requesterName"], request["message"]) == ("Maya Mehta", "For the landlord")
    cast.admin.api.post(f"/api/share-requests/{request['id']}/approve")
    assert anonymous.get(f"/api{queued_mail(cast.member2.email)[-1].path}").json()["title"] == "Lease"


def test_the_owner_declines_and_nothing_goes_further(cast, proposal):
    assert cast.member.api.post(f"{proposal}/reject", {"message": "Too soon"}).json()["status"] == "rejected"
    assert "Too soon" in queued_mail(cast.member2.email)[-1].text
    refused(cast.member.api.post(f"{proposal}/approve"), 409)
    assert cast.admin.api.get("/api/share-requests").json()["results"] == []


def test_the_reader_can_withdraw_it_and_not_agree_to_it(cast, proposal):
    with pytest.raises(DatabaseError):
        sql_as(cast.member2.actor, "UPDATE sharing_sharerequest SET status = 'approved'")
    assert cast.member2.api.delete(proposal).status_code == 204
    assert listed(cast.member) == []


def test_a_guest_cannot_ask_and_nor_can_a_records_reader(cast, room):
    cast.owner.sets("external_sharing", "allowed")
    cast.member.shares(SimpleNamespace(id=room.id), cast.guest)
    refused(cast.guest.api.post("/api/share-requests", {"entityId": room.id}), 403)
    refused(cast.member2.api.post("/api/share-requests", {"entityId": cast.member.creates().id}), 403)


def test_agreeing_mails_no_link_to_a_reader_who_was_removed_since(cast, room, proposal):
    cast.owner.sets("external_sharing", "allowed")
    cast.member.api.delete(f"/api/entities/{room.id}/shares", {"userId": cast.member2.id})
    refused(cast.member.api.post(f"{proposal}/approve"), 409)
    assert cast.member.api.post(f"{proposal}/reject").status_code == 200


def test_the_owners_reply_reaches_the_reader(cast, proposal):
    cast.member.api.post(f"{proposal}/approve", {"message": "Until Friday"})
    assert cast.member2.api.get(proposal).json()["reply"] == "Until Friday"
    assert "Until Friday" in queued_mail(cast.member2.email)[-1].text
