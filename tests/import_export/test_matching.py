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
