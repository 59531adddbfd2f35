from datetime import timedelta

import time_machine
from django.utils import timezone

from entities.tasks import purge_old_trash
from sharing.departures.services import remove_member
from tests.agents.support import key_of
from tests.support import factories
from tests.support.cast import Api, refused, stored
from tests.support.database import as_operator, sql, sql_as
from tests.support.mail import queued_mail


def trash_of(person):
    return [row["title"] for row in person.api.get("/api/trash").json()["results"]]


def test_a_deleted_item_is_gone_for_everyone_and_only_its_owner_restores_it(cast):
    item = cast.member.creates(visibility="public")
    cast.member.shares(item, cast.member2, "owner")
    cast.member.shares(item, cast.guest)
    links = [cast.member.links(item)["token"], cast.member.publishes(item)]

    cast.admin.api.delete(f"/api/entities/{item.id}")

    for person in (cast.member, cast.member2, cast.admin, cast.guest):
        assert not person.can_read(item)
        assert sql_as(person.actor, "SELECT id FROM entities_entity") == []
        assert person.api.get("/api/entities/count", q="acme").json() == {"count": 0}
    assert [trash_of(person) for person in (cast.member, cast.member2, cast.admin)] == [["Acme deal"], [], []]
    for person in (cast.member2, cast.admin):
        refused(person.api.post(f"/api/trash/{item.id}/restore"), 404)
        refused(person.api.delete(f"/api/trash/{item.id}"), 404)

    restored = cast.member.api.post(f"/api/trash/{item.id}/restore").json()

    assert restored["url"] == item.get_absolute_url()
    assert (restored["sharesNotRestored"], stored(item).visibility) == (1, "tenant")
    assert cast.member2.api.get(f"/api/entities/{item.id}").json()["role"] == "owner"
    assert not cast.guest.can_read(item)
    assert [Api().get(f"/api/share/{token}").status_code for token in links] == [404, 404]


def test_a_trashed_item_keeps_its_slug_and_a_private_one_comes_back_private(cast):
    team_item, private = cast.member.creates(), cast.member.creates(visibility="private")
    cast.member.shares(private, cast.member2, "owner")
    cast.member.api.patch(f"/api/entities/{private.id}", {"visibility": "private"})
    for item in (team_item, private):
        cast.member.api.delete(f"/api/entities/{item.id}")
    assert cast.editor.creates().slug != stored(item).slug == item.slug

    cast.member.api.post(f"/api/trash/{private.id}/restore")

    assert (stored(private).visibility, cast.member2.can_read(private)) == ("private", True)


def test_after_thirty_days_it_cannot_be_restored_and_the_job_removes_it(cast):
    old, recent = cast.member.creates("Old"), cast.member.creates("Recent")
    for item in (old, recent):
        cast.member.api.delete(f"/api/entities/{item.id}")
    with as_operator():
        sql("UPDATE entities_entity SET trashed_at = now() - interval '720 hours' WHERE id = %s", old.id)

    assert trash_of(cast.member) == ["Recent"]
    refused(cast.member.api.post(f"/api/trash/{old.id}/restore"), 404)
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        purge_old_trash(0)
    assert (stored(old), stored(recent).title) == (None, "Recent")


def test_an_owner_is_told_of_a_deletion_and_restores_it_whatever_their_role(cast):
    item = cast.member.creates()
    cast.member.becomes("viewer")
    cast.admin.api.delete(f"/api/entities/{item.id}")

    assert [mail.subject for mail in queued_mail(cast.member.user.email)] == ["“Acme deal” is in your trash"]
    refused(cast.member.api.delete(f"/api/trash/{item.id}"), 404)
    assert cast.member.api.post(f"/api/trash/{item.id}/restore").status_code == 200
    assert cast.editor.can_read(item)


def test_a_key_restores_nothing_that_it_would_damage(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.member2, "owner")
    cast.member.api.delete(f"/api/entities/{item.id}")
    restore = f"/api/trash/{item.id}/restore"

    refused(key_of(cast.member, "entities:read").post(restore), 404)
    refused(key_of(cast.member, "entities:write").post(restore), 403)
    assert key_of(cast.member, "shares:write").post(restore).json()["sharesNotRestored"] == 0


def test_deleting_for_good_keeps_who_opened_it(cast):
    item = cast.member.creates()
    Api().get(f"/api/share/{cast.member.publishes(item)}")
    cast.editor.api.get(f"/api/entities/{item.id}")
    cast.member.api.delete(f"/api/entities/{item.id}")
    assert cast.member.api.delete(f"/api/trash/{item.id}").status_code == 204

    opens = cast.admin.api.get(f"/api/entities/{item.id}/access/history").json()["opens"]
    assert sorted(each["userId"] or "link" for each in opens) == [str(cast.editor.id), "link"]


def test_trashing_logs_each_share_that_it_ends(cast):
    item = cast.member.creates(visibility="private")
    cast.member.shares(item, cast.guest)
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"email": "ann@client.example", "role": "viewer"})
    cast.member.api.delete(f"/api/entities/{item.id}")

    entries = cast.admin.api.get("/api/audit", entityId=item.id, action="share.removed").json()["results"]
    assert {entry["subject"]["email"] for entry in entries} == {cast.guest.email, "ann@client.example"}


def test_restoring_gives_nothing_back_to_someone_who_left_and_joined_again(cast):
    item = cast.member.creates(visibility="shared")
    for person in (cast.member2, cast.editor):
        cast.member.shares(item, person)
    cast.member.api.delete(f"/api/entities/{item.id}")
    remove_member(actor=cast.admin.actor, user_id=cast.member2.id)
    factories.MembershipFactory(tenant=cast.acme, user=cast.member2.user, role_id="member")

    assert cast.member.api.post(f"/api/trash/{item.id}/restore").json()["sharesNotRestored"] == 1
    assert (cast.member2.can_read(item), cast.editor.can_read(item)) == (False, True)
