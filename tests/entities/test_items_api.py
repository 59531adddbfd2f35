import csv
from uuid import uuid4

import pytest

from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.cast import refused, stored
from tests.support.concurrency import at_once
from tests.support.database import as_operator, snapshot, sql

EVERY_KIND = {
    "stage": "Won",
    "notes": "Two\nlines",
    "seats": 12.5,
    "value": 1999.99,
    "closes": "2031-02-28",
    "priority": "High",
    "site": "https://example.com/a?b=c",
    "signed": False,
    "Kept As_Given": {"nested_key": [1]},
}


def titles(person, **query):
    rows = person.api.get("/api/entities", **query).json()["results"]
    assert person.api.get("/api/entities/count", **query).json() == {"count": len(rows)}
    return [row["title"] for row in rows]


def test_create_returns_the_item_as_it_reads_back(cast):
    body = {"type": "deal", "title": "Acme deal", "description": "**Hi**", "fields": EVERY_KIND, "score": 0}
    response = cast.member.api.post("/api/entities", body)

    item = response.json()
    assert response.status_code == 201
    assert {key: item[key] for key in body} == body
    assert (item["slug"][:-8], item["url"], item["visibility"]) == ("acme-deal-", f"/deal/{item['slug']}", "tenant")
    assert (item["ownerId"], item["role"], item["version"]) == (str(cast.member.id), "owner", 1)
    assert all(item["abilities"].values())
    assert cast.member.api.get(f"/api/entities/{item['id']}").json() == item


@pytest.mark.parametrize(
    ("handle", "role", "create", "update", "delete"),
    [
        ("owner", "editor", 201, 200, 204),
        ("admin", "editor", 201, 200, 204),
        ("editor", "editor", 201, 200, 403),
        ("member2", "commenter", 201, 403, 403),
        ("viewer", "viewer", 403, 403, 403),
        ("guest", None, 403, 404, 404),
    ],
)
def test_each_tenant_role_on_a_team_item(cast, handle, role, create, update, delete):
    api, url = cast[handle].api, f"/api/entities/{cast.member.creates().id}"
    assert api.get(url).json().get("role") == role
    assert api.post("/api/entities", {"type": "deal", "title": "New"}).status_code == create
    assert api.patch(url, {"title": "Changed"}).status_code == update
    assert api.delete(url).status_code == delete


def test_a_workspace_editor_who_is_a_viewer_of_a_restricted_record_cannot_change_it(cast):
    workspace = workspace_with(cast, member2="editor")
    open_item = cast.member.creates(workspace_id=workspace.id)
    restricted = cast.member.creates(workspace_id=workspace.id, visibility="private")
    cast.member.shares(restricted, cast.member2)

    assert cast.member2.api.patch(f"/api/entities/{open_item.id}", {"score": 1}).status_code == 200
    refused(cast.member2.api.patch(f"/api/entities/{restricted.id}", {"score": 1}), 403)
    refused(
        cast.member2.api.post(f"/api/entities/{restricted.id}/shares", {"userId": cast.guest.id, "role": "viewer"}),
        403,
    )


def test_patch_merges_fields_and_null_removes_one(cast):
    item = cast.member.creates(fields={"stage": "Lead", "notes": "Keep", "seats": 3})
    changed = cast.member.api.patch(f"/api/entities/{item.id}", {"fields": {"stage": "Won", "seats": None}}).json()
    assert (changed["fields"], changed["version"]) == ({"stage": "Won", "notes": "Keep"}, 2)


def test_an_editor_may_send_back_the_whole_item(cast):
    url = f"/api/entities/{cast.member.creates().id}"
    fetched = cast.editor.api.get(url).json()
    changed = cast.editor.api.patch(url, {**fetched, "title": "Renamed", "ownerId": cast.editor.id}).json()
    assert (changed["title"], changed["ownerId"]) == ("Renamed", str(cast.member.id))


def test_a_stale_version_changes_nothing(cast):
    item = cast.member.creates()
    url = f"/api/entities/{item.id}"
    assert cast.editor.api.patch(url, {"title": "First", "version": 1}).status_code == 200
    refused(cast.member.api.patch(url, {"title": "Second", "visibility": "private", "version": 1}), 409)
    assert (stored(item).title, stored(item).visibility) == ("First", "tenant")


