import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from tests.support.cast import Api, refused
from tests.support.factories import PASSWORD
from tests.support.mail import queued_mail

ANN = "ann@client.example"


@pytest.fixture
def item(cast):
    return cast.member.creates("Zebra merger", visibility="private")


def unlock(link, address="127.0.0.1", proof="", **body):
    headers = {"X-Share-Proof": proof}
    url = f"/api/share/{link['token']}/auth"
    return Client(REMOTE_ADDR=address).post(url, body, content_type="application/json", headers=headers)


def read(link, proof=""):
    return Api().send("GET", f"/api/share/{link['token']}", **{"X-Share-Proof": proof})


def last_code(to=ANN):
    return re.search(r"\d{6,}", queued_mail(to)[-1].text)[0]


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


@pytest.mark.parametrize("lock", [{"password": "sesame"}, {"allowedEmails": [ANN]}, {"role": "editor"}], ids=str)
def test_a_locked_link_shows_nothing_of_the_item_on_any_route(cast, item, client, lock):
    token = cast.member.links(item, name="Zebra link", **lock)["token"]
    for tail in ("", "/download", "/edit", "/request", "/account"):
        text = client.get(f"/share/{token}{tail}", follow=True).text
        assert not re.search("Zebra|Maya|Acme|client.example", text), tail
    for tail in ("", "/export"):
        refused(client.get(f"/api/share/{token}{tail}"), 401)


def test_a_proof_fits_one_link_for_an_hour_and_ends_with_the_passcode(cast, item):
    link, twin = (cast.member.links(item, password="sesame") for _ in range(2))
    refused(unlock(link, password="wrong"), 401, "password")
    proof = unlock(link, password="sesame").json()["proof"]

    assert read(link, proof).json()["title"] == "Zebra merger"
    refused(read(twin, proof), 401)
    refused(read(link, proof[:-2]), 401)
    with later(minutes=61):
        refused(read(link, proof), 401)
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"password": "sesame"})
    refused(read(link, proof), 401)


def test_a_proof_cannot_be_renewed_without_the_passcode(cast, item):
    link = cast.member.links(item, password="sesame", allowedEmails=[ANN])
    proof = unlock(link, password="sesame").json()["proof"]
    with later(minutes=50):
        proof = unlock(link, proof=proof, email=ANN).json()["proof"]
    with later(minutes=70):
        assert refused(read(link, proof), 401)["code"] == "passcode_required"


def test_guessing_locks_out_only_the_guesser(cast, item):
    link = cast.member.links(item, password="sesame")
    assert [unlock(link, password="wrong").status_code for _ in range(11)][-2:] == [401, 429]

    refused(unlock(link, password="sesame"), 429)
    assert Client().post(link["url"], {"password": "sesame"}).status_code == 429
    assert unlock(link, "127.0.0.2", password="sesame").status_code == 200
    with later(minutes=11):
        assert unlock(link, password="sesame").status_code == 200


def test_an_address_opens_nothing_until_its_mailed_code_is_entered(cast, item):
    link = cast.member.links(item, allowedEmails=["Client.example", "bo@other.example"])
    asked = unlock(link, email="ANN@client.example")
    refused(read(link, asked.json()["proof"]), 401)
    refused(unlock(link, email=ANN, code="nope"), 401, "code")
    refused(unlock(link, email="bo@other.example", code=last_code()), 401, "code")
    refused(unlock(link, "127.0.0.2", email=ANN, code=last_code()), 401, "code")

    proof = unlock(link, email=ANN, code=last_code()).json()["proof"]

    assert read(link, proof).status_code == 200
    refused(unlock(link, email=ANN, code=last_code()), 401, "code")
    assert cast.member.api.get(f"/api/share-tokens/{link['id']}").json()["visitors"][0]["email"] == ANN
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"allowedEmails": ["bo@other.example"]})
    refused(read(link, proof), 401)


def test_a_code_belongs_to_the_browser_that_asked_on_whatever_network(cast, item):
    url = cast.member.links(item, allowedEmails=[ANN])["url"]
    ann, neighbour = Client(), Client()
    ann.post(url, {"email": ANN})
    answer = {"email": ANN, "code": last_code()}
    assert neighbour.post(url, answer).status_code == 401
    neighbour.post(url, {"email": ANN})
    assert neighbour.post(url, answer).status_code == 401

    assert "Zebra merger" in ann.post(url, answer, REMOTE_ADDR="127.0.0.2", follow=True).text


def test_a_new_code_replaces_that_browsers_last(cast, item, client):
    url = cast.member.links(item, allowedEmails=[ANN])["url"]
    client.post(url, {"email": ANN})
    first = last_code()
    client.post(url, {"email": ANN}, REMOTE_ADDR="127.0.0.2")
    assert client.post(url, {"email": ANN, "code": first}).status_code == 401
    assert client.post(url, {"email": ANN, "code": f" {last_code()}\u200b"}).status_code == 302


def test_an_api_client_that_sends_its_proof_back_can_change_network(cast, item):
    link = cast.member.links(item, allowedEmails=[ANN])
    proof, code = unlock(link, email=ANN).json()["proof"], last_code()
    anothers = unlock(link, "127.0.0.2", email=ANN).json()["proof"]
    refused(unlock(link, "127.0.0.2", anothers, email=ANN, code=code), 401, "code")

    assert read(link, unlock(link, "127.0.0.3", proof, email=ANN, code=code).json()["proof"]).status_code == 200
    refused(unlock(link, email=ANN, code=code), 401, "code")


@pytest.mark.parametrize("address", ["ann@sub.client.example", "ann@notclient.example", "client.example@evil.example"])
def test_an_address_that_is_not_listed_gets_the_same_answer_and_no_mail(cast, item, address):
    link = cast.member.links(item, allowedEmails=["client.example"])
    with time_machine.travel(timezone.now(), tick=False):
        listed, unlisted = unlock(link, email=ANN), unlock(link, email=address)
    assert (listed.status_code, listed.json()) == (unlisted.status_code, unlisted.json())
    assert [mail.to for mail in queued_mail()] == [ANN]


def test_a_code_expires_and_needs_the_passcode_first(cast, item):
    link = cast.member.links(item, password="sesame", allowedEmails=[ANN])
    assert refused(unlock(link, email=ANN), 401)["code"] == "passcode_required"
    proof = unlock(link, password="sesame", email=ANN).json()["proof"]
    with later(minutes=11):
        refused(unlock(link, proof=proof, email=ANN, code=last_code()), 401, "code")
    assert read(link, unlock(link, proof=proof, email=ANN, code=last_code()).json()["proof"]).status_code == 200


def test_a_visitor_without_an_account_makes_one_that_joins_nothing(cast, item, client):
    link = cast.member.links(item, role="editor")
    page, details = f"{link['url']}/account", {"display_name": "Ann Archer", "password": PASSWORD}
    client.post(page, details)
    refused(client.get("/api/me"), 401)

    client.post(page, {"email": ANN})
    client.post(page, {"email": ANN, "code": last_code()})

    assert "Zebra merger" in client.post(page, details, follow=True).text
    refused(client.get("/api/entities"), 403)


def test_that_cannot_take_over_an_account(cast, item, client):
    page = f"{cast.member.links(item, role='editor')['url']}/account"
    client.post(page, {"email": cast.owner.email})
    client.post(page, {"email": cast.owner.email, "code": last_code(cast.owner.email)})

    assert "has an account already" in client.post(page, {"display_name": "X", "password": "another long one"}).text
    refused(client.get("/api/me"), 401)
