from datetime import timedelta
from uuid import uuid4

import pytest
import time_machine
from django.db import ProgrammingError
from django.utils import timezone

from tests.support import factories
from tests.support.cast import refused, stored
from tests.support.concurrency import at_once
from tests.support.database import snapshot, sql_as
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private")


@pytest.fixture
def url(item):
    return f"/api/entities/{item.id}/shares"


def roles(person, url):
    return {row["name"]: row["role"] for row in person.api.get(url).json()["results"]}


def allowed(person, item):
    abilities = person.api.get(f"/api/entities/{item.id}").json()["abilities"]
    return {action for action, can in abilities.items() if can} - {"export", "respond"}


def test_share_change_and_remove(cast, item, url):
    response = cast.member.api.post(url, {"userId": cast.member2.id, "role": "viewer"})
    share = response.json()
    assert response.status_code == 201
    assert (share["userId"], share["email"], share["expiresAt"]) == (
        str(cast.member2.id),
        cast.member2.email,
        None,
    )
    assert stored(item).visibility == "shared"

    again = cast.member.api.post(url, {"email": "MEMBER2@acme.example", "role": "commenter"}).json()
    assert again["id"] == share["id"]
    cast.member.api.put(f"{url}/{share['id']}", {**share, "role": "editor"})
    assert roles(cast.member, url) == {"Marco Moretti": "editor"}

    assert cast.member.api.delete(f"{url}/{share['id']}").status_code == 204
    assert not cast.member2.can_read(item)


@pytest.mark.parametrize(
    ("handle", "role", "expected"),
    [
        ("member2", "viewer", {"read"}),
        ("member2", "commenter", {"read", "comment"}),
        ("member2", "editor", {"read", "comment", "update"}),
        ("member2", "owner", {"read", "comment", "update", "delete", "share", "manage"}),
        ("admin", "viewer", {"read"}),
        ("viewer", "owner", {"read"}),
        ("guest", "editor", {"read", "comment", "update"}),
    ],
)
def test_what_each_share_gives(cast, item, handle, role, expected):
    assert not cast[handle].can_read(item)
    cast.member.shares(item, cast[handle], role)
    assert allowed(cast[handle], item) == expected


def test_editors_share_only_with_the_switch_on_and_only_up_to_editor(cast, item, url):
    cast.member.shares(item, cast.member2, "editor")
    cast.member.shares(item, cast.guest, "editor")
    co_owner = cast.member.shares(item, cast.admin, "owner")
    editor, body = cast.member2.api, {"userId": cast.editor.id, "role": "editor"}
    refused(editor.post(url, body), 403)
    refused(editor.get(url), 403)

    cast.member.api.patch(f"/api/entities/{item.id}", {"editorsCanShare": True})

    assert editor.post(url, body).status_code == 201
    refused(editor.post(url, {**body, "role": "owner"}), 403, "role")
    refused(editor.put(f"{url}/{co_owner.id}", {"role": "viewer"}), 403, "role")
    refused(editor.delete(url, {"userId": cast.admin.id}), 403, "role")
    refused(editor.post(url, {"userId": cast.member.id, "role": "viewer"}), 403, "role")
    refused(editor.patch(f"/api/entities/{item.id}", {"visibility": "tenant"}), 403)
    refused(editor.patch(f"/api/entities/{item.id}", {"editorsCanShare": False}), 403)
    refused(cast.guest.api.post(url, body), 403)


def test_the_switch_does_not_reach_editors_by_tenant_role(cast):
    item = cast.member.creates(editors_can_share=True)
    assert allowed(cast.editor, item) == {"read", "comment", "update"}


def test_owners_cannot_demote_themselves_or_the_primary_owner(cast, item, url):
    own_share = cast.member.shares(item, cast.member2, "owner")
    before = snapshot()
    for person in (cast.member, cast.member2):
        refused(person.api.post(url, {"userId": cast.member.id, "role": "viewer"}), 400, "userId")
        refused(person.api.delete(url, {"userId": cast.member.id}), 400, "userId")
    refused(cast.member2.api.put(f"{url}/{own_share.id}", {"role": "viewer"}), 400)
    refused(cast.member2.api.delete(f"{url}/{own_share.id}"), 400)
    assert snapshot() == before


def test_an_owner_through_a_team_cannot_remove_that_team(cast, item, url):
    team = factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    cast.member.api.post(url, {"teamId": team.id, "role": "owner"})

    refused(cast.member2.api.delete(url, {"teamId": team.id}), 400, "teamId")
    refused(cast.member2.api.post(url, {"teamId": team.id, "role": "viewer"}), 400, "teamId")
    assert cast.member.api.delete(url, {"teamId": team.id}).status_code == 204
    assert not cast.member2.can_read(item)


