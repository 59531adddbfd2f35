import pytest
from django.db import ProgrammingError

from accounts.principal import HeldLink, Principal
from tests.entities.test_saved_views import make_view
from tests.support import factories
from tests.support.cast import Api, refused
from tests.support.database import sql_as

PAYLOAD = {"type": "deal", "filters": {"notes": {"has": "internal"}}, "sort": "title", "columns": ["notes", "stage"]}
FIELDS = {"stage": "Won", "notes": "Internal only"}


@pytest.fixture
def deals(cast):
    return {
        "own": cast.member.creates("A own", fields=FIELDS),
        "restricted": cast.member.creates("B restricted", visibility="shared", fields=FIELDS),
        "private": cast.member.creates("C private", visibility="private", fields=FIELDS),
        "theirs": cast.editor.creates("D theirs", fields=FIELDS),
    }


@pytest.fixture
def view(cast, deals):
    return make_view(cast.member, PAYLOAD)


def make_link(cast, view, **options):
    return cast.member.api.post(f"/api/views/{view['id']}/link", options).json()


def titles(link):
    return [item["title"] for item in Api().get(f"/api/views/link/{link['slug']}").json()["items"]]


def test_a_link_lists_what_its_maker_could_share_when_it_was_made(cast, deals, view, client):
    preview = cast.member.api.get(f"/api/entities/{view['id']}/link-preview").json()["results"]
    link = make_link(cast, view)
    cast.member.creates("E later", fields=FIELDS)

    assert titles(link) == [item["title"] for item in preview] == ["A own", "B restricted"]
    row, sheet = client.get(f"{link['url']}/items/{deals['own'].id}"), client.get(f"{link['url']}/download")
    for text in (
        client.get(link["url"]).text,
        row.text,
        b"".join(sheet.streaming_content).decode(),
        Api().get(f"/api/share/{link['token']}").text,
    ):
        assert ("Won" in text, "nternal" in text, "otes" in text) == (True, False, False)
    assert client.get(f"{link['url']}/items/{deals['theirs'].id}").status_code == 404
    assert "1 link</span>" in cast.member2.pages.get(f"/deal/{deals['own'].id}").text
    assert titles(make_link(cast, view, itemIds=[deals["own"].id, deals["theirs"].id])) == ["A own"]


def test_in_raw_sql_a_link_reads_its_list_and_an_editor_link_changes_only_the_view(cast, deals, view):
    link = make_link(cast, view, role="editor")
    visitor = Principal(link=HeldLink(link["id"]), tenant_id=cast.acme.id, user_id=cast.stranger.id, limit=frozenset())

    assert sql_as(visitor, "SELECT title FROM entities_entity ORDER BY 1") == [
        ("A own",),
        ("B restricted",),
        ("Won deals",),
    ]
    assert sql_as(visitor, "UPDATE entities_entity SET description = 'x'") == 1
    refused(cast.stranger.api.patch(f"/api/share/{link['token']}", {"fields": {"payload": {}}}), 400)
    add = (
        "INSERT INTO entities_linkpin (id, created_at, tenant_id, link_id, entity_id, position, is_approved) "
        "VALUES (gen_random_uuid(), now(), %s, %s, %s, 9, false)"
    )
    with pytest.raises(ProgrammingError, match="row-level security"):
        sql_as(cast.member.actor, add, cast.acme.id, link["id"], cast.member.creates().id)


def test_an_item_drops_out_when_it_goes_private_is_deleted_or_is_no_longer_the_makers_to_share(cast, deals, view):
    cast.editor.shares(deals["theirs"], cast.member, "owner")
    link = make_link(cast, view)
    assert titles(link) == ["A own", "B restricted", "D theirs"]

    for visibility in ("private", "tenant"):
        cast.member.api.patch(f"/api/entities/{deals['own'].id}", {"visibility": visibility})
    cast.member.api.delete(f"/api/entities/{deals['restricted'].id}")
    assert titles(link) == ["D theirs"]
    cast.editor.shares(deals["theirs"], cast.member, "viewer")
    assert titles(link) == []


