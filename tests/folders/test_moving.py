import re

from tests.folders.support import Visitor, change, changed, document, fetched, folder, reads, record
from tests.organisation.support import workspace_with
from tests.support.cast import refused, stored
from tests.support.concurrency import at_once
from tests.support.database import as_operator, sql


def move(person, *items, **sent):
    return person.pages.post("/-/move", {"ids": [each.id for each in items], **sent}, headers={"HX-Request": "true"})


def shown(response):
    return re.search(r'name="shown" value="(\w+)"', response.text)[1]


def test_placing_names_who_gains_and_waits_for_a_word(cast, deal):
    cast.member.shares(deal.room, cast.guest)
    cast.member.links(deal.room)
    item = cast.member.creates(visibility="shared")
    said = " ".join(refused(change(cast.member, item, parentId=deal.legal.id), 409, "parentId")["fields"]["parentId"])
    assert "Gus Grant" in said and "1 more link" in said
    assert not reads(cast.guest, item)
    changed(cast.member, item, parentId=deal.legal.id)
    assert reads(cast.guest, item)
    assert change(cast.member, item, parentId=None).status_code == 200
    assert not reads(cast.guest, item)


def test_the_page_asks_again_if_someone_gained_the_folder_meanwhile(cast, deal):
    cast.member.shares(deal.room, cast.member2, "owner")
    item = cast.member.creates(visibility="shared")
    asked = move(cast.member, item, to=deal.room.id)
    assert "Marco Moretti" in asked.text
    cast.member2.shares(deal.room, cast.guest)
    again = move(cast.member, item, to=deal.room.id, shown=shown(asked), confirmed="yes")
    assert "Gus Grant" in again.text and stored(item).parent_id is None
    assert move(cast.member, item, to=deal.room.id, shown=shown(again), confirmed="yes")["HX-Refresh"]
    assert reads(cast.guest, item)


def test_a_team_visible_item_can_be_restricted_as_it_moves_in(cast, deal):
    item = cast.member.creates(visibility="tenant")
    assert "Restrict it" in move(cast.member, item, to=deal.room.id).text
    asked = move(cast.member, item, to=deal.room.id, restrict="on")
    move(cast.member, item, to=deal.room.id, restrict="on", shown=shown(asked), confirmed="yes")
    assert (stored(item).visibility, reads(cast.member2, item)) == ("shared", False)


def test_an_editor_refiles_only_what_changes_nobodys_access(cast, deal):
    cast.member.shares(deal.room, cast.member2, "editor")
    assert change(cast.member2, deal.teaser, parentId=deal.legal.id).status_code == 200
    shared = folder(cast.member, "For the client", deal.room)
    cast.member.shares(shared, cast.guest)
    for parent_id in (shared.id, folder(cast.member2, "Mine").id, None):
        refused(change(cast.member2, deal.teaser, parentId=parent_id, confirmWidening=True), 403)
    assert fetched(cast.member, deal.teaser)["parentId"] == deal.legal.id


def test_an_item_sent_back_whole_stays_in_its_hidden_folder(cast, deal):
    cast.member.shares(deal.record, cast.member2, "editor")
    seen = fetched(cast.member2, deal.record)
    sent = {name: seen[name] for name in ("parentId", "inherits", "heldBack")}
    assert change(cast.member2, deal.record, title="Edited", **sent).status_code == 200
    assert fetched(cast.member, deal.record)["parentId"] == deal.room.id


def test_cycles_depth_and_kinds_are_refused_by_name(cast, deal):
    for parent in (deal.room, deal.legal):
        assert "inside itself" in str(refused(change(cast.member, deal.room, parentId=parent.id), 400, "parentId"))
    refused(change(cast.member, deal.legal, parentId=deal.teaser.id), 400, "parentId")
    chain = [folder(cast.member)]
    while len(chain) < 20:
        chain.append(folder(cast.member, parent=chain[-1]))
    assert "20 levels" in str(
        refused(cast.member.api.post("/api/folders", {"title": "x", "parentId": chain[-1].id}), 400)
    )
    assert "20 levels" in str(refused(change(cast.member, deal.room, parentId=chain[17].id), 400))
    changed(cast.member, deal.room, parentId=chain[16].id)


