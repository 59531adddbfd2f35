import pytest
from django.db import DatabaseError

from accounts.keys.services import create_key
from tests.support import factories
from tests.support.cast import Api, refused
from tests.support.database import sql_as


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="shared", editors_can_share=True)


def pause(person, link, paused):
    return person.api.patch(f"/api/share-tokens/{link['id']}", {"paused": paused})


def test_a_paused_link_is_gone_until_it_is_resumed_which_needs_no_admin(cast, anonymous, item):
    link = cast.member.links(item)
    assert pause(cast.member, link, True).json()["status"] == "paused"
    assert anonymous.get(f"/api/share/{link['token']}").content == anonymous.get(f"/api/share/{'x' * 43}").content
    assert "paused a link" in cast.member.pages.get(f"/items/{item.id}/activity").text
    cast.owner.sets("external_sharing", "approval")
    assert pause(cast.member, link, False).json()["status"] == "live"
    assert anonymous.get(f"/api/share/{link['token']}").status_code == 200


def test_an_editor_who_may_share_pauses_an_owners_link_and_cannot_resume_it(cast, item):
    link = cast.member.links(item)
    cast.member.shares(item, cast.member2, "editor")
    assert pause(cast.member2, link, True).status_code == 200
    refused(pause(cast.member2, link, False), 403)
    with pytest.raises(DatabaseError):
        sql_as(cast.member2.actor, "UPDATE entities_link SET paused = false")


def test_a_link_without_a_name_gets_one_of_its_own(cast, item):
    made = [cast.member.links(item, **each) for each in ({}, {"name": " "}, {"allowedEmails": ["client.example"]})]
    assert [link["name"] for link in made] == ["Client link", "Client link 2", "For client.example"]


@pytest.mark.parametrize("handle", ["viewer", "guest"])
def test_a_recipient_leaves_and_the_owner_sees_that(cast, item, handle):
    cast.member.shares(item, cast.member2)
    cast.member.shares(item, cast[handle])
    assert f"/items/{item.id}/leave" in cast[handle].pages.get(item.get_absolute_url()).text
    assert cast[handle].pages.post(f"/items/{item.id}/leave").status_code == 302
    assert (cast[handle].can_read(item), cast.member2.can_read(item)) == (False, True)
    assert "left, and was viewer" in cast.member.pages.get(f"/items/{item.id}/activity").text


def test_only_ones_own_share_can_be_left_and_not_by_a_key_that_reads(cast, item):
    team = factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.viewer.user)
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team.id})
    cast.member.shares(item, cast.member2)
    path = f"/api/entities/{item.id}/leave"
    for person in (cast.viewer, cast.member):
        refused(person.api.post(path), 409)
    refused(Api(create_key(actor=cast.member2.actor, name="Reads", scopes=["entities:read"]).secret).post(path), 403)
    assert sql_as(cast.viewer.actor, "DELETE FROM entities_usergrant") == 0
    assert cast.member2.api.post(path).status_code == 204


def test_an_editor_cannot_take_over_a_paused_link_in_order_to_resume_it(cast, item):
    link = cast.member.links(item)
    cast.member.shares(item, cast.member2, "editor")
    pause(cast.member, link, True)
    refused(cast.member2.api.patch(f"/api/share-tokens/{link['id']}", {"password": "sesame"}), 403)
    refused(pause(cast.member2, link, False), 403)