def test_a_view_is_no_way_round_the_rules_for_its_rows(cast, deals, view):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    cast.member.creates("F guarded", workspace_id=workspace.id, fields=FIELDS)
    link = make_link(cast, view)
    cast.admin.sets("link_passcode_required", True, workspaceId=workspace.id)
    assert titles(link) == ["A own", "B restricted"]

    cast.admin.sets("external_sharing", {"deal": "approval"})
    assert titles(make_link(cast, view)) == []
    cast.admin.sets("external_sharing", {"deal": "off"})
    assert titles(link) == []


def test_an_admin_approves_team_items_that_they_previewed_and_can_strike_some_out(cast, deals, view):
    url = f"/api/share-requests/{cast.member.api.post('/api/share-requests', {'entityId': view['id']}).json()['id']}"
    cast.member.creates("E later", fields=FIELDS)
    preview = cast.admin.api.get(url).json()["preview"]
    assert ([item["title"] for item in preview["items"]], preview["fields"]) == (
        ["A own", "B restricted", "D theirs"],
        {},
    )

    link = cast.admin.api.post(f"{url}/approve", {"struck": [deals["own"].id]}).json()["link"]

    assert titles({"slug": link["token"]}) == ["B restricted", "D theirs"]
    assert "on the list of a link" in cast.editor.pages.get(f"/deal/{deals['theirs'].id}").text
    cast.editor.api.patch(f"/api/entities/{deals['theirs'].id}", {"visibility": "shared"})
    assert titles({"slug": link["token"]}) == ["B restricted"]


def test_a_passcode_works_on_the_views_own_routes(cast, view):
    url = f"/api/views/link/{make_link(cast, view, password='sesame')['slug']}"
    refused(Api().get(url), 401)
    proof = Api().post(f"{url}/auth", {"password": "sesame"}).json()["proof"]
    assert Api().send("GET", url, **{"X-Share-Proof": proof}).json()["title"] == "Won deals"


def test_going_public_in_the_dialog_shows_the_list_first(cast, view):
    panel = cast.member.pages.post(f"/items/{view['id']}/share/visibility", {"visibility": "public"}).text
    assert ("B restricted" in panel, "2 more are left out" in panel) == (True, True)
    assert cast.member.api.get(f"/api/views/{view['id']}").json()["visibility"] == "private"


def test_an_approved_list_cannot_be_opened_wider(cast, view):
    request = cast.member.api.post("/api/share-requests", {"entityId": view["id"], "password": "sesame"}).json()
    link_id = cast.admin.api.post(f"/api/share-requests/{request['id']}/approve").json()["link"]["id"]

    refused(cast.member.api.patch(f"/api/share-tokens/{link_id}", {"password": None}), 403)
    with pytest.raises(ProgrammingError, match="list needs approval"):
        sql_as(cast.member.actor, "UPDATE entities_link SET passcode_hash = '' WHERE id = %s", link_id)
    assert cast.member.api.patch(f"/api/share-tokens/{link_id}", {"allowDownload": False}).status_code == 200


def test_a_link_that_lists_something_hidden_from_an_owner_has_no_preview_for_them(cast, view):
    cast.member.api.post(f"/api/entities/{view['id']}/shares", {"userId": cast.member2.id, "role": "owner"})
    preview = f"/items/{view['id']}/preview/link/{make_link(cast, view, password='sesame')['id']}"

    assert "B restricted" in cast.member.pages.get(preview).text
    refusal = cast.member2.pages.get(preview)
    assert (refusal.status_code, "B restricted" in refusal.text) == (403, False)


def test_a_forecast_counts_the_lists_that_would_lose_an_item(cast, deals, view):
    make_link(cast, view)
    item_id, change = deals["restricted"].id, {"visibility": "private"}

    assert cast.member.api.post(f"/api/entities/{item_id}/access/forecast", change).json()["linksLost"] == 1
    assert "1 link stops" in cast.member.pages.post(f"/items/{item_id}/share/visibility", change).text