def test_of_two_edits_at_the_same_moment_one_wins(cast):
    url = f"/api/entities/{cast.member.creates().id}"
    one, other = cast.member.api, cast.editor.api
    responses = at_once(
        lambda: one.patch(url, {"title": "One", "version": 1}),
        lambda: other.patch(url, {"title": "Other", "version": 1}),
    )
    assert sorted(response.status_code for response in responses) == [200, 409]


def test_deleting_leaves_no_grant_or_link_but_keeps_the_log(cast):
    item = cast.member.creates(visibility="public")
    cast.member.shares(item, cast.guest)

    assert cast.admin.api.delete(f"/api/entities/{item.id}").status_code == 204

    assert "entities_usergrant" not in {table for table, _ in snapshot()}
    assert cast.member.api.delete(f"/api/trash/{item.id}").status_code == 204
    assert {table for table, row in snapshot() if str(item.id) in row} == {"accounts_auditevent", "entities_accessfact"}
    with as_operator():
        assert sql("SELECT actor_name FROM accounts_auditevent WHERE action = 'item.deleted'") == [("Adam Achebe",)]


def test_list_filters(cast):
    factories.TypeFactory(tenant=cast.acme, slug="note")
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    cast.member2.creates("Team deal", workspace_id=workspace.id)
    cast.member2.shares(cast.member2.creates("Shared deal", visibility="private"), cast.member)
    cast.member2.creates("Hidden deal", visibility="private")
    cast.member.creates("My note", type="note", visibility="private")

    assert titles(cast.member) == ["My note", "Shared deal", "Team deal"]
    assert titles(cast.member, type="note") == titles(cast.member, mine="true") == ["My note"]
    assert titles(cast.member, visibility="private") == ["My note"]
    assert titles(cast.member, sharedWithMe="true") == ["Shared deal"]
    assert titles(cast.member, sharedWithMe="false", q="DEAL tea") == ["Team deal"]
    assert titles(cast.member, workspaceId=workspace.id) == ["Team deal"]


def test_search_follows_a_share_and_its_revocation(cast):
    item = cast.member.creates("Zebra merger", visibility="private")
    assert titles(cast.member2, q="zeb") == []
    cast.member.shares(item, cast.member2)
    assert titles(cast.member2, q="zeb") == ["Zebra merger"]
    cast.member.api.delete(f"/api/entities/{item.id}/shares", {"userId": cast.member2.id})
    assert titles(cast.member2, q="zeb") == []


def test_paging_yields_each_item_once_across_all_ways_of_access(cast):
    for n in range(4):
        cast.member.creates(f"Own {n}")
        cast.member2.shares(cast.member2.creates(f"Both ways {n}"), cast.member)
        cast.member2.shares(cast.member2.creates(f"Shared {n}", visibility="private"), cast.member)
    with as_operator():
        sql("UPDATE entities_entity SET updated_at = date_trunc('day', updated_at) WHERE title ~ '[12]'")

    seen, url = [], "/api/entities?limit=5"
    while url:
        page = cast.member.api.get(url).json()
        seen, url = seen + [row["title"] for row in page["results"]], page["next"]

    assert seen == titles(cast.member)
    assert len(set(seen)) == 12


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("cursor", "é"),
        ("cursor", "abcd"),
        ("limit", "0"),
        ("visibility", "open"),
        ("workspaceId", "7"),
        ("q", "a\0"),
        ("sharedWithMe", "maybe"),
    ],
)
def test_bad_filters_name_the_field(cast, field, value):
    refused(cast.member.api.get("/api/entities", **{field: value}), 400, field)


