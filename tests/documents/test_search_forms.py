"""Other forms of a word, phrases, suggestions, and the rebuilding of the index."""

import re
from pathlib import Path

import pytest
from django.test import Client

from accounts.principal import acting_as
from entities.search.query import best_hits, suggestion_for
from entities.tasks import refresh_search_index
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.documents.support import pdf_of, shareable, uploaded
from tests.folders.support import Visitor, document, folder, record, titles
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import as_operator, sql

SAMPLE = (Path(__file__).parent / "samples/search-sample.txt").read_bytes()
MARKED_IN_SAMPLE = {
    "companies": "company",
    "invoices": "invoice",
    "signing": "signed",
    "1250000": "1,250,000.50",
    "nondisclosure": "non-disclosure",
    "obrien": "O’Brien",
    "عقد": "العقد",
    "follow-up": "followup",
    "48,000": "48000",
    "2030-04-13": "13 April 2030",
    '"signed two contracts"': "signed two contracts",
}
# In each row, any finds all the others.
ALIKE = [
    ["policy", "policies"],
    ["co-operate", "cooperating", "co‑operated"],
    ["O'Neil", "O’Neil", "Oʼneil", "oneil"],
    ["U.K.", "UK"],
    ["1,250,000", "1250000", "1.250.000", "1 250 000", "1'250'000", "12,50,000", "1.25m", "1.25 million", "١٬٢٥٠٬٠٠٠"],
    ["7,345.60", "7345.6", "7.345,60"],
    ["2031-04-13", "13 April 2031", "April 13th, 2031", "13.04.2031", "4/13/31", "13-Apr-31", "2031年4月13日"],
    ["1er août 2032", "2032/8/1", "1 de agosto de 2032"],
    ["(415) 555-0132", "415-555-0132", "4155550132"],
    ["شركة", "الشركة", "وبالشركة", "للشركة"],
    ["계약서", "계약서를", "계약서는"],
]


def found(person, typed):
    with acting_as(person.actor):
        return [hit.item.title for hit in best_hits(person.actor, typed, 50)]


def marks(person, typed):
    with acting_as(person.actor):
        (hit,) = best_hits(person.actor, typed, 50)
    return [span.text for span in (*hit.title, *hit.snippet) if span.is_match]


def suggested(person, typed):
    return person.api.get("/api/search", q=typed).json()["suggestion"]


def test_the_sample_is_found_and_marked_by_other_forms(cast):
    uploaded(cast.member, "Sample.txt", SAMPLE)
    for typed, marked in MARKED_IN_SAMPLE.items():
        assert marked in marks(cast.member, typed), typed
    assert (found(cast.member, "contarct"), suggested(cast.member, "contarct")) == ([], "contracts")


@pytest.mark.slow
def test_each_way_of_writing_finds_the_others_and_nothing_else(cast):
    for row in ALIKE:
        for title in row:
            cast.member.creates(title)
    for row in ALIKE:
        for typed in row:
            assert sorted(found(cast.member, typed)) == sorted(row), typed
    for typed in ("14 April 2031", "May 2031", "1,250,001", "7,345.61"):
        assert found(cast.member, typed) == [], typed


def test_parts_of_compounds_and_dates_and_typed_fields(cast):
    cast.member.creates("임대차계약서를 검토", description="A followup", fields={"value": 48000.5, "due": "2030-04-13"})
    for typed, marked in {
        "계약": "계약",
        "follow up": "followup",
        "$48,000.50": "48000.5",
        "April 2030": "2030-04-13",
        "13 Apr": "2030-04-13",
    }.items():
        assert marks(cast.member, typed) == [marked], typed
    cast.member.creates("Lot 7", description="500 units")
    assert found(cast.member, "7500") == []


def test_the_words_as_typed_rank_first_however_many_newer_forms_there_are(cast, monkeypatch):
    cast.member.creates("Old", description="Two companies signed a contract")
    cast.member.creates("Newer", description="Contracts")
    for _ in range(3):
        cast.member.creates("Company")
    assert found(cast.member, "contract") == ["Old", "Newer"]
    assert found(cast.member, "contracts") == ["Newer", "Old"]
    monkeypatch.setattr("entities.search.query.MOST_RANKED", 2)
    assert found(cast.member, "companies") == ["Old", "Company", "Company"]


def test_a_phrase_is_its_whole_words_in_order_within_one_text(cast):
    maya = cast.member
    maya.creates("Apart", description="The period of notice", fields={"a": "notice", "b": "period"})
    maya.creates("Together", description="Period. A Notice\nPeriod, for the non-disclosure terms. 契約の解除条件")
    for typed in ('"notice period"', "“notice period” term", '"nondisclosure terms"', '"non disclosure"', '"解除条件"'):
        assert found(maya, typed) == ["Together"], typed
    assert marks(maya, '"notice period"') == ["Notice Period"]
    for typed in ('"notice per"', '"notices"', '"otice period"', '"notice period" zebra', '""', '"(*[\\"'):
        assert found(maya, typed) == [], typed
    assert len(found(maya, '"notice period')) == 2


