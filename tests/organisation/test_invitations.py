import time_machine
from django.test import Client

from accounts.models import Tenant
from tests.organisation.support import database_allows, in_days, logged, operator_sql, workspace_with
from tests.support.cast import Api, refused
from tests.support.concurrency import at_once
from tests.support.database import as_operator, snapshot
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

ANN = "ann@example.com"


def invite(person, email=ANN, role="member", **terms):
    """The invitation's address in the API, and the link that was mailed."""
    response = person.api.post("/api/auth/invite", {"email": email, "role": role, **terms})
    assert response.status_code == 201, response.content
    link = queued_mail(email.lower())[-1].path
    assert link.rpartition("/")[2] not in response.text
    return f"/api/invitations/{response.json()['id']}", link


def accept(link, password=PASSWORD):
    return Client().post(link, {"display_name": "Ann Archer", "password": password}).status_code


def signed_in(email=ANN):
    return Api(Api().post("/api/auth/token", {"email": email, "password": PASSWORD}).json()["access"])


def test_an_invitation_works_once_whatever_the_case_of_the_address(cast):
    _, link = invite(cast.admin, "ANN@Example.com", "editor")
    assert link.rpartition("/")[2] not in str(snapshot())
    assert Client().get(link).status_code == 200
    assert accept(link, password="short") == 400
    assert sorted(at_once(lambda: accept(link), lambda: accept(link))) == [302, 404]
    me = signed_in().get("/api/me").json()
    assert (me["email"], me["tenant"], me["role"]) == (ANN, "acme", "editor")
    assert accept(link) == 404
    assert len(logged("member.joined")) == 1


def test_an_invitation_opens_with_punctuation_stuck_to_it(cast):
    _, link = invite(cast.admin)
    assert [Client().get(link + end).status_code for end in (".", "/", "/.", "/x")] == [200, 200, 200, 404]
    assert accept(f"{link}/") == 302


def test_expiry_resending_replacing_and_withdrawing_each_end_the_link(cast):
    admin, (invitation, first) = cast.admin.api, invite(cast.admin)
    for days, status in ((6.9, 200), (7, 404)):
        with time_machine.travel(in_days(days)):
            assert Client().get(first).status_code == status
    admin.post(f"{invitation}/resend")
    second = queued_mail(ANN)[-1].path
    assert [Client().get(link).status_code for link in (first, second)] == [404, 200]
    replacement, third = invite(cast.admin, role="viewer")
    assert [Client().get(link).status_code for link in (second, third)] == [404, 200]
    assert admin.delete(replacement).status_code == 204
    assert accept(third) == 404
    refused(admin.post(f"{replacement}/resend"), 409)
    assert not database_allows(cast.admin.actor, "UPDATE accounts_invitation SET withdrawn_at = NULL")


def test_an_invitation_holds_only_while_its_sender_could_send_it(cast):
    invitation, link = invite(cast.admin)
    cast.admin.becomes("editor")
    assert accept(link) == 404
    cast.owner.api.post(f"{invitation}/resend")
    assert accept(queued_mail(ANN)[-1].path) == 302


def test_only_an_owner_invites_an_admin(cast):
    insert = """
        INSERT INTO accounts_invitation
            (id, created_at, tenant_id, email, role_id, origin, invited_by_id, allow_download, token_digest, expires_at)
        VALUES (gen_random_uuid(), now(), %s, 'ann@example.com', %s, 'admin', %s, true, 'digest', now())"""
    for handle, role, allowed in [
        ("member", "guest", False),
        ("admin", "editor", True),
        ("admin", "tenant_admin", False),
        ("admin", "system_admin", False),
        ("owner", "system_admin", True),
    ]:
        person = cast[handle]
        assert database_allows(person.actor, insert, cast.acme.id, role, person.id) == allowed, (handle, role)
        response = person.api.post("/api/auth/invite", {"email": ANN, "role": role})
        assert response.status_code == (201 if allowed else 403), (handle, role)
    refused(cast.admin.api.post(f"/api/invitations/{response.json()['id']}/resend"), 403)
    refused(cast.admin.api.post("/api/auth/invite", {"email": cast.member.email, "role": "viewer"}), 409, "email")


def test_an_existing_account_must_sign_in_as_the_invited_address(cast):
    _, link = invite(cast.admin, cast.stranger.email, "viewer")
    attempt = Client().post(link, {"display_name": "Someone", "password": "another long password"})
    assert attempt.url.startswith("/login")
    assert cast.guest.pages.post(link).status_code == 403
    assert cast.stranger.pages.post(link).status_code == 302
    me = signed_in(cast.stranger.email).send("GET", "/api/me", **{"X-Tenant": "acme"}).json()
    assert (me["role"], me["displayName"]) == ("viewer", cast.stranger.name)


def test_a_guest_reviewer_gets_one_workspace_on_the_terms_given(cast):
    workspace = workspace_with(cast)
    inside = cast.member.creates("Inside", workspace_id=workspace.id)
    cast.member.creates("Outside")
    _, link = invite(cast.admin, role="guest", workspaceId=workspace.id, expiresAt=in_days(30), allowDownload=False)
    assert accept(link) == 302
    assert [item["id"] for item in signed_in().get("/api/entities").json()["results"]] == [str(inside.id)]
    (place,) = cast.admin.api.get(f"/api/workspaces/{workspace.id}/members").json()["results"]
    assert (place["role"], place["allowDownload"]) == ("viewer", False) and place["expiresAt"]


def test_sign_up_is_off_by_default_and_otherwise_makes_a_guest(cast):
    assert Client().get("/signup").status_code == Client().post("/signup", {"email": ANN}).status_code == 404
    assert queued_mail() == []
    with as_operator():
        Tenant.objects.filter(slug="acme").update(takes_sign_ups=True)
    cast.member.creates()
    for email in (ANN, "late@example.com"):
        assert Client().post("/signup", {"email": email}).status_code == 200
    assert accept(queued_mail(ANN)[0].path) == 302
    me = signed_in().get("/api/me").json()
    assert (me["tenant"], me["role"]) == ("acme", "guest")
    assert signed_in().get("/api/entities").json()["results"] == []
    operator_sql("UPDATE accounts_tenant SET takes_sign_ups = false")
    assert accept(queued_mail("late@example.com")[0].path) == 404
