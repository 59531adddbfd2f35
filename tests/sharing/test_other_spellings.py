"""What clients of the systems that Latchkey replaces send."""

from tests.conversations.support import Room
from tests.support import factories
from tests.support.cast import refused


def test_a_share_without_a_role_is_a_viewers(cast):
    url = f"/api/entities/{cast.member.creates(visibility='private').id}/shares"

    share = cast.member.api.post(url, {"userId": cast.member2.id}).json()

    assert share["role"] == "viewer"
    refused(cast.member.api.put(f"{url}/{share['id']}", {}), 400, "role")


def test_a_share_request_names_a_conversation_and_its_project(cast):
    room, elsewhere = Room(cast), factories.WorkspaceFactory(tenant=cast.acme)

    def ask(person=cast.member, **body):
        return person.api.post("/api/share-requests", body)

    refused(ask(message="Please"), 400, "entityId")
    refused(ask(conversationId=room.id, entityId=room.start()), 400, "conversationId")
    refused(ask(conversationId=room.id, projectId=elsewhere.id), 400, "projectId")
    refused(ask(cast.guest, conversationId=room.id, projectId=elsewhere.id), 404)
    filed = ask(conversationId=room.id, projectId=room.workspace.id, message="Please").json()
    assert (filed["entityId"], filed["workspaceName"], filed["message"]) == (room.id, "Harbourline", "Please")
    assert ask(conversationId=room.start()).status_code == 201


def test_an_invitation_may_name_the_active_organisation_and_no_other(cast):
    factories.MembershipFactory(tenant=cast.globex, user=cast.admin.user, role_id="tenant_admin")
    body = {"email": "new@acme.example", "role": "member"}

    refused(cast.admin.api.post("/api/auth/invite", {**body, "tenantId": cast.globex.id}), 400, "tenantId")
    assert cast.admin.api.post("/api/auth/invite", {**body, "tenantId": cast.acme.id}).status_code == 201
