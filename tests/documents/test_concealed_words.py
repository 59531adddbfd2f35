"""From upload to outsider: what a file conceals is in no text, search, answer or clean PDF."""

import re

import pytest
from django.test import Client

from entities.documents.engine import Unreadable, pages
from tests.conversations.support import Guest, Room
from tests.documents import office_files
from tests.documents.office_files import SAMPLES
from tests.documents.support import body, new_version, pdf_of, shareable, text_in
from tests.support.cast import Api
from tests.support.database import as_operator, sql

slow = pytest.mark.slow
# Its content, a word that shows, words that do not, and what its owner is warned of.
FILES = [
    pytest.param("black-box.pdf", None, "floor", ["bilby", "9000"], {"covered_text"}, id="covered"),
    pytest.param("hidden-text.docx", None, "price", ["kakapo", "9,000"], {"hidden_text"}, id="hidden", marks=slow),
    pytest.param(
        "tracked-comments.docx",
        None,
        "tuatara",
        ["takahe", "weka"],
        {"comments", "tracked_changes"},
        id="tracked",
        marks=slow,
    ),
    pytest.param(
        "pitch.pptx", None, "Harbor", ["wallaby", "quokka"], {"speaker_notes", "hidden_slides"}, id="deck", marks=slow
    ),
    pytest.param(
        "All.docx",
        office_files.concealing_word_file,
        "shown",
        ["secret"],
        {"hidden_text", "comments"},
        id="word",
        marks=slow,
    ),
    pytest.param(
        "All.xlsx",
        office_files.concealing_workbook,
        "shownname",
        ["secret"],
        {"hidden_sheets", "hidden_rows"},
        id="workbook",
        marks=slow,
    ),
    pytest.param(
        "All.odt", office_files.concealing_open_text, "shown", ["secret"], {"hidden_text"}, id="open", marks=slow
    ),
]


@pytest.mark.parametrize(("name", "make", "shown", "concealed", "warned_of"), FILES)
def test_concealed_words_reach_nobody_and_the_owner_is_warned(cast, name, make, shown, concealed, warned_of):
    room = Room(cast)
    item = shareable(
        cast.member, name, make() if make else (SAMPLES / name).read_bytes(), workspaceId=room.workspace.id
    )
    cast.member.api.put(f"/api/documents/{item.id}/downloads", {"cleanPdf": True})
    root = f"/share/{cast.member.links(item)['token']}"
    shown = re.search(rf"{shown}\w*", Client().get(f"/api{root}/text").text)[0]
    numbers = range(1, item.file["pages"] + 1)

    for everything in (
        Client().get(f"/api{root}/text").text,
        Client().get(f"{root}/text").text,
        "".join(Client().get(f"{root}/pages/{each}/lines").text for each in numbers),
        text_in(body(Client().get(f"{root}/file"))),
        str(room.ask(" ".join([shown, *concealed]))["citations"]),
        cast.viewer.api.get("/api/search", q=shown).text,
    ):
        everything = re.sub(r"[0-9a-f-]{36}|\d+\.\d+|data-ticket=\S+", "", everything)  # digits that are no text
        assert shown in everything and not [word for word in concealed if word in everything]
    for word in concealed:
        assert cast.member.api.get("/api/search", q=word).json()["results"] == []
        assert Client().get(f"{root}/find", {"q": word}).json()["matches"] == []

    assert {each["kind"] for each in item.file["warnings"]} >= warned_of
    warning = item.file["warnings"][0]["message"]
    assert all(warning in cast.member.pages.get(path).text for path in (item.url, f"/items/{item.id}/share"))
    for others in (
        cast.viewer.pages.get(item.url),
        cast.viewer.api.get("/api/documents"),
        Client().get(f"/api{root}/text"),
    ):
        assert warning not in others.text


def test_an_answer_that_quoted_the_releases_text_is_withheld_from_outsiders_unless_the_file_is_clean(cast):
    room = Room(cast)
    covered = shareable(
        cast.member, "Offer.pdf", (SAMPLES / "black-box.pdf").read_bytes(), workspaceId=room.workspace.id
    )
    assert room.ask("floor")["citations"][0]["page"] == 1
    assert f"/document/{covered.id}?page=1" in cast.member.pages.get(f"/conversation/{room.id}").text
    guest = Guest(Api(), room.approve(room.request()))

    def is_quoted():
        return any(message["citations"] for message in guest.read().json()["messages"])

    assert is_quoted()
    with as_operator():
        sql("UPDATE assistant_answer SET quotes_raw_text = true")
    assert not is_quoted()
    with as_operator():
        sql("UPDATE entities_documentfile SET warnings = '[]'")
    assert is_quoted()
    with as_operator():
        sql("UPDATE entities_documentfile SET status = 'reading'")
    assert not is_quoted()
    with as_operator():
        sql("UPDATE entities_documentfile SET status = 'ready', kind = 'html'")
    assert not is_quoted()


def test_warnings_reach_the_approver_and_whoever_would_restore_the_version(cast):
    item = shareable(cast.member, "Offer.pdf", (SAMPLES / "black-box.pdf").read_bytes())
    warning = item.file["warnings"][0]["message"]
    cast.owner.sets("external_sharing", "approval")
    asked = cast.member.api.post("/api/share-requests", {"entityId": item.id}).json()["id"]
    assert warning in cast.admin.pages.get(f"/admin/share-requests/{asked}").text
    new_version(cast.member, item, "Offer.pdf", pdf_of("Clean"))
    assert warning in cast.member.pages.get(f"/documents/{item.id}/versions/1").text
    assert warning not in cast.editor.pages.get(f"/documents/{item.id}/versions/1").text
    with as_operator():
        sql("UPDATE entities_documentfile SET queued_at = 'epoch'")  # as an upgrade leaves it
    assert "still being checked" in cast.member.pages.get(f"/items/{item.id}/share").text


def test_a_file_that_was_not_read_to_its_end_does_not_pass_for_checked(cast, monkeypatch):
    def too_slow(*arguments):
        raise Unreadable("Reading took more than 60 seconds.")

    monkeypatch.setattr(pages, "read", too_slow)
    file = shareable(cast.member, "Offer.pdf", pdf_of("Slow")).file
    assert ([each["kind"] for each in file["warnings"]], file["previewStatus"]) == (["unchecked"], "ready")
