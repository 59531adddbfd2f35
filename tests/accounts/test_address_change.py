import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from accounts.invitations.services import invite
from accounts.models import Invitation, User
from entities.models import PendingShare
from sharing.access_requests.services import approve, request_access
from sharing.approvals.services import ask_to_share
from sharing.models import ShareRequest
from tests.access.test_sweep import answer
from tests.admin.pages import rows
from tests.support.cast import Person
from tests.support.factories import PASSWORD, MembershipFactory
from tests.support.mail import queued_mail
from tests.support.sign_in import App, logged, turn_on_two_step

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")
NEW = "maya@müller.example"


def asks(client, email=NEW, **secrets):
    return client.post("/account/security/address", {"email": email, "current_password": PASSWORD, **secrets})


def link_for(person, email=NEW):
    assert asks(person.pages, email).status_code == 200
    return queued_mail(email)[-1].path


def moves(person, email=NEW):
    assert person.pages.post(link_for(person, email)).status_code == 302


def address_of(person):
    return rows(User, id=person.id)[0].email


def test_it_changes_once_the_new_one_is_proven_and_the_old_one_is_told(cast, anonymous):
    maya, item = cast.member, cast.member.creates(visibility="private")
    MembershipFactory(tenant=cast.globex, user=maya.user, role_id="guest")
    Client().post("/login/reset", {"email": maya.email})
    reset_link, link = queued_mail()[-1].path, link_for(maya)
    assert NEW in maya.pages.get(link).text
    assert address_of(maya) == maya.email

    assert f"Your address is now {NEW}" in maya.pages.post(link, follow=True).text

    assert NEW in queued_mail(maya.email)[-1].text
    signs_in = [anonymous.post("/api/auth/token", {"email": each, "password": PASSWORD}) for each in (maya.email, NEW)]
    assert [each.status_code for each in signs_in] == [401, 200]
    assert maya.can_read(item)
    assert {(each.tenant_id, each.after["formerEmail"], each.after["email"]) for each in logged("account.email")} == {
        (tenant.id, maya.email, NEW) for tenant in (cast.acme, cast.globex)
    }
    assert [maya.pages.post(link).status_code, Client().get(reset_link).status_code] == [404, 404]


def test_the_link_works_for_that_account_alone_for_an_hour_and_until_the_password_changes(cast):
    link = link_for(cast.member)
    assert Client().post(link).url.startswith("/login")
    assert cast.member2.pages.post(link).status_code == 404
    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        assert cast.member.pages.post(link).status_code == 404
    cast.member.pages.post("/account/security", {"current_password": PASSWORD, "password": "quite another password"})
    assert cast.member.pages.post(link).status_code == 404
    assert rows(User, email=NEW) == []


def test_only_the_mailbox_learns_that_an_address_is_taken(cast):
    taken, free = (
        answer(asks(cast.member.pages, email), {"email": email}) for email in (cast.stranger.email, "free@b.example")
    )
    assert taken == free
    [mail] = queued_mail(cast.stranger.email)
    assert (mail.path, logged("account.")) == (None, [])


def test_an_address_that_is_taken_meanwhile_is_refused(cast):
    link = link_for(cast.member)
    moves(cast.member2)
    assert "Another account has taken" in cast.member.pages.post(link).text
    assert address_of(cast.member) == cast.member.email


def test_it_takes_the_password_and_the_second_step(cast):
    pages = cast.member.pages
    assert "not your current password" in asks(pages, current_password="wrong").text
    assert "your address already" in asks(pages, cast.member.email.upper()).text
    app = turn_on_two_step(pages)
    assert [asks(pages).status_code, asks(pages, code="000000").status_code, queued_mail(NEW)] == [400, 400, []]
    assert asks(pages, code=app.code(1)).status_code == 200


@pytest.fixture
def nia(cast, provider):
    """The browser of someone who has just signed in, and has no password."""
    invite(actor=cast.owner.actor, email="nia@acme.example", role="member")
    provider.knows("nia", email="nia@acme.example", email_verified=True)
    browser = Client()
    browser.get(provider.answer(browser, sub="nia"))
    return browser


def left_open():
    return time_machine.travel(timezone.now() + timedelta(minutes=11))


def test_without_a_password_it_takes_a_fresh_sign_in(nia):
    with left_open():
        assert "sign out and in again" in asks(nia).text
    assert asks(nia).status_code == 200


def test_without_a_password_a_code_does_not_replace_the_fresh_sign_in(nia):
    first, second = turn_on_two_step(nia).recovery_codes[:2]
    with left_open():
        assert "sign out and in again" in asks(nia, code=first).text
    assert [asks(nia).status_code, asks(nia, code=second).status_code] == [400, 200]


def test_without_a_password_turning_on_two_step_takes_a_fresh_sign_in(nia):
    page = "/account/security/two-step"
    with left_open():
        app = App(re.search(r'setup-key">([^<]+)', nia.get(page).text)[1])
        assert "sign out and in again" in nia.post(page, {"code": app.code()}).text
    assert logged("account.totp") == []


def test_one_address_cannot_be_flooded(cast):
    assert [asks(cast.member.pages).status_code for _ in range(4)] == [200, 200, 200, 429]


def test_open_requests_follow_the_account_and_not_whoever_gets_its_old_address(cast):
    item = cast.member.creates(visibility="private")
    request_id = request_access(actor=cast.guest.actor, item_id=item.id, role="viewer").id
    ask_to_share(actor=cast.member.actor, item_id=cast.member.creates("Other").id, user_id=cast.guest.id)
    moves(cast.guest)
    successor = Person(cast.acme, cast.guest.email, "Sam Second", "member")

    approve(actor=cast.member.actor, request_id=request_id)

    assert (cast.guest.can_read(item), successor.can_read(item)) == (True, False)
    assert rows(ShareRequest)[0].terms["email"] == NEW


def test_an_invitation_cannot_be_kept_under_a_former_address(cast):
    invite(actor=cast.owner.actor, email=cast.guest.email, role="editor")
    invite(actor=cast.stranger.actor, email=cast.guest.email, role="member")
    moves(cast.guest)
    assert {each.tenant_id: each.status for each in rows(Invitation)} == {
        cast.acme.id: "withdrawn",
        cast.globex.id: "pending",
    }


def test_a_share_that_waits_at_the_new_address_still_takes_accepting(cast):
    item = cast.member.creates(visibility="private")
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"email": NEW, "role": "viewer"})
    share_mail = queued_mail(NEW)[0]
    moves(cast.guest)
    assert not cast.guest.can_read(item)
    cast.guest.pages.post(share_mail.path)
    assert (cast.guest.can_read(item), rows(PendingShare)) == (True, [])