def test_a_hit_opens_at_its_page_and_a_phrase_may_cross_pages(cast):
    pdf = pdf_of("The majeure of force", "Our company pays late", "fees unless force majeure")
    uploaded(cast.member, "Terms.pdf", pdf)
    for typed, pages in (("companies", [2]), ('"force majeure"', [3]), ('"late fees"', [2, 3])):
        (hit,) = cast.member.api.get("/api/search", q=typed).json()["results"]
        assert hit["page"] in pages, typed
    assert marks(cast.member, '"late fees"') == ["late fees"]


def test_every_door_takes_forms_and_phrases_and_offers_a_suggestion(cast):
    maya = cast.member
    room = folder(maya, "Falcon")
    record(maya, room, "Harbour", description="One company owes 1,250,000")
    pages = ("/search", "/search/suggestions", "/deal", room.url)
    for typed, is_found in (('companies 1250000 "company owes"', True), ('"owes company"', False)):
        seen = {"Harbour" in maya.pages.get(path, {"q": typed}).text for path in pages}
        seen.add("Harbour" in maya.api.post("/api/tools/search", {"query": typed}).text)
        seen.add(maya.api.get("/api/entities/count", q=typed).json()["count"] == 1)
        assert seen == {is_found}
    for path in pages:
        assert 'href="/search?q=Owes%20company"' in maya.pages.get(path, {"q": "Owes comapny"}).text, path
    assert "harbour" in maya.api.post("/api/tools/search", {"query": "harbuor"}).text


def test_a_room_takes_forms_and_phrases_in_public_fields_alone(cast):
    room = folder(cast.member, "Falcon")
    record(cast.member, room, "Pipeline", fields={"stage": "Company vote", "notes": "Vote company: invoice 1,250"})
    document(cast.member, room, "Terms.txt", b"A non-disclosure agreement")
    visitor = Visitor(cast.member.links(room))
    expected = {"companies": ["Pipeline"], '"company vote"': ["Pipeline"], '"nondisclosure agreement"': ["Terms"]}
    for typed in (*expected, "invoices", "1250", '"vote company"', '"agreement non"'):
        assert titles(visitor.get(f"/items?q={typed}")) == expected.get(typed, []), typed
    page = Client().get(f"/share/{visitor.token}", {"q": "nondisclosure"}).text
    assert re.findall("<mark>(.*?)</mark>", page) == ["non-disclosure"]


def test_a_suggestion_comes_only_from_what_the_searcher_can_read(cast):
    maya, marco = cast.member, cast.member2
    cast.stranger.creates("Zebra")
    hidden = [maya.creates("Zebra marker", visibility="private") for _ in range(2)]
    shown = maya.creates("Market Договор", fields={"notes": "Discount"})
    assert [suggested(marco, typed) for typed in ("zebar", "markex", "догвор", "market", "1235", "")] == [
        *(None, "market", "договор"),
        *(None, None, None),
    ]
    # That a word is spelt as a hidden item has it changes nothing.
    assert suggested(marco, "marker") == "market"
    assert [suggested(maya, typed) for typed in ("markex", "zebar markre", "zebar discount")] == [
        "marker",
        "zebra marker",
        None,
    ]
    maya.shares(hidden[0], marco)
    assert suggested(marco, "zebar") == "zebra"
    maya.api.delete(f"/api/entities/{hidden[0].id}")
    assert suggested(marco, "zebar") is None
    link = enter(Door.at(maya.publishes(shown))).principal
    with acting_as(link):
        assert suggestion_for(link, "discuont") is None
        assert sql("SELECT * FROM latchkey.corrections('discuont')") == []


def test_a_change_of_language_reaches_the_index_in_the_background(cast, monkeypatch):
    monkeypatch.setattr("entities.search.rebuilding.BATCH", 1)
    maya = cast.member
    maya.creates("Record", description="Les chevaux de company")
    lease = shareable(maya, "Bail.txt", "Ils ont résilié pour des chevaux".encode())
    cast.stranger.creates("Chevaux")
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    setting = "/api/settings/search_language"
    refused(cast.admin.api.put(setting, {"value": "klingon"}), 400, "value")
    refused(cast.admin.api.put(setting, {"value": "french", "workspaceId": workspace.id}), 400, "workspaceId")

    cast.admin.sets("search_language", "french")
    assert (found(maya, "chevaux"), found(maya, "cheval")) == (["Record", "Bail"], [])
    refresh_search_index(0)
    assert (found(maya, "cheval"), found(maya, "companies")) == (["Record", "Bail"], ["Record"])
    assert marks(maya, "résiliée") == marks(maya, "résilier") == ["résilié"]
    assert found(cast.stranger, "cheval") == []
    assert sql("SELECT latchkey.refresh_index(1)") == [(False,)]
    link = enter(Door.at(maya.publishes(lease))).principal
    with acting_as(link):
        assert len(best_hits(link, "résiliée", 5)) == 1


def test_an_older_index_is_searched_until_it_is_rebuilt(cast):
    room = folder(cast.member, "Falcon")
    record(cast.member, room, "Fee 1,250")
    with as_operator():
        sql("UPDATE entities_searchentry SET recipe = '', words = 'fee 1 250' WHERE words @@ 'fee'")
    assert (found(cast.member, "1,250"), found(cast.member, "1250")) == (["Fee 1,250"], [])
    assert titles(Visitor(cast.member.links(room)).get("/items?q=1250")) == ["Fee 1,250"]
    refresh_search_index(0)
    assert found(cast.member, "1250") == ["Fee 1,250"]
