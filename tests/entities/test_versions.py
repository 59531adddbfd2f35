import pytest
from django.db import ProgrammingError

from accounts.principal import HeldLink, Principal
from entities.records.services import update_record
from entities.saved_views.submissions import submit
from entities.versions.words import MOST_STEPS, WordMarker
from tests.documents.support import shareable
from tests.entities.test_saved_views import make_view
from tests.import_export.support import imports
from tests.support.cast import Person, refused, stored
from tests.support.concurrency import at_once
from tests.support.database import as_operator, sql, sql_as

KEPT = "SELECT title FROM entities_recordversion ORDER BY number"


def edit(person, item, **content):
    response = person.api.patch(f"/api/entities/{item.id}", content)
    assert response.status_code == 200, response.content
    return response.json()


def versions(person, item_id, *keys):
    rows = person.api.get(f"/api/entities/{item_id}/versions").json()["results"]
    return [tuple(row[key] for key in keys) for row in rows]


def restore(person, item, number, **body):
    return person.api.post(f"/api/entities/{item.id}/versions/{number}/restore", body or None)


def kept():
    with as_operator():
        return [title for (title,) in sql(KEPT)]


def test_every_door_leaves_a_version_and_a_links_edit_can_be_undone(cast):
    item = cast.member.creates("Harbour", description="Our terms", fields={"stage": "Lead", "notes": "Inside"})
    cast.editor.pages.post(f"/deal/{item.id}/edit", {"title": "Harbour", "score": "40"})
    cast.admin.pages.post(f"/items/{item.id}/value?name=fields.seats", {"fields.seats": "3"})
    cast.member.api.post("/api/tools/update_record", {"id": item.id, "fields": {"stage": "Won"}})
    link = cast.member.links(item, role="editor")
    edit(cast.member, item, title="Harbour", editorsCanShare=True)
    cast.stranger.api.patch(
        f"/api/share/{link['token']}", {"title": "Gone", "description": "", "fields": {"site": "https://a.example"}}
    )

    assert restore(cast.editor, item, 4).json()["title"] == "Harbour"

    assert (stored(item).description, stored(item).fields) == (
        "Our terms",
        {"stage": "Won", "notes": "Inside", "seats": 3},
    )
    assert versions(cast.member, item.id, "number", "authorName", "changed", "throughLink", "restoredFrom") == [
        (6, "Edith Engel", ["title", "description", "fields.site"], False, 4),
        (5, "Hana Hayashi", ["title", "description", "fields.site"], True, None),
        (4, "Maya Mehta", ["fields.stage"], False, None),
        (3, "Adam Achebe", ["fields.seats"], False, None),
        (2, "Edith Engel", ["score"], False, None),
        (1, "Maya Mehta", [], False, None),
    ]
    assert cast.member.api.get(f"/api/entities/{item.id}/versions/5").json()["title"] == "Gone"
    assert "restored the title, description and fields of version 4" in cast.member.pages.get(f"/deal/{item.id}").text
    assert cast.member.pages.get(item.get_absolute_url(), follow=True).status_code == 200


def test_a_record_stores_no_version_until_it_is_edited_yet_lists_its_first(cast):
    form = make_view(cast.admin, {"type": "deal", "form": True}, "Intake")
    cast.admin.api.put(f"/api/views/{form['id']}", {"name": "Renamed", "visibility": "tenant"})
    answer = submit(actor=cast.member2.actor, view_id=form["id"], title="Answer")
    assert imports(cast.member, "title\nImported\n").status_code == 201
    imported = cast.member.api.get("/api/entities", q="Imported").json()["results"][0]["id"]
    assert kept() == []
    refused(cast.admin.api.get(f"/api/entities/{form['id']}/versions"), 404)

    for item_id, author in ((answer, "Marco Moretti"), (imported, "Maya Mehta")):
        [first] = versions(cast.editor, item_id, "number", "authorName", "createdAt")
        assert first[:2] == (1, author)
        assert cast.editor.pages.get(f"/items/{item_id}/versions").status_code == 200
        update_record(actor=cast.editor.actor, item_id=item_id, score=1)
        assert versions(cast.editor, item_id, "number", "authorName", "createdAt")[1:] == [first]


