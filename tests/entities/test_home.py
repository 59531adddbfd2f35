"""The home page, and the list of what was shared with a person."""

import re

import pytest
from django.utils import timezone

from entities.models import Link
from sharing.access_requests.services import request_access
from sharing.approvals.proposals import propose
from sharing.approvals.services import ask_for_link
from sharing.shares.services import share_item
from tests.conversations.support import Room
from tests.folders.support import document, folder
from tests.support import factories
from tests.support.database import as_operator


def home(person):
    context = person.pages.get("/").context
    return {
        "needs": [need.title for group in context["needs"] for need in group.shown],
        "shares": [share.access.item.title for share in context["shares"]],
        **{name: [access.item.title for access in context[name]] for name in ("opened", "updated")},
    }


def shared(person, **query):
    return [row.access.item.title for row in person.pages.get("/-/shared", query).context["rows"]]


def give(owner, item_id, person):
    share_item(actor=owner.actor, item_id=item_id, user_id=person.id, role="viewer")


def test_a_guest_finds_every_kind_that_was_shared_however_many_records_follow(cast):
    maya, room = cast.member, folder(cast.member, "Falcon")
    document(maya, room, "Teaser.txt")
    cast.owner.sets("external_sharing", "allowed")
    contract = document(maya, folder(maya, "Not theirs"), "Contract.txt")
    view = maya.api.post("/api/views", {"name": "Pipeline", "payload": {"type": "deal"}}).json()
    for item_id in (room.id, contract.id, view["id"], Room(cast).id):
        give(maya, item_id, cast.guest)
    for number in range(6):
        maya.shares(maya.creates(f"Deal {number}"), cast.guest)

    page = home(cast.guest)

    assert page["shares"] == ["Deal 5", "Deal 4", "Deal 3", "Deal 2", "Lease", "Pipeline", "Contract", "Falcon"]
    assert "Teaser" in page["updated"] and "Not theirs" not in cast.guest.pages.get("/").text
    assert sorted(shared(cast.guest)) == sorted([*page["shares"], "Deal 0", "Deal 1"])
    assert [shared(cast.guest, kind=kind) for kind in ("-folder", "document")] == [["Falcon"], ["Contract"]]
    assert len(shared(cast.guest, kind="record")) == 6
    assert "Must be one of: record, " in cast.guest.pages.get("/-/shared?kind=other").text


def test_an_old_item_that_is_shared_today_comes_first_and_goes_with_its_share(cast):
    maya, marco, team = cast.member, cast.member2, factories.TeamFactory(tenant=cast.acme)
    for person in (maya, marco):
        factories.TeamMemberFactory(team=team, user=person.user)
    old, new = (maya.creates(title, visibility="private") for title in ("Old", "New"))
    share_item(actor=maya.actor, item_id=new.id, team_id=team.id, role="viewer")
    maya.shares(new, marco)
    maya.shares(old, marco)
    marco.pages.get(old.get_absolute_url())

    assert home(marco) == {"needs": [], "shares": ["Old", "New"], "opened": ["Old"], "updated": []}
    assert home(maya)["shares"] == shared(maya) == []

    maya.api.delete(f"/api/entities/{old.id}/shares", {"userId": marco.id})
    assert home(marco) == {"needs": [], "shares": ["New"], "opened": [], "updated": []}
    assert shared(marco) == ["New"]


def test_each_person_is_shown_only_what_they_can_decide(cast):
    maya = cast.member
    wanted, outgoing, linked = (maya.creates(title, visibility="private") for title in ("Wanted", "Outgoing", "Linked"))
    asked = request_access(actor=cast.member2.actor, item_id=wanted.id)
    ask_for_link(actor=maya.actor, item_id=outgoing.id)
    link = maya.links(linked)
    maya.links(wanted)
    with as_operator():
        Link.objects.filter(id=link["id"]).update(suspended_at=timezone.now())

    needs = [home(person)["needs"] for person in (maya, cast.admin, cast.member2)]
    assert needs == [["Wanted", "Linked"], ["Outgoing"], []]

    maya.api.post(f"/api/access-requests/{asked.id}/reject", {})
    maya.api.delete(f"/api/share-tokens/{link['id']}")
    assert "Needs you" not in maya.pages.get("/").text


def test_a_proposal_waits_for_the_owner_alone(cast):
    thread = Room(cast).id
    give(cast.member, thread, cast.member2)
    share_item(actor=cast.member.actor, item_id=thread, user_id=cast.admin.id, role="editor")
    assert cast.member.api.patch(f"/api/entities/{thread}", {"editorsCanShare": True}).status_code == 200
    propose(actor=cast.member2.actor, item_id=thread)

    people = (cast.member, cast.admin, cast.member2)
    assert [home(person)["needs"] for person in people] == [["Lease"], [], []]
    assert ["Requests for access" in person.pages.get("/").text for person in people] == [True, False, False]


def test_the_root_with_a_lists_parameters_is_the_list_of_all_records(cast):
    cast.member.creates("Harbour")
    cast.member2.shares(cast.member2.creates("Mill", visibility="private"), cast.member)
    listed = {
        "/?q=harb": ["Harbour"],
        "/?sharedWithMe=true&tenant=acme": ["Mill"],
        "/?sort=title": ["Harbour", "Mill"],
        "/-/records": ["Mill", "Harbour"],
    }
    for url, titles in listed.items():
        page = cast.member.pages.get(url)
        assert [item.title for item, _ in page.context["rows"]] == titles
        assert '<a href="/-/records" aria-current="page">' in page.text
    assert "<h1>Home</h1>" in cast.member.pages.get("/?tenant=acme").text


@pytest.mark.slow
def test_the_palette_offers_only_addresses_that_open(cast):
    offered = {}
    for handle in ("admin", "guest"):
        pages = cast[handle].pages
        offered[handle] = set(re.findall(r'href="([^"]+)"', pages.get("/-/palette").text))
        assert [url for url in offered[handle] if pages.get(url, follow=True).status_code != 200] == []
    assert {"/deal/new", "/types/new", "/pages/new", "/admin/members/"} <= offered["admin"] - offered["guest"]