def test_moves_at_once_make_no_cycle_and_leave_no_stale_access(cast):
    owner = cast.member
    for _ in range(3):
        first, second, third = (folder(owner, visibility="shared") for _ in range(3))
        inner = folder(owner, parent=first)
        owner.shares(second, cast.member2)
        statuses = at_once(
            lambda: change(owner, first, parentId=second.id, confirmWidening=True).status_code,  # noqa: B023
            lambda: change(owner, second, parentId=inner.id, confirmWidening=True).status_code,  # noqa: B023
            lambda: change(owner, third, parentId=inner.id, confirmWidening=True).status_code,  # noqa: B023
            lambda: owner.api.post("/api/folders", {"title": "New", "parentId": inner.id}).status_code,  # noqa: B023
        )
        assert (sorted(statuses[:2]), statuses[2:]) == ([200, 400], [200, 201])
        assert reads(cast.member2, third) == (statuses[0] == 200)
    by_parents = """WITH RECURSIVE up (item, source) AS (
        SELECT id, parent_id FROM entities_entity WHERE parent_id IS NOT NULL
        UNION SELECT item, parent_id FROM up JOIN entities_entity ON id = source WHERE parent_id IS NOT NULL
    ) SELECT * FROM up"""
    with as_operator():
        assert sorted(sql("SELECT item_id, source_id FROM entities_inheritance")) == sorted(sql(by_parents))


def test_contents_follow_their_folder_to_a_workspace_but_for_others_private_items(cast, deal):
    workspace = workspace_with(cast, member="member")
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = record(cast.member2, deal.room, "Side deal", visibility="private")
    refused(change(cast.member, deal.legal, workspaceId=workspace.id), 400, "workspaceId")
    changed(cast.member, deal.room, workspaceId=workspace.id)
    assert stored(deal.contract).workspace_id == workspace.id
    assert (stored(theirs).workspace_id, stored(theirs).parent_id) == (None, None)


def test_a_type_that_may_not_go_outside_goes_there_by_no_folder(cast, deal):
    cast.owner.sets("external_sharing", {"deal": "off"})
    refused(cast.member.api.post(f"/api/entities/{deal.room.id}/links", {}), 403)
    refused(
        cast.member.api.post(f"/api/entities/{deal.room.id}/shares", {"userId": cast.guest.id, "role": "viewer"}), 403
    )
    visitor = Visitor(cast.member.links(deal.legal))
    refused(change(cast.member, deal.record, parentId=deal.legal.id, confirmWidening=True), 403)
    new = {"type": "deal", "title": "New", "parentId": deal.legal.id}
    refused(cast.member.api.post("/api/entities", new), 403)
    held = record(cast.member, deal.legal, heldBack=True)
    assert (visitor.sees(deal.contract), visitor.sees(held)) == (True, False)
    refused(change(cast.member, held, heldBack=False, confirmWidening=True), 403)


def test_turning_a_type_off_later_hides_it_in_rooms_at_once(cast, deal):
    visitor = Visitor(cast.member.links(deal.room))
    cast.member.shares(deal.room, cast.guest)
    cast.owner.sets("external_sharing", {"deal": "off"})
    assert (visitor.sees(deal.record), reads(cast.guest, deal.record)) == (False, False)
    assert "Pipeline" not in visitor.get("/items").text + cast.guest.api.get("/api/entities").text
    assert visitor.sees(deal.teaser)


def test_where_approval_is_needed_an_addition_waits_for_an_admin(cast, deal):
    visitor = Visitor(cast.member.links(deal.legal))
    cast.owner.sets("external_sharing", {"document": "approval"})
    added = document(cast.member, deal.legal, "Annex.txt", heldBack="true")
    refused(change(cast.member, added, heldBack=False, confirmWidening=True), 403)
    asked = cast.member.api.post("/api/share-requests", {"entityId": added.id, "release": True}).json()
    assert not visitor.sees(added)
    assert "Annex" in cast.admin.pages.get(f"/admin/share-requests/{asked['id']}").text
    assert cast.admin.api.post(f"/api/share-requests/{asked['id']}/approve").status_code == 200
    assert visitor.sees(added)


def test_a_folder_that_is_left_behind_keeps_its_contents(cast, deal):
    workspace = workspace_with(cast, member="member")
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = folder(cast.member2, "Side", deal.room, visibility="private")
    inside = record(cast.member2, theirs, "Side deal", visibility="private")
    changed(cast.member, deal.room, workspaceId=workspace.id)
    assert (stored(theirs).parent_id, str(stored(inside).parent_id)) == (None, theirs.id)


def test_refiling_takes_from_nobody_the_right_to_share(cast, deal):
    changed(cast.member, deal.room, visibility="tenant")
    theirs = folder(cast.editor, "Drafts", deal.room)
    plain, reshared = (record(cast.admin, theirs, editorsCanShare=each) for each in (False, True))
    assert change(cast.owner, plain, parentId=deal.room.id).status_code == 200
    refused(change(cast.owner, reshared, parentId=deal.room.id), 403)
    assert fetched(cast.editor, reshared)["abilities"]["share"]
