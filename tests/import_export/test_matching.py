from tests.folders.support import folder, record
from tests.import_export.support import as_file, imports, records, run_imports
from tests.import_export.test_export import exported
from tests.support.cast import refused
from tests.support.database import as_operator, snapshot, sql


def counts(response):
    assert response.status_code == 201, response.text
    return response.json()["created"], response.json()["updated"]


def test_matches_are_edited_as_by_hand_and_the_rest_are_added(cast):
    item = cast.member.creates("Acme", visibility="private", fields={"2030": "A1", "seats": 1, "stage": "Lead"})
    cast.member.shares(item, cast.editor, "editor")
    data = "2030,Name,Seats,Stage\nA1,Acme Ltd,2,\na1,Beta,3,\n,Gamma,,"
    assert counts(imports(cast.editor, data, matchOn="2030", visibility="tenant")) == (2, 1)
    (updated,) = records(visibility="shared", owner=cast.member.user)
    assert (updated["title"], updated["fields"]) == ("Acme Ltd", {"2030": "A1", "seats": 2, "stage": "Lead"})
    assert len(cast.member.api.get(f"/api/entities/{item.id}/versions").json()["results"]) == 2
    with as_operator():
        assert sql("SELECT entity_id FROM accounts_auditevent WHERE action = 'item.updated'") == [(item.id,)]


def test_a_hidden_match_is_no_match(cast):
    data = "Name,Seats\n{},2"
    secret = cast.member.creates("Secret", visibility="private")
    hidden, absent = (imports(cast.owner, data.format(title), matchOn="Name") for title in ("Secret", "Absent"))
    assert hidden.json() == absent.json() and counts(hidden) == (1, 0)
    # The importer's own copy is now the only match.
    assert counts(imports(cast.owner, data.format("secret"), matchOn="Name")) == (0, 1)
    assert counts(imports(cast.owner, f"id,Name\n{secret.id},Mine", matchOn="id")) == (1, 0)
    assert records(id=secret.id) == [{"title": "Secret", "description": "", "score": None, "fields": {}}]


def test_a_row_that_cannot_be_settled_stops_everything(cast):
    cast.member.shares(cast.member.creates("Theirs", visibility="private"), cast.editor, "viewer")
    for title in ("Mine", "Twin", "Twin"):
        cast.editor.creates(title)
    before = snapshot()
    response = imports(cast.editor, "Name,Seats\nMine,1\nTheirs,2\nTwin,3\nNew,4\nNew,5", matchOn="Name")
    errors = {error["row"]: error["message"] for error in response.json()["errors"]}
    assert list(errors) == [3, 4, 6] and response.json()["updated"] == 0 and snapshot() == before
    assert "cannot edit" in errors[3] and "several records" in errors[4] and "line 5 too" in errors[6]
    refused(imports(cast.editor, "Name\nMine", matchOn="Code"), 400, "matchOn")
    refused(imports(cast.editor, "Name,Code\nMine,1", matchOn="Code", mapping='{"Code": "skip"}'), 400, "matchOn")


def test_a_file_of_changes_needs_no_titles(cast):
    cast.member.creates("Acme", fields={"Record ID": "17"})
    assert counts(imports(cast.member, "Record ID,Owner\n17,Maya", matchOn="Record ID")) == (0, 1)
    assert records(title="Acme")[0]["fields"] == {"Record ID": "17", "Owner": "Maya"}
    assert "needs a title" in imports(cast.member, "Record ID,Owner\n18,Maya", matchOn="Record ID").text


def test_the_json_export_updates_by_id_from_the_page(cast):
    cast.member.creates("Acme", visibility="private", fields={"tags": ["a", 1], "title": " kept "})
    data = exported(cast.member, format="json").replace(b"Acme", b"Acme Ltd")
    assert counts(imports(cast.stranger, data)) == (1, 0)

    pages = cast.member.pages
    url = pages.post("/import", {"type": "deal", "file": as_file(data, "deals.json")}).url
    form = pages.get(url).context["form"]
    pages.post(url, {**{each.name: each.value() or "" for each in form}, "match_on": "id"})
    run_imports()
    assert "Updated 1 record" in pages.get(url).text
    assert records(tenant=cast.acme, visibility="private") == records(tenant=cast.globex, title="Acme Ltd") != []


def test_the_page_asks_before_a_guessed_title_renames_the_matches(cast):
    cast.member.creates("Acme", fields={"Record ID": "17"})
    pages = cast.member.pages
    for answer, title in (({"column-1": "text"}, "Acme"), ({"may_rename": "on"}, "Maya")):
        url = pages.post("/import", {"type": "deal", "file": as_file("Record ID,Owner\n17,Maya")}).url
        sent = {each.name: each.value() or "" for each in pages.get(url).context["form"]} | {"match_on": "Record ID"}
        asked = pages.post(url, sent)
        assert asked.status_code == 400 and 'name="may_rename"' in asked.text
        assert pages.post(url, sent | answer).url == url
        run_imports()
        assert [each["title"] for each in records()] == [title]


def test_an_exported_table_warns_that_it_does_not_say_who_could_see_its_records(cast):
    cast.member.creates("Acme", visibility="private")
    data, pages, warning = exported(cast.member, format="csv"), cast.member.pages, "does not say who could see"
    assert warning not in imports(cast.member, data, matchOn="title").text
    assert warning in pages.get(pages.post("/import", {"type": "deal", "file": as_file(data)}).url).text
    assert warning in imports(cast.member, data).text


def test_a_match_is_decided_when_the_job_runs(cast):
    room = folder(cast.member, "Falcon", visibility="private")
    inside = record(cast.member, room, "Acme", fields={"seats": 1})
    cast.member.shares(room, cast.editor, "editor")
    assert counts(imports(cast.editor, "Name,Seats\nAcme,2", matchOn="Name")) == (0, 1)
    pages = cast.editor.pages
    url = pages.post("/import", {"type": "deal", "file": as_file("Name,Seats\nAcme,3")}).url
    pages.post(url, {each.name: each.value() or "" for each in pages.get(url).context["form"]} | {"match_on": "Name"})
    assert cast.editor.api.post(f"/api/entities/{room.id}/leave").status_code == 204
    run_imports()
    assert "Imported 1 record" in pages.get(url).text and records(id=inside.id)[0]["fields"] == {"seats": 2}