def test_a_record_that_was_edited_before_versions_were_kept_starts_from_that_edit(cast):
    item = cast.member.creates("Draft")
    edit(cast.editor, item, title="As released")
    with as_operator():
        sql("DELETE FROM entities_recordversion")
    edit(cast.admin, item, title="Today")
    assert kept() == ["As released", "Today"]
    assert versions(cast.member, item.id, "authorName") == [("Adam Achebe",), ("Edith Engel",)]


def test_earlier_text_is_for_editors_and_owners_alone(cast):
    item = cast.member.creates("Quokka price", visibility="private")
    for person, role in ((cast.member2, "editor"), (cast.editor, "commenter"), (cast.guest, "viewer")):
        cast.member.shares(item, person, role)
    cast.member.shares(item, cast.viewer, "editor")
    link = HeldLink(cast.member.links(item, role="editor")["id"])
    by_link = [Principal(user_id=each.id, tenant_id=cast.acme.id, link=link) for each in (cast.stranger, cast.member)]
    shut_out = [*by_link, *(cast[handle].actor for handle in ("editor", "guest", "viewer", "admin", "stranger"))]
    first = "SELECT title FROM latchkey.unedited_version(%s)"
    assert sql_as(cast.member2.actor, first, item.id) == [("Quokka price",)]
    assert [row for each in shut_out for row in sql_as(each, first, item.id)] == []

    edit(cast.member, item, title="Wombat price")

    assert sql_as(cast.member2.actor, KEPT) == [("Quokka price",), ("Wombat price",)]
    assert [row for each in shut_out for row in sql_as(each, KEPT)] == []
    paths = [f"/{root}/{item.id}/versions{tail}" for root in ("items", "api/entities") for tail in ("", "/1")]
    for person, status in ((cast.member2, 200), (cast.editor, 403), (cast.guest, 403), (cast.viewer, 403)):
        assert {person.pages.get(path).status_code for path in paths} == {status}
        assert (paths[0] in person.pages.get(f"/deal/{item.id}").text) == (status == 200)
    refused(restore(cast.editor, item, 1), 403)
    assert cast.member.api.get("/api/search", q="quokka").json()["results"] == []


def test_versions_cannot_be_rewritten_and_end_with_their_item(cast):
    item = cast.member.creates()
    edit(cast.editor, item, title="New")
    for statement in ("UPDATE {} SET title = ''", "DELETE FROM {}", "INSERT INTO {} DEFAULT VALUES"):
        with pytest.raises(ProgrammingError, match="permission denied"):
            sql_as(cast.member.actor, statement.format("entities_recordversion"))
    assert sql_as(cast.member.actor, "UPDATE entities_recordversion SET restored_from = 1 WHERE number = 2") == 0
    cast.member.api.delete(f"/api/entities/{item.id}")
    assert (sql_as(cast.member.actor, KEPT), len(kept())) == ([], 2)
    cast.member.api.delete(f"/api/trash/{item.id}")
    assert kept() == []


def test_a_guest_editor_learns_only_their_own_name_and_the_owners(cast):
    item, other = cast.member.creates(), Person(cast.acme, "otto@client.example", "Otto Oduya", "guest")
    for guest in (other, cast.guest):
        cast.member.shares(item, guest, "editor")
        edit(guest, item, description=guest.id.hex)
    cast.stranger.api.patch(f"/api/share/{cast.member.links(item, role='editor')['token']}", {"title": "New"})

    names = ["Someone", "Gus Grant", "Someone", "Maya Mehta"]
    assert versions(cast.guest, item.id, "authorName", "throughLink") == [(name, False) for name in names]
    for path in (f"/{root}/{item.id}/versions/{number}" for root in ("items", "api/entities") for number in (2, 4)):
        text = cast.guest.pages.get(path).text
        assert [word for word in ("Someone", "Otto", "Hana", "Through a link") if word in text] == ["Someone"]


def test_restoring_respects_an_edit_made_meanwhile(cast):
    item = cast.member.creates("First")
    seen = edit(cast.member, item, title="Second")["version"]
    newest = edit(cast.editor, item, score=5)["version"]

    assert refused(restore(cast.member, item, 1, version=seen), 409)["code"] == "stale_version"
    page = cast.member.pages.post(f"/items/{item.id}/versions/1/restore", {"version": seen}, follow=True)
    assert "Nothing was restored" in page.text and "<del>5</del>" in page.text
    refused(restore(cast.member, item, 3), 409)
    for number in (0, 4, 10**30):
        refused(restore(cast.member, item, number), 404)
    assert len(kept()) == 3

    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})
    assert restore(cast.member, item, 1, version=newest).json()["visibility"] == "private"
    assert (stored(item).title, stored(item).score) == ("First", None)