BAD_VALUES = [
    ("title", {"title": 7}),
    ("title", {"title": "  "}),
    ("title", {"title": None}),
    ("title", {"title": "a\0b"}),
    ("title", {"title": "\ud800"}),
    ("title", {"title": "x" * 301}),
    ("description", {"description": ["a"]}),
    ("description", {"description": "x" * 100_001}),
    ("score", {"score": 101}),
    ("score", {"score": -1}),
    ("score", {"score": True}),
    ("score", {"score": "5"}),
    ("visibility", {"visibility": "everyone"}),
    ("visibility", {"visibility": ["private"]}),
    ("visiblity", {"visiblity": "private"}),
    ("type", {"type": "nothing"}),
    ("workspaceId", {"workspaceId": "7"}),
    ("workspaceId", {"workspaceId": uuid4()}),
    ("fields", {"fields": []}),
    ("fields", {"fields": {"a\0": 1}}),
    ("fields", {"fields": {str(n): n for n in range(201)}}),
    ("fields.other.0", {"fields": {"other": ["\0"]}}),
    ("fields.stage", {"fields": {"stage": 1}}),
    ("fields.seats", {"fields": {"seats": "many"}}),
    ("fields.seats", {"fields": {"seats": True}}),
    ("fields.seats", {"fields": {"seats": 10**400}}),
    ("fields.value", {"fields": {"value": 0.001}}),
    ("fields.closes", {"fields": {"closes": "2031-02-30"}}),
    ("fields.closes", {"fields": {"closes": 20310228}}),
    ("fields.priority", {"fields": {"priority": {}}}),
    ("fields.site", {"fields": {"site": "javascript:alert(1)"}}),
    ("fields.site", {"fields": {"site": 1}}),
    ("fields.signed", {"fields": {"signed": "yes"}}),
]


def test_bad_values_name_the_field_and_change_nothing(cast):
    url, before = f"/api/entities/{cast.member.creates().id}", snapshot()
    for field, body in BAD_VALUES:
        refused(cast.member.api.post("/api/entities", {"type": "deal", "title": "Fine", **body}), 400, field)
        refused(cast.member.api.patch(url, {"title": "Fine", **body}), 400, field)
    assert snapshot() == before


def test_bad_bodies_are_refused_cleanly(cast):
    api = cast.member.api
    for body in (
        "{",
        "[]",
        "null",
        b"\xff",
        '{"score": NaN}',
        '{"score": ' + "1" * 5000 + "}",
        "[" * 100_000,
    ):
        refused(api.post("/api/entities", body), 400, "body")
    refused(api.post("/api/entities", '{"fields": {"a": 1e999}}'), 400, "fields.a")
    refused(api.post("/api/entities", '{"fields": {"a": ' + "[" * 30 + "]" * 30 + "}}"), 400, "fields.a")
    refused(api.post("/api/entities", {"title": "x" * 3_000_000}), 413, "body")
    refused(api.client.post("/api/entities", "a=b", content_type="text/plain"), 415)
    refused(api.get("/api/entities/not-an-id"), 404)
    refused(api.put("/api/entities"), 405)


def test_a_stale_copy_cannot_undo_a_change_of_access_but_can_still_edit(cast):
    item = cast.member.creates(visibility="public")
    cast.member.shares(item, cast.member2, "owner")
    url = f"/api/entities/{item.id}"
    fetched = cast.member2.api.get(url).json()
    cast.member.api.patch(url, {"visibility": "private"})

    refused(cast.member2.api.patch(url, {**fetched, "title": "Renamed"}), 409)
    assert cast.member2.api.patch(url, {"title": "Renamed", "version": fetched["version"]}).status_code == 200
    assert stored(item).visibility == "private"


def test_export_gives_the_item_as_a_file_in_which_text_stays_text(cast):
    item = cast.member.creates('=1+1 "Süd"\n', fields={"stage": "@cmd", "seats": -3}, description="Body")
    url = f"/api/entities/{item.id}/export"

    assert cast.viewer.api.get(url).json()["fields"] == item.fields
    assert "- Seats: -3\n\nBody" in cast.viewer.api.get(url, format="md").text
    sheet = cast.viewer.api.get(url, format="csv")
    assert sheet["Content-Disposition"] == 'attachment; filename="1-1-sud.csv"'
    [row] = csv.DictReader(b"".join(sheet.streaming_content).decode("utf-8-sig").splitlines())
    assert (row["title"], row["stage"], row["seats"]) == ("'" + item.title, "'@cmd", "-3")
    refused(cast.viewer.api.get(url, format="exe"), 400, "format")
