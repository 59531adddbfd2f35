"""The ways back in after losing the second step, or one's account at the provider."""

import io
from datetime import timedelta

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from accounts.models import AccountRecovery, Membership, User
from accounts.principal import Principal
from accounts.sign_in import recovery, two_step
from core.errors import Conflict, Forbidden, NotFound
from sharing.departures.services import remove_member
from tests.admin.pages import rows
from tests.organisation.support import database_allows
from tests.support.database import as_operator
from tests.support.factories import PASSWORD, MembershipFactory
from tests.support.mail import queued_mail
from tests.support.sign_in import logged, turn_on_two_step

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")
CONFIRM_ALL = "UPDATE accounts_accountrecovery SET confirmed_at = now()"


def first_step(person):
    client = Client()
    client.post("/login", {"login": person.email, "password": PASSWORD})
    return client


def asks(person):
    """Returns their link."""
    assert first_step(person).post("/login/recover").status_code == 200
    return queued_mail(person.email)[-1].path


def confirms(admin):
    return admin.pages.post(queued_mail(admin.email)[-1].path)


def single_sign_on(provider, person, subject):
    provider.knows(subject, email=person.email, email_verified=True)
    client = Client()
    return client.get(provider.answer(client, sub=subject))


def operator_runs(*arguments):
    with as_operator():
        call_command("reset_sign_in", *arguments, stdout=io.StringIO())


@pytest.fixture
def maya(cast):
    cast.member.app = turn_on_two_step(cast.member.pages)
    return cast.member


def test_each_organisation_confirms_and_the_person_finishes_from_their_mailbox(cast, maya):
    MembershipFactory(tenant=cast.globex, user=maya.user, role_id="guest")
    link = asks(maya)
    assert {mail.to for mail in queued_mail()} == {each.email for each in (maya, cast.owner, cast.admin, cast.stranger)}

    assert confirms(cast.admin).status_code == 302
    assert "Yet to confirm: <strong>Globex<" in Client().get(link).text
    assert (Client().post(link).status_code, two_step.is_on(maya.user)) == (409, True)
    assert confirms(cast.stranger).status_code == 302
    assert (Client().get(link).status_code, two_step.is_on(maya.user)) == (200, True)
    finished = Client().post(link)

    assert finished.client.get("/api/me").status_code == 401
    assert first_step(maya).get("/api/me").status_code == 200
    assert Client().post(link).status_code == 404
    assert {mail.to for mail in queued_mail() if mail.path == link} == {maya.email}
    assert "turned off without a code" in queued_mail(maya.email)[-1].subject
    for action in ("account.recovery_requested", "member.recovery_confirmed", "account.totp_reset"):
        assert {event.tenant_id for event in logged(action)} == {cast.acme.id, cast.globex.id}


def test_it_starts_only_with_someone_who_has_passed_the_first_step(cast, maya):
    assert Client().post("/login/recover").url == "/login"
    with pytest.raises(Conflict):
        recovery.confirm(actor=cast.owner.actor, user_id=maya.id)
    assert rows(AccountRecovery) == []
    assert maya.pages.post("/login/recover").status_code == 200


def test_only_someone_else_who_may_manage_them_confirms(cast):
    turn_on_two_step(cast.admin.pages)
    cast.editor.becomes("tenant_admin")
    asks(cast.admin)
    assert queued_mail(cast.editor.email) == []

    for handle, refusal in (("admin", Conflict), ("editor", Forbidden), ("member", Forbidden), ("stranger", NotFound)):
        with pytest.raises(refusal):
            recovery.confirm(actor=cast[handle].actor, user_id=cast.admin.id)
        assert not database_allows(cast[handle].actor, CONFIRM_ALL), handle
    assert database_allows(cast.owner.actor, CONFIRM_ALL)


def test_nobody_files_a_request_for_another_or_one_that_is_confirmed_already(cast):
    add = (
        "INSERT INTO accounts_accountrecovery (id, created_at, tenant_id, user_id, confirmed_at) "
        "VALUES (gen_random_uuid(), now(), %s, %s, %s)"
    )
    own = Principal(user_id=cast.member.id)
    assert database_allows(own, add, cast.acme.id, cast.member.id, None)
    assert not database_allows(own, add, cast.acme.id, cast.member.id, timezone.now())
    assert not database_allows(cast.owner.actor, add, cast.acme.id, cast.member.id, None)


@pytest.mark.parametrize("ending", ["signing in", "asking again", "a week", "a wrong link"])
def test_a_confirmed_request_lapses(cast, maya, ending):
    link = asks(maya)
    confirms(cast.admin)
    if ending == "signing in":
        first_step(maya).post("/login/code", {"code": maya.app.code(1)})
    elif ending == "asking again":
        assert Client().post(asks(maya)).status_code == 409
    elif ending == "a wrong link":
        link = link[:-1] + "x"
    with time_machine.travel(timezone.now() + timedelta(days=7 if ending == "a week" else 6)):
        assert (Client().post(link).status_code, two_step.is_on(maya.user)) == (404, True)


def test_a_request_ends_with_the_membership(cast, maya):
    link = asks(maya)
    remove_member(actor=cast.admin.actor, user_id=maya.id)
    assert (rows(AccountRecovery), Client().post(link).status_code) == ([], 404)


@pytest.mark.parametrize("standing", ["sole owner elsewhere", "superuser", "in no organisation"])
def test_what_no_other_admin_answers_for_takes_the_operator(cast, maya, standing):
    with as_operator():
        if standing == "superuser":
            User.objects.filter(id=maya.id).update(is_superuser=True)
        elif standing == "in no organisation":
            Membership.objects.filter(user=maya.user).delete()
        else:
            MembershipFactory(tenant=cast.globex, user=maya.user, role_id="system_admin")
            cast.stranger.becomes("tenant_admin")
    client = first_step(maya)
    assert "whoever runs this server" in client.get("/login/recover").text
    assert (client.post("/login/recover").status_code, rows(AccountRecovery)) == (409, [])

    operator_runs(maya.email, "--two-step")

    assert not two_step.is_on(maya.user)
    assert "turned off without a code" in queued_mail(maya.email)[-1].subject
    memberships = rows(Membership, user=maya.user)
    assert [event.actor_name for event in logged("account.totp_reset")] == ["The operator"] * len(memberships)


def test_the_operator_is_told_what_is_wrong_and_nothing_is_half_done(maya):
    for arguments, cause in (
        ([maya.email], "Say what to reset"),
        (["nobody@acme.example", "--sso"], "no account"),
        ([maya.email, "--two-step", "--sso"], "not linked"),
    ):
        with pytest.raises(CommandError, match=cause):
            operator_runs(*arguments)
    assert two_step.is_on(maya.user)


@pytest.mark.parametrize("who", ["the person", "the operator"])
def test_single_sign_on_is_unlinked_and_links_again(cast, provider, who):
    person = cast.member
    single_sign_on(provider, person, "old")
    assert "unlink single sign-on" in single_sign_on(provider, person, "new").text

    if who == "the operator":
        operator_runs(person.email, "--sso")
    else:
        assert person.pages.post("/account/security/sso/unlink", {"current_password": "wrong"}).status_code == 400
        assert person.pages.post("/account/security/sso/unlink", {"current_password": PASSWORD}).status_code == 302

    assert [single_sign_on(provider, person, subject).status_code for subject in ("new", "old")] == [302, 403]
    changes = ["linked", "unlinked", "linked"]
    assert [event.action for event in logged("account.sso")] == [f"account.sso_{each}" for each in changes]
    assert [mail.subject.split()[3] for mail in queued_mail(person.email)] == changes
