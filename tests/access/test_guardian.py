import pytest
from guardian.shortcuts import assign_perm, get_users_with_perms, remove_perm

from accounts.principal import acting_as
from core.errors import NotFound
from entities.access.selectors import open_item
from entities.models import UserGrant
from tests.support import factories
from tests.support.cast import Person, stored
from tests.support.database import as_operator


def test_shortcuts_work_on_the_same_rows_as_the_api(cast):
    item, colleague = cast.member.creates(visibility="private"), cast.member2.user

    with acting_as(cast.member.actor):
        assign_perm("view_entity", colleague, item)
        assign_perm("entities.change_entity", colleague, item)
        assert get_users_with_perms(item, attach_perms=True) == {colleague: ["change_entity"]}

    rows = cast.member.api.get(f"/api/entities/{item.id}/shares").json()["results"]
    assert [(row["email"], row["role"]) for row in rows] == [(colleague.email, "editor")]
    assert stored(item).visibility == "shared"
    assert colleague.has_perm("entities.view_entity", item)
    assert not colleague.has_perm("entities.delete_entity", item)

    with acting_as(cast.member.actor):
        remove_perm("change_entity", colleague, item)
    assert not cast.member2.can_read(item)


def test_teams_are_guardians_groups(cast):
    item, team = cast.member.creates(visibility="private"), factories.TeamFactory(tenant=cast.acme)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)

    with acting_as(cast.member.actor):
        assign_perm("view_entity", team, item)
        assert list(get_users_with_perms(item)) == [cast.member2.user]
    assert cast.member2.can_read(item)


def test_bulk_shortcuts_fill_in_the_tenant(cast):
    items = [cast.member.creates(visibility="private") for _ in range(2)]
    with acting_as(cast.member.actor):
        assign_perm("view_entity", cast.viewer.user, items)
        assign_perm("view_entity", [cast.guest.user, cast.editor.user], items[0])
        assert UserGrant.objects.filter(tenant=cast.acme).count() == 4


def test_only_the_four_roles_can_be_assigned(cast):
    item = cast.member.creates()
    with acting_as(cast.member.actor), pytest.raises(ValueError, match="not a share role"):
        assign_perm("delete_entity", cast.member2.user, item)


def test_superusers_and_inactive_users_get_no_pass(cast):
    private, open_to_team = cast.member.creates(visibility="private"), cast.member.creates()
    root = Person(cast.acme, "root@acme.example", "Root", "system_admin", is_superuser=True)

    assert root.user.has_perm("entities.view_entity", open_to_team)
    assert not root.user.has_perm("entities.view_entity", private)
    assert not root.user.has_perm("entities.view_entity")
    assert not root.user.has_perm("entities.made_up", open_to_team)
    assert not root.can_read(private)

    with as_operator():
        root.user.is_active = False
        root.user.save()
    assert not root.user.has_perm("entities.view_entity", open_to_team)
    assert root.api.get("/api/me").status_code == 401


def test_an_item_is_judged_for_the_principal_that_is_given_whoever_is_acting(cast):
    item = cast.member.creates(visibility="private")
    cast.member.shares(item, cast.member2, "editor")
    sharee, other = cast.member2.actor, cast.editor.actor

    with acting_as(sharee), pytest.raises(NotFound):
        open_item(other, item.id)
    with acting_as(cast.member.actor):
        assert open_item(sharee, item.id).role == "editor"
    with as_operator():
        assert open_item(sharee, item.id).role == "editor"