def test_two_owners_removing_each_other_at_once_leave_one(cast, item, url):
    cast.member.shares(item, cast.member2, "owner")
    cast.member.shares(item, cast.editor, "owner")
    one, other = cast.member2.api, cast.editor.api

    responses = at_once(
        lambda: one.delete(url, {"userId": cast.editor.id}),
        lambda: other.delete(url, {"userId": cast.member2.id}),
    )

    assert sorted(response.status_code for response in responses) == [204, 404]
    assert list(roles(cast.member, url).values()) == ["owner"]


def test_a_share_holds_until_the_instant_it_expires_and_a_role_change_keeps_that(cast, item, url):
    ends = (timezone.now() + timedelta(minutes=5)).replace(microsecond=0)
    share = cast.member.api.post(url, {"userId": cast.guest.id, "role": "viewer", "expiresAt": ends.isoformat()}).json()
    assert cast.member.api.put(f"{url}/{share['id']}", {"role": "editor"}).json()["expiresAt"] == share["expiresAt"]

    with time_machine.travel(ends - timedelta(microseconds=1), tick=False):
        assert cast.guest.can_read(item)
    with time_machine.travel(ends, tick=False):
        assert not cast.guest.can_read(item)
        assert roles(cast.member, url) == {}
        cast.member.shares(item, cast.guest)
        assert cast.guest.can_read(item)


def test_bad_shares_name_the_field_and_change_nothing(cast, url):
    foreign_team = factories.TeamFactory(tenant=cast.globex)
    good, before = {"userId": cast.member2.id, "role": "viewer"}, snapshot()
    for field, body in [
        ("role", {**good, "role": "boss"}),
        ("role", {"userId": cast.guest.id, "role": "owner"}),
        ("userId", {**good, "userId": "7"}),
        ("userId", {**good, "userId": 7}),
        ("userId", {**good, "userId": cast.stranger.id}),
        ("userId", {**good, "email": cast.editor.email}),
        ("userId", {"role": "viewer"}),
        ("teamId", {"teamId": foreign_team.id, "role": "viewer"}),
        ("email", {"email": "not an address", "role": "viewer"}),
        ("expiresAt", {**good, "expiresAt": "2001-01-01T00:00:00Z"}),
        ("expiresAt", {**good, "expiresAt": "2999-01-01T00:00:00"}),
        ("expiresAt", {**good, "expiresAt": "9999-12-31T23:59:59-12:00"}),
        ("expiresAt", {**good, "expiresAt": 5}),
        ("expires_at", {**good, "expires_at": "2999-01-01T00:00:00Z"}),
    ]:
        refused(cast.member.api.post(url, body), 400, field)
    assert snapshot() == before


def test_another_tenants_user_answers_like_a_made_up_one(cast, url):
    real, made_up = (
        cast.member.api.post(url, {"userId": each, "role": "viewer"}) for each in (cast.stranger.id, uuid4())
    )
    assert real.json() == made_up.json()


def test_a_share_id_works_only_under_its_own_item(cast, item):
    share = cast.member.shares(item, cast.guest)
    other = f"/api/entities/{cast.member2.creates().id}/shares/{share.id}"
    refused(cast.member2.api.put(other, {"role": "editor"}), 404)
    refused(cast.member2.api.delete(other), 404)


def test_nobody_outlasts_their_own_expiry_through_their_team(cast, item, url):
    team, ends = factories.TeamFactory(tenant=cast.acme), timezone.now() + timedelta(days=1)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    cast.member.shares(item, cast.member2, "owner", expires_at=ends)
    body = {"teamId": team.id, "role": "viewer"}

    refused(cast.member2.api.post(url, body), 400, "expiresAt")
    assert cast.member2.api.post(url, {**body, "expiresAt": ends.isoformat()}).status_code == 201
    with pytest.raises(ProgrammingError, match="row-level security"):
        sql_as(cast.member2.actor, "UPDATE entities_teamgrant SET expires_at = NULL")


def test_colleagues_are_mailed_unless_the_sharer_unticks_it(cast, item, url):
    team = factories.TeamFactory(tenant=cast.acme)
    for person in (cast.member, cast.viewer):
        factories.TeamMemberFactory(team=team, user=person.user)
    cast.member.api.post(url, {"userId": cast.editor.id, "role": "editor", "notify": False})
    cast.member.api.post(url, {"userId": cast.member2.id, "role": "editor", "expiresAt": "2040-03-01T12:00:00Z"})
    cast.member.api.post(url, {"teamId": team.id, "role": "viewer"})

    direct, by_team = queued_mail()

    assert (direct.to, by_team.to) == (cast.member2.email, cast.viewer.email)
    assert all(part in direct.text for part in ("Maya Mehta", "Acme deal", "Sign in", "1 March 2040 at 12:00 UTC"))
    assert "no end date" in by_team.text
    assert cast.member2.pages.get(direct.path).status_code == 200
