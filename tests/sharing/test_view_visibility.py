"""PUT /api/views/{id} changes visibility under the same rules as any item's."""

from tests.entities.test_saved_views import make_view, share
from tests.support.cast import refused


def test_an_owner_changes_it_with_the_name(cast):
    view = make_view(cast.member)
    path = f"/api/views/{view['id']}"

    saved = cast.member.api.put(path, {**view, "name": "Ours", "visibility": "tenant"}).json()

    assert (saved["name"], saved["visibility"]) == ("Ours", "tenant")
    assert cast.member2.api.get(path).status_code == 200
    cast.member.api.put(path, {"visibility": "private"})
    refused(cast.member.api.put(path, saved), 409)
    refused(cast.member2.api.get(path), 404)


def test_an_editor_can_only_send_it_back_and_a_refusal_saves_nothing(cast):
    view = make_view(cast.member)
    path = f"/api/views/{view['id']}"
    share(cast, view, cast.member2, "editor")
    before = cast.member2.api.get(path).json()

    refused(cast.member2.api.put(path, {"name": "Taken", "visibility": "tenant"}), 403)

    assert cast.member2.api.get(path).json() == before
    assert cast.member2.api.put(path, {**before, "name": "Edited"}).json()["name"] == "Edited"


def test_going_public_shows_the_rows_of_the_new_payload_and_obeys_the_admins(cast, client):
    for stage in ("Won", "Lost"):
        cast.member.creates(f"{stage} deal", fields={"stage": stage})
    view, other = make_view(cast.member), make_view(cast.member)
    lost = {"type": "deal", "filters": {"stage": "Lost"}}

    assert cast.member.api.put(f"/api/views/{view['id']}", {"payload": lost, "visibility": "public"}).status_code == 200

    token = cast.member.api.post(f"/api/entities/{view['id']}/share-link").json()["token"]
    assert [row["title"] for row in client.get(f"/api/share/{token}").json()["items"]] == ["Lost deal"]
    cast.admin.sets("external_sharing", "off")
    refused(cast.member.api.put(f"/api/views/{other['id']}", {"visibility": "public"}), 403)