def test_edits_at_the_same_moment_each_get_a_version(cast):
    item, actors = cast.member.creates(), [cast.member.actor, cast.editor.actor, cast.admin.actor]
    at_once(
        *(lambda actor=actor: update_record(actor=actor, item_id=item.id, title=str(actor.user)) for actor in actors)
    )
    assert sorted(kept()) == ["Acme deal", "Adam Achebe", "Edith Engel", "Maya Mehta"]
    assert kept()[-1] == stored(item).title


def test_values_come_back_as_they_were_after_the_type_has_changed(cast):
    before = {"priority": "Low", "seats": 4, "stage": "Lead"}
    item = cast.member.creates(fields=before)
    edit(cast.member, item, fields={"priority": "High", "seats": None, "stage": None})
    priority = {"key": "priority", "label": "Urgency", "kind": "choice", "choices": ["High"]}
    for fields in ([priority], [priority, {"key": "stage", "label": "Staged on", "kind": "date"}]):
        assert cast.admin.api.patch("/api/entity-types/deal", {"fields": fields}).status_code == 200

    assert (
        "seats, Staged on, Urgency</bdi>. They come back" in cast.member.pages.get(f"/items/{item.id}/versions/1").text
    )
    assert restore(cast.member, item, 1).json()["fields"] == before
    assert cast.member.pages.get(f"/deal/{item.id}").status_code == 200


def test_the_comparison_marks_changed_words_and_keeps_them_text(cast):
    item = cast.member.creates(description="We charge ten a day.", fields={"value": 1500, "signed": False})
    edit(cast.member, item, description="We charge <b>twelve</b> a day.", fields={"value": 2000, "signed": None})
    text = cast.member.pages.get(f"/items/{item.id}/versions").text
    assert "We charge <del>ten</del> <ins>&lt;b&gt;twelve&lt;/b&gt;</ins> a day." in text
    assert "<del>€1,500</del><ins>€2,000</ins>" in text and "<del>No</del></dd>" in text


def test_a_long_history_is_listed_in_pages(cast):
    item = cast.member.creates()
    with as_operator():
        for score in range(55):
            sql("UPDATE entities_entity SET score = %s", score)
    last = cast.member.api.get(f"/api/entities/{item.id}/versions", cursor=50).json()
    assert ([row["number"] for row in last["results"]], last["next"]) == ([6, 5, 4, 3, 2, 1], None)
    assert 'versions/6">Earlier versions' in cast.member.pages.get(f"/items/{item.id}/versions").text
    assert 'versions/7">Later versions' in cast.member.pages.get(f"/items/{item.id}/versions/6").text


def test_a_documents_description_can_be_restored_apart_from_its_file(cast):
    item = shareable(cast.member, "Offer.txt", b"Words")
    edit(cast.member, item, description="Defaced")
    assert versions(cast.member, item.id, "number", "name") == [(1, "Offer.txt")]
    cast.member.pages.post(f"/items/{item.id}/versions/1/restore", {"version": stored(item).version})
    assert stored(item).description == ""


@pytest.mark.parametrize(
    ("before", "after", "marked"),
    [
        ("one\ntwo words\nthree", "one\ntwo birds\nthree\nfour", [" words", " birds", "\nfour"]),
        ("价格是十元", "价格是九元", ["十", "九"]),
        ("", "New  ", ["New  "]),
        ("a a", "a a a", [" a"]),
    ],
)
def test_only_the_words_that_differ_are_marked(before, after, marked):
    assert [text for mark, text in WordMarker().pieces(before, after) if mark != "same"] == marked


def test_repetitive_text_takes_bounded_work_and_loses_no_word():
    before, after = (" ".join(f"w{n * step % 199}" for n in range(20_000)) for step in (1, 7))
    marker = WordMarker()
    pieces = marker.pieces(before, after)
    assert -3 * MOST_STEPS < marker.steps_left <= 0
    assert ["".join(text for mark, text in pieces if mark != other) for other in ("added", "removed")] == [
        before,
        after,
    ]
