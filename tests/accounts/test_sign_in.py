from datetime import timedelta

import pytest
import time_machine
from django.db import ProgrammingError
from django.test import Client
from django.utils import timezone

from accounts.models import Tenant
from tests.support.cast import Api, refused
from tests.support.database import as_operator, snapshot, sql_as
from tests.support.factories import PASSWORD, MembershipFactory
from tests.support.sign_in import logged


def sign_in(email="member@acme.example", password=PASSWORD):
    return Api().post("/api/auth/token", {"email": email, "password": password})


def refresh(token):
    return Api().post("/api/auth/token/refresh", {"refresh": token})


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_page_signs_in_whatever_the_case_of_the_address_and_returns_to_next(cast):
    client = Client()
    assert client.get("/deal?mine=true").url == "/login?next=/deal%3Fmine%3Dtrue"

    response = client.post("/login", {"login": "MEMBER@Acme.Example", "password": PASSWORD, "next": "/deal"})

    assert response.url == "/deal"
    assert client.get("/api/me").json()["email"] == "member@acme.example"
    client.post("/logout")
    refused(client.get("/api/me"), 401)


@pytest.mark.parametrize("target", ["https://evil.example/", "//evil.example", "http://localhost:9/"])
def test_page_never_sends_you_to_another_site(cast, target):
    assert Client().post("/login", {"login": cast.member.email, "password": PASSWORD, "next": target}).url == "/"


def test_wrong_password_and_unknown_address_get_one_answer(cast):
    assert refused(sign_in(password="wrong"), 401) == refused(sign_in("nobody@acme.example"), 401)
    page = Client().post("/login", {"login": cast.member.email, "password": "wrong"})
    assert "do not match" in page.text


def test_failures_are_limited_across_page_and_api_but_not_for_other_addresses(cast):
    for _ in range(5):
        sign_in(password="wrong")
        Client().post("/login", {"login": cast.member.email, "password": "wrong"})

    assert int(sign_in().headers["Retry-After"]) > 0
    refused(sign_in(), 429)
    assert Client().post("/login", {"login": cast.member.email, "password": PASSWORD}).status_code == 429
    elsewhere = Client(REMOTE_ADDR="127.0.0.2")
    assert elsewhere.post("/login", {"login": cast.member.email, "password": PASSWORD}).status_code == 302
    with later(minutes=6):
        assert sign_in().status_code == 200


def test_successes_are_not_limited(cast):
    assert {sign_in().status_code for _ in range(15)} == {200}


def test_a_forwarded_address_counts_only_behind_a_declared_proxy(cast, settings):
    def guess(address):
        body = {"email": cast.member.email, "password": "wrong"}
        return Api().send("POST", "/api/auth/token", body, **{"X-Forwarded-For": address}).status_code

    assert [guess(f"127.0.1.{n}") for n in range(11)][-1] == 429
    settings.TRUSTED_PROXY_COUNT = 1
    assert guess("127.0.1.1") == 401


def test_refresh_works_once(cast):
    first = sign_in().json()
    second = refresh(first["refresh"]).json()

    refused(refresh(first["refresh"]), 401)
    assert Api(second["access"]).get("/api/me").status_code == 200
    assert refresh(second["refresh"]).status_code == 200


def test_a_spent_refresh_token_that_turns_up_later_ends_the_sign_in(cast):
    first = sign_in().json()
    second = refresh(first["refresh"]).json()

    with later(minutes=1):
        refused(refresh(first["refresh"]), 401)
        refused(refresh(second["refresh"]), 401)
        refused(Api(second["access"]).get("/api/me"), 401)


def test_tokens_expire_and_are_not_interchangeable(cast):
    pair = sign_in().json()
    refused(refresh(pair["access"]), 401)
    refused(Api(pair["refresh"]).get("/api/me"), 401)
    refused(Api("nonsense").get("/api/me"), 401)
    assert Api(pair["access"]).get("/api/me").status_code == 200
    refused(refresh(pair["access"]), 401)
    with later(minutes=16):
        refused(Api(pair["access"]).get("/api/me"), 401)
    with later(days=15):
        refused(refresh(pair["refresh"]), 401)


@pytest.mark.parametrize("change", ["password", "inactive", "deleted"])
def test_a_changed_account_ends_tokens_and_sessions(cast, change):
    pair, pages, user = sign_in().json(), cast.member.pages, cast.member.user
    with as_operator():
        if change == "password":
            user.set_password("another long password")
        user.is_active = change != "inactive"
        user.delete() if change == "deleted" else user.save()

    refused(refresh(pair["refresh"]), 401)
    refused(Api(pair["access"]).get("/api/me"), 401)
    assert pages.get("/").status_code == 302


def test_the_database_holds_no_usable_token_or_cookie(cast):
    pair, cookie = sign_in().json(), cast.member.pages.cookies["sessionid"].value
    link = cast.member.publishes(cast.member.creates())
    rows = str(snapshot(without=()))
    assert [secret for secret in (*pair.values(), cookie, link, PASSWORD) if secret in rows] == []


def test_a_session_needs_its_csrf_token_to_write(cast):
    client = Client(enforce_csrf_checks=True)
    client.cookies = cast.member.pages.cookies
    body = {"type": "deal", "title": "Forged"}

    refused(client.post("/api/entities", body, content_type="application/json"), 403)
    assert client.post("/deal/new", body).status_code == 403
    client.get("/")
    token = {"X-CSRFToken": client.cookies["csrftoken"].value}
    assert client.post("/api/entities", body, content_type="application/json", headers=token).status_code == 201


def test_sign_ins_and_failures_are_logged_in_each_of_the_persons_organisations(cast):
    MembershipFactory(tenant=cast.globex, user=cast.member.user, role_id="guest")
    sign_in("nobody@acme.example")
    for password in ("wrong", PASSWORD):
        sign_in(password=password)
        Client().post("/login", {"login": cast.member.email, "password": password})

    for tenant in (cast.acme, cast.globex):
        events = [event for event in logged("sign_in.") if event.tenant_id == tenant.id]
        assert [(event.action, event.after["method"], event.after["address"]) for event in events] == [
            (f"sign_in.{outcome}", method, "127.0.0.1")
            for outcome in ("failed", "succeeded")
            for method in ("token", "password")
        ]
        assert events[0].subject == {"id": str(cast.member.id), "name": cast.member.name}


def test_the_accounts_log_function_writes_no_other_kind_of_entry(cast):
    with pytest.raises(ProgrammingError, match="Not an event of an account"):
        sql_as(cast.member.actor, "SELECT latchkey.log_account_event('member.removed', '{}')")


def test_sign_up_is_offered_only_while_it_is_on(cast):
    assert "/signup" not in Client().get("/login").text
    with as_operator():
        Tenant.objects.filter(id=cast.acme.id).update(takes_sign_ups=True)
    assert "/signup" in Client().get("/login").text
