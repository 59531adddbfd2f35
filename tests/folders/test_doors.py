"""Keys, errors, activity, previews and links keep the rules of folders too."""

from types import SimpleNamespace

import pytest

from tests.documents.office_files import SAMPLES
from tests.documents.support import upload
from tests.folders.support import Visitor, change, changed, document, fetched, folder, ok, reads, record
from tests.organisation.support import workspace_with
from tests.support.cast import Api, stored
from tests.support.mail import queued_mail


def test_an_owner_who_sends_an_item_back_whole_leaves_it_in_its_hidden_folder(cast, deal):
    cast.member.shares(deal.record, cast.member2, "owner")
    seen = fetched(cast.member2, deal.record)
    assert seen["parentId"] is None
    ok(cast.member2.api.patch(f"/api/entities/{deal.record.id}", {**seen, "title": "Edited"}))
    assert str(stored(deal.record).parent_id) == deal.room.id
    ok(change(cast.member2, deal.record, parentId=None))
    assert stored(deal.record).parent_id is None


def test_a_key_that_may_not_share_puts_nothing_before_outsiders(cast, deal):
    visitor = Visitor(cast.member.links(deal.room))
    made = ok(cast.member.api.post("/api/api-keys", {"name": "Sync", "scopes": ["entities:write"]}))
    key = Api(made["key"])
    assert key.post("/api/entities", {"type": "deal", "title": "x", "visibility": "public"}).status_code == 403
    new = {"type": "deal", "title": "Out", "parentId": deal.room.id}
    assert key.post("/api/entities", new).status_code == 403
    assert not visitor.sees(SimpleNamespace(**ok(key.post("/api/entities", {**new, "heldBack": True}))))


def test_an_error_does_not_betray_a_hidden_parent(cast, deal):
    loose = cast.member.creates(visibility="shared")
    for item in (loose, deal.record):
        cast.member.shares(item, cast.guest, "editor")
    assert len({change(cast.guest, item, heldBack=True).status_code for item in (loose, deal.record)}) == 1


def test_activity_does_not_betray_a_hidden_parent(cast, deal):
    item = cast.member.creates(visibility="shared")
    cast.member.shares(item, cast.viewer)
    changed(cast.member, item, parentId=deal.room.id)
    assert fetched(cast.viewer, item)["parentId"] is None
    assert "parent.changed" not in cast.viewer.api.get(f"/api/entities/{item.id}/activity").text


def test_a_typed_name_cannot_pass_for_a_proven_address(cast, deal):
    visitor = Visitor(cast.member.links(deal.room, allowUpload=True))
    visitor.uploads(sender="Cal Counsel (cal@rival.example)")
    assert "Cal Counsel (cal@rival.example) (unverified) sent" in queued_mail(cast.member.email)[-1].text


def test_previewing_a_folder_as_a_person_shows_their_part(cast, deal):
    cast.member.shares(deal.room, cast.guest)
    page = cast.member.pages.get(f"/items/{deal.room.id}/preview/person/{cast.guest.id}")
    assert page.status_code == 200
    assert "Teaser" in page.text


def test_deleting_a_workspace_with_a_tree_and_a_trashed_part(cast, deal):
    workspace = workspace_with(cast, member="member")
    changed(cast.member, deal.room, workspaceId=workspace.id)
    ok(cast.member.api.delete(f"/api/entities/{deal.legal.id}"))
    ok(cast.owner.api.delete(f"/api/workspaces/{workspace.id}"))
    ok(cast.member.api.post(f"/api/trash/{deal.legal.id}/restore"))
    assert (stored(deal.contract).workspace_id, str(stored(deal.legal).parent_id)) == (None, deal.room.id)


def test_editor_links_and_comments_inside(cast, deal):
    held = record(cast.member, deal.room, "Held", heldBack=True)
    one, other = (f"/api/share/{cast.member.links(deal.room, role='editor')['token']}/items" for _ in range(2))
    api = cast.stranger.api
    ok(api.patch(f"{one}/{deal.record.id}", {"title": "Renamed"}))
    assert api.patch(f"{one}/{deal.record.id}", {"fields": {"notes": "x"}}).status_code == 400
    assert api.patch(f"{one}/{deal.record.id}", {"parentId": None}).status_code == 400
    assert api.patch(f"{one}/{held.id}", {"title": "x"}).status_code == 404
    ok(api.post(f"{one}/{deal.contract.id}/comments", {"body": "Dingo"}))
    assert "Dingo" not in api.get(f"{other}/{deal.contract.id}/comments").text


def test_a_released_upload_does_not_name_its_sender_to_a_guest(cast, deal):
    cast.member.shares(deal.room, cast.guest, "editor")
    visitor = Visitor(cast.member.links(deal.room, allowUpload=True))
    visitor.uploads()
    bid = next(
        SimpleNamespace(**row)
        for row in cast.member.api.get("/api/documents").json()["results"]
        if row["title"] == "Bid"
    )
    changed(cast.member, bid, heldBack=False)
    paths = [f"/api/documents/{bid.id}", f"/api/documents/{bid.id}/versions", f"/api/entities/{bid.id}/activity"]
    assert all("Bea" not in cast.guest.api.get(each).text for each in paths)
    assert "Bea" not in cast.guest.pages.get(bid.url).text
    assert upload(cast.guest, parentId=deal.room.id).status_code == 403


@pytest.mark.parametrize("way", ["restricted_on_the_way", "guest_has_the_folder"])
def test_a_workspace_move_names_the_guest_who_gains_something_inside(cast, way):
    workspace = workspace_with(cast, member="member", guest="viewer")
    moved = folder(cast.member, "Team papers", visibility="tenant")
    inner = record(cast.member, moved, "Margins", visibility="tenant", heldBack=True)
    if way == "restricted_on_the_way":
        sent = {"parentId": folder(cast.member, "Vault", workspaceId=workspace.id).id, "visibility": "shared"}
    else:
        cast.member.shares(moved, cast.guest)
        sent = {"workspaceId": workspace.id}
    assert not reads(cast.guest, inner)
    response = change(cast.member, moved, **sent)
    assert (response.status_code, reads(cast.guest, inner)) == (409, False)


def test_a_tool_lists_a_folder(cast, deal):
    listed = ok(cast.member.api.post("/api/tools/list_records", {"parentId": deal.legal.id}))
    assert "Contract" in str(listed) and "Teaser" not in str(listed)


def test_sharing_a_folder_warns_of_files_that_hold_more_than_they_show(cast, deal):
    dialog = f"/items/{deal.room.id}/share"
    assert "hold more than" not in cast.member.pages.get(dialog).text
    document(cast.member, deal.legal, "Offer.pdf", (SAMPLES / "black-box.pdf").read_bytes())
    assert "<bdi>Offer</bdi>" in cast.member.pages.get(dialog).text
