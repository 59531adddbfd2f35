import re

from django.test import Client

from tests.access.routes import TOKEN_ROUTES
from tests.access.test_sweep import fill
from tests.folders.support import Visitor
from tests.support.cast import refused

WORDS = "You will **tell nobody**."


def version_in(page):
    return re.search(r'name="version" value="(\w+)"', page.text)[1]


def test_until_it_is_accepted_no_route_shows_anything(cast, deal):
    visitor = Visitor(cast.member.links(deal.room, agreement=WORDS, allowUpload=True))
    names = {"token": visitor.token, "inner_id": deal.contract.id, "number": 1, "comment_id": deal.room.id}
    for route in TOKEN_ROUTES - {"api/share/<str:token>/agreement"}:
        response = Client().get(fill(route, names) + "?q=quokka", follow=True)
        assert not re.search("Falcon|Contract|Maya|wombat|clause", response.text), route
        assert response.status_code in ((401, 405) if route.startswith("api/") else (200, 405)), route
    refused(visitor.uploads(), 401)
    assert visitor.get("/agreement").json()["agreement"] == WORDS
    visitor.accepts()
    assert visitor.sees(deal.contract)


def test_the_exact_words_are_kept_and_changed_words_are_asked_again(cast, deal):
    link = cast.member.links(deal.room, name="Bidders", agreement=WORDS)
    visitor = Visitor(link)
    refused(visitor.send("POST", "/agreement", {"name": " "}), 400, "name")
    visitor.accepts("=Bea")
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"agreement": "Tell anybody."})
    assert refused(visitor.get(), 401)["code"] == "agreement_required"
    visitor.accepts("Bea Bidder")
    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    path = f"/api/entities/{deal.room.id}/acceptances"
    rows = cast.member.api.get(path).json()["results"]
    assert [(row["name"], row["words"]) for row in rows] == [("Bea Bidder", "Tell anybody."), ("=Bea", WORDS)]
    exported = b"".join(cast.member.api.get(f"{path}/export")).decode()
    assert "'=Bea" in exported and WORDS in exported


def test_words_that_changed_while_the_page_was_open_are_not_accepted(cast, deal):
    link = cast.member.links(deal.room, agreement=WORDS)
    path, browser = f"/share/{link['token']}/items/{deal.contract.id}", Client()
    first = browser.get(path)
    assert "<strong>tell nobody</strong>" in first.text
    cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"agreement": "You owe us a million."})
    second = browser.post(path, {"name": "Bea", "version": version_in(first)})
    assert (second.status_code, "a million" in second.text) == (409, True)
    assert "quokka" in browser.post(path, {"name": "Bea", "version": version_in(second)}, follow=True).text


def test_an_acceptance_fits_one_link_and_comes_after_its_passcode(cast, deal):
    first, second = (Visitor(cast.member.links(deal.room, agreement=WORDS)) for _ in range(2))
    first.accepts()
    second.proof = first.proof
    refused(second.get(), 401)
    locked = Visitor(cast.member.links(deal.room, agreement=WORDS, password="open sesame 42"))
    for response in (locked.get("/agreement"), locked.send("POST", "/agreement", {"name": "Bea"})):
        assert refused(response, 401)["code"] == "passcode_required"


def test_the_standard_text_is_offered_for_a_new_link(cast, deal):
    cast.owner.sets("standard_agreement", "Our usual terms.")
    assert "Our usual terms." in cast.member.pages.get(f"/items/{deal.room.id}/share/links").text
