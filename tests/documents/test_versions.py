import pytest
from django.test import Client

from tests.documents.support import body, new_version, pdf_of, picture, run_jobs, shareable, stored_paths
from tests.support.cast import refused
from tests.support.database import sql_as

FIRST = pdf_of("The quokka price")


@pytest.fixture
def item(cast):
    item = shareable(cast.member, "Offer.pdf", FIRST, visibility="private")
    cast.member.shares(item, cast.member2, "editor")
    cast.member.shares(item, cast.viewer)
    return item


def test_every_link_and_search_has_the_new_version_and_never_the_old_text(cast, item):
    root = f"/api/share/{cast.member.links(item)['token']}"
    assert new_version(cast.member2, item, "Offer 2.txt", b"The wombat price").json()["file"]["name"] == "Offer 2.txt"
    assert Client().get(f"{root}/text").json()["text"] == ""
    assert body(Client().get(f"{root}/file")) == b"The wombat price"
    run_jobs()
    assert Client().get(f"{root}/text").json()["text"] == "The wombat price"
    assert [len(cast.viewer.api.get("/api/search", q=word).json()["results"]) for word in ("quokka", "wombat")] == [
        0,
        1,
    ]
    assert "uploaded version 2" in cast.member.pages.get(item.url).text


def test_a_version_that_is_replaced_before_it_is_read_never_becomes_the_text(cast, item):
    for content in (b"The numbat price", b"The wombat price"):
        new_version(cast.member, item, "Offer.txt", content)
    run_jobs()
    texts = [cast.member.api.get(f"/api/documents/{item.id}/text", version=each).json()["text"] for each in (1, 2, 3)]
    assert texts == ["The quokka price", "The numbat price", "The wombat price"]
    assert cast.viewer.api.get("/api/search", q="numbat").json()["results"] == []


def test_earlier_versions_are_for_editors_and_owners_alone(cast, item):
    new_version(cast.member, item, "Offer.txt", b"The wombat price")
    run_jobs()
    tails = [f"{tail}?version=1" for tail in ("file", "text", "pages/1", "pages/1/lines", "find")]
    paths = [*(f"/documents/{item.id}/{tail}" for tail in (*tails, "versions/1")), f"/api/entities/{item.id}/versions"]
    assert {cast.member2.pages.get(path).status_code for path in paths} == {200}
    assert {cast.viewer.pages.get(path).status_code for path in paths} == {403}
    assert (
        "Offer.pdf" in cast.member2.pages.get(item.url).text and "Offer.pdf" not in cast.viewer.pages.get(item.url).text
    )
    token = cast.member.links(item, role="editor")["token"]
    assert {cast.stranger.pages.get(f"/share/{token}/{tail}").status_code for tail in tails} == {403}
    for person, count in ((cast.member2, 2), (cast.viewer, 1), (cast.admin, 0)):
        assert [len(sql_as(person.actor, f"SELECT 1 FROM entities_document{table}")) for table in ("file", "page")] == [
            count
        ] * 2
    refused(new_version(cast.viewer, item, "Mine.txt", b"Mine"), 403)
    refused(cast.viewer.api.post(f"/api/entities/{item.id}/versions/1/restore"), 403)
    assert len(stored_paths()) == 2


def test_restoring_adds_a_version_and_loses_none(cast, item):
    new_version(cast.member, item, "Offer.txt", b"The wombat price")
    versions = f"/api/entities/{item.id}/versions"
    refused(cast.member2.api.post(f"{versions}/2/restore"), 409)
    refused(cast.member2.api.post(f"{versions}/9/restore"), 404)
    assert cast.member2.api.post(f"{versions}/1/restore").status_code == 200
    run_jobs()
    rows = [(row["number"], row["authorName"], row["name"]) for row in cast.member.api.get(versions).json()["results"]]
    maya, marco = (each.user.display_name for each in (cast.member, cast.member2))
    assert rows == [(3, marco, "Offer.pdf"), (2, maya, "Offer.txt"), (1, maya, "Offer.pdf")]
    assert body(cast.viewer.api.get(f"/api/documents/{item.id}/file")) == FIRST
    picture(cast.viewer.api.get(f"/api/documents/{item.id}/pages/1"))
    assert len(cast.viewer.api.get("/api/search", q="quokka").json()["results"]) == 1


def test_a_record_takes_no_version(cast):
    refused(new_version(cast.member, cast.member.creates("A record"), "Offer.txt", b"Words"), 404)
    assert stored_paths() == []
