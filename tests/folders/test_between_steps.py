"""What changes between one person's step and another's."""

import io
import time
import zipfile
from threading import Event

import pytest

from entities.records import services as records
from tests.folders.support import Visitor, change, changed, folder, ok, reads, record
from tests.organisation.support import workspace_with
from tests.support.concurrency import at_once
from tests.support.mail import queued_mail


@pytest.mark.parametrize("kind", ["share", "release"])
def test_approval_covers_only_what_the_admin_was_shown(cast, kind):
    room = folder(cast.member, "Room")
    if kind == "release":
        cast.member.shares(room, cast.guest)
    cast.owner.sets("external_sharing", "approval")
    if kind == "release":
        asked_for = folder(cast.member, "Brochures", room, heldBack=True)
        terms = {"release": True}
    else:
        asked_for, terms = room, {"userId": cast.guest.id, "role": "viewer"}
    asked = ok(cast.member.api.post("/api/share-requests", {"entityId": asked_for.id, **terms}))
    assert ok(cast.admin.api.get(f"/api/share-requests/{asked['id']}"))["preview"]["contents"] == []
    secret = record(cast.member, asked_for, "Slipped in")
    path = f"/api/share-requests/{asked['id']}"
    assert (cast.admin.api.post(f"{path}/approve").status_code, reads(cast.guest, secret)) == (409, False)
    ok(cast.admin.api.post(f"{path}/approve", {"previewedAt": ok(cast.admin.api.get(path))["preview"]["at"]}))
    assert reads(cast.guest, secret)


@pytest.mark.parametrize("deed", ["downloads_off", "new_address", "passcode", "revoke"])
def test_a_running_zip_ends_when_the_link_is_narrowed(cast, deal, deed):
    link = cast.member.links(deal.room)
    path = f"/api/share-tokens/{link['id']}"
    stream = iter(Visitor(link).get("/zip").streaming_content)
    first = next(stream)  # Legal/Contract.txt has begun; the teaser's turn has not come
    ok(
        {
            "downloads_off": lambda: cast.member.api.patch(path, {"allowDownload": False}),
            "new_address": lambda: cast.member.api.post(f"{path}/rotate"),
            "passcode": lambda: cast.member.api.patch(path, {"password": "open sesame 42"}),
            "revoke": lambda: cast.member.api.delete(path),
        }[deed]()
    )
    assert "Falcon/Teaser.txt" not in zipfile.ZipFile(io.BytesIO(first + b"".join(stream))).namelist()


def test_an_edit_and_a_move_at_once_do_not_deadlock(cast, deal, monkeypatch):
    has_row, apply = Event(), records.apply_content

    def slowly(item, content):
        if content.get("description") == "Typed for an hour":
            has_row.set()
            time.sleep(0.5)
        return apply(item, content)

    def move():
        has_row.wait(10)
        return change(cast.member, deal.record, parentId=deal.legal.id)

    monkeypatch.setattr(records, "apply_content", slowly)
    both = at_once(lambda: change(cast.member, deal.record, description="Typed for an hour"), move)
    assert [each.status_code for each in both] == [200, 200], [each.content[:150] for each in both]


def test_an_approved_agreement_cannot_be_emptied_of_its_words(cast, deal):
    link = cast.member.links(deal.room, agreement="You will keep all of this secret for five years.")
    cast.owner.sets("external_sharing", "approval")
    path = f"/api/share-tokens/{link['id']}"
    assert cast.member.api.patch(path, {"agreement": ""}).status_code == 403
    assert cast.member.api.patch(path, {"agreement": "."}).status_code == 403


def test_an_admin_does_not_get_into_an_item_unnoticed_by_taking_its_folder(cast, deal):
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = record(cast.member2, deal.room, "Side deal")
    before = len(queued_mail(cast.member2.email))
    ok(cast.admin.api.post(f"/api/entities/{deal.room.id}/transfer", {"userId": cast.admin.id, "reason": "Audit"}))
    assert reads(cast.admin, theirs)
    assert "Audit" in queued_mail(cast.member2.email)[before].text


def test_an_owner_is_told_when_a_move_lets_someone_else_share_their_item(cast, deal):
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = folder(cast.member2, "Working papers", deal.room)
    assert cast.member2.api.post(f"/api/entities/{deal.room.id}/links", {}).status_code == 403
    sent = {"ids": [deal.teaser.id], "to": theirs.id}
    cast.member.pages.post("/-/move", sent, headers={"HX-Request": "true"})  # one drag, and no confirmation
    assert not Visitor(cast.member2.links(theirs)).sees(deal.teaser)


def test_a_move_into_a_room_whose_link_is_paused_says_so(cast, deal):
    cast.member.links(deal.room, paused=True)
    assert (
        "on being resumed" in change(cast.member, cast.member.creates(visibility="shared"), parentId=deal.room.id).text
    )


def test_a_restored_item_is_held_back_from_a_new_link_that_is_paused(cast):
    room = folder(cast.member, "Room")
    draft = record(cast.member, room, "Draft")
    ok(cast.member.api.delete(f"/api/entities/{draft.id}"))
    link = cast.member.links(room, paused=True)
    ok(cast.member.api.post(f"/api/trash/{draft.id}/restore"))
    ok(cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"paused": False}))
    assert not Visitor(link).sees(draft)


def test_an_editor_cannot_keep_an_item_by_refiling_it_into_their_own_folder(cast, deal):
    changed(cast.member, deal.room, editorsCanShare=True)
    cast.member.shares(deal.room, cast.member2, "editor")
    own = folder(cast.member2, "Working papers", deal.room)
    assert change(cast.member2, deal.legal, parentId=own.id, confirmWidening=True).status_code == 403


def test_a_folders_owner_cannot_get_to_delete_someone_elses_item_by_a_workspace_move(cast, deal):
    workspace = workspace_with(cast, member="tenant_admin")
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = record(cast.member2, deal.room, "Side deal", visibility="tenant")
    changed(cast.member, deal.room, workspaceId=workspace.id)
    assert cast.member.api.delete(f"/api/entities/{theirs.id}").status_code == 403
