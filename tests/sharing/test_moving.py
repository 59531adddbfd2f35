import pytest

from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.cast import refused, stored


@pytest.fixture
def reviewed(cast):
    return workspace_with(cast, guest="viewer")


def move(person, item, workspace, **body):
    return person.api.patch(f"/api/entities/{item.id}", {"workspaceId": workspace and workspace.id, **body})


def test_a_move_that_adds_readers_names_them_and_waits_for_a_yes(cast, reviewed):
    item = cast.member.creates()

    assert "Gus Grant" in refused(move(cast.member, item, reviewed, title="Renamed"), 409)["message"]
    assert (stored(item).workspace_id, stored(item).title, cast.guest.can_read(item)) == (None, "Acme deal", False)

    move(cast.member, item, reviewed, confirmWidening=True)
    assert cast.guest.can_read(item)
    assert move(cast.member, item, None).status_code == 200
    assert not cast.guest.can_read(item)
    assert f"took this out of {reviewed.name}" in cast.member.pages.get(f"/deal/{item.id}").text


def test_a_restricted_item_moves_without_a_question_and_stays_restricted(cast, reviewed):
    item = cast.member.creates(visibility="private")
    assert move(cast.member, item, reviewed).json()["workspaceId"] == str(reviewed.id)
    assert not cast.guest.can_read(item)


def test_only_an_owner_moves_and_only_within_the_tenant(cast, reviewed):
    item = cast.member.creates()
    refused(move(cast.admin, item, reviewed, confirmWidening=True), 403)
    refused(move(cast.member, item, factories.WorkspaceFactory(tenant=cast.globex)), 400, "workspaceId")


def test_moving_is_no_way_round_the_rules_on_sharing_outside(cast, reviewed):
    inside, admins_own = (person.creates(workspace_id=reviewed.id) for person in (cast.member, cast.admin))
    cast.admin.sets("external_sharing", "approval", workspaceId=reviewed.id)

    refused(move(cast.member, inside, None, confirmWidening=True), 403)
    refused(move(cast.member, cast.member.creates(visibility="private"), reviewed, confirmWidening=True), 403)
    refused(move(cast.admin, admins_own, None), 409)
    assert move(cast.admin, admins_own, None, confirmWidening=True).status_code == 200


def test_the_page_asks_again_if_another_workspace_is_chosen(cast, reviewed):
    item = cast.member.creates()
    url, form = f"/items/{item.id}/move", {"workspace_id": reviewed.id}

    assert "Move anyway" in cast.member.pages.post(url, {**form, "confirmed": "None"}).text
    cast.member.pages.post(url, {**form, "confirmed": reviewed.id})
    assert stored(item).workspace_id == reviewed.id


def test_the_form_follows_the_workspace_and_the_defaults_that_are_set(cast, reviewed):
    cast.member.sets("default_visibility", "private", userId=cast.member.id)
    cast.admin.sets("editors_can_share", True)
    form = cast.member.pages.get(f"/deal/new?workspaceId={reviewed.id}").context["form"]

    page = cast.member.pages.post(
        "/deal/new", {"title": "New", "workspace_id": form["workspace_id"].value()}, follow=True
    )

    item = page.context["item"]
    assert (item.workspace_id, item.visibility, item.editors_can_share) == (reviewed.id, "private", True)
