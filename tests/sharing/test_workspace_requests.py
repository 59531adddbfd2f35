from types import SimpleNamespace

import pytest

from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql
from tests.support.mail import queued_mail


@pytest.fixture
def place(cast):
    workspace = factories.WorkspaceFactory(tenant=cast.acme, name="Harbourline")
    factories.WorkspaceMembershipFactory(workspace=workspace, user=cast.editor.user, role_id="tenant_admin")
    shown, other = (cast.member.creates(workspace_id=workspace.id) for _ in range(2))
    return SimpleNamespace(shown=shown, other=other, token=cast.member.links(shown, offersWorkspace=True)["token"])


def ask(api, token):
    return api.post(f"/api/share/{token}/workspace-requests", {"message": "To follow the project"})


def waiting(person):
    return person.api.get("/api/workspace-requests").json()["results"]


def test_a_guest_asks_and_a_manager_of_the_workspace_lets_them_in(cast, place):
    for _ in range(2):
        assert ask(cast.guest.api, place.token).status_code == 201
    [request] = waiting(cast.editor)
    assert (len(queued_mail(cast.editor.email)), waiting(cast.member), waiting(cast.stranger)) == (1, [], [])
    refused(cast.member.api.post(f"/api/workspace-requests/{request['id']}/approve"), 404)
    assert not cast.guest.can_read(place.other)
    homes = [person.pages.get("/").text for person in (cast.editor, cast.member)]
    for words in ("asks for access to this workspace", 'Requests for access</span><span class="count">1<'):
        assert [words in home for home in homes] == [True, False]
    cast.editor.pages.post(f"/-/workspace-requests/{request['id']}/approve")
    assert cast.guest.can_read(place.other)


def test_only_an_admin_lets_a_stranger_in_and_that_is_an_invitation(cast, place):
    cast.stranger.pages.post(f"/share/{place.token}/request?workspace", {"message": "Please"})
    path = f"/api/workspace-requests/{waiting(cast.admin)[0]['id']}/approve"
    refused(cast.editor.api.post(path), 403)
    assert cast.admin.api.post(path).json()["status"] == "approved"
    assert queued_mail(cast.stranger.email)[-1].path.startswith("/invitations/")
    refused(cast.admin.api.post(path), 409)


def test_it_takes_sign_in_and_a_link_that_offers_it(cast, anonymous, place):
    plain = cast.member.links(place.shown)["token"]
    offers = [
        "Request access to this workspace" in anonymous.get(f"/share/{each}").text for each in (place.token, plain)
    ]
    assert offers == [True, False]
    refused(ask(anonymous, place.token), 401)
    refused(ask(cast.guest.api, plain), 403)
    loose = cast.member.creates()
    refused(cast.member.api.post(f"/api/entities/{loose.id}/links", {"offersWorkspace": True}), 400, "offersWorkspace")


def test_letting_a_stranger_in_leaves_their_invitation_as_a_colleague(cast, place):
    cast.admin.api.post("/api/auth/invite", {"email": cast.stranger.email, "role": "member"})
    [invitation] = queued_mail(cast.stranger.email)
    ask(cast.stranger.api, place.token)
    refused(cast.admin.api.post(f"/api/workspace-requests/{waiting(cast.admin)[0]['id']}/approve"), 409)
    assert cast.stranger.pages.get(invitation.path).status_code == 200


def test_a_guest_who_is_confined_to_a_view_is_not_told_that_they_are_in(cast, place):
    with as_operator():
        sql("UPDATE accounts_membership SET confined_to = gen_random_uuid() WHERE user_id = %s", cast.guest.id)
    assert ask(cast.guest.api, place.token).status_code == 201
    refused(cast.admin.api.post(f"/api/workspace-requests/{waiting(cast.admin)[0]['id']}/approve"), 409)
