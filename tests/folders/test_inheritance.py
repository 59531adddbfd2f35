from datetime import timedelta

import pytest
from django.db import DatabaseError
from django.utils import timezone

from accounts.teams.services import add_to_team
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.documents.support import upload
from tests.folders.support import Visitor, change, changed, document, fetched, folder, reads, record, titles
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import sql_as


def test_a_share_of_a_folder_reaches_all_inside_it_through_every_door_until_it_is_removed(cast, deal):
    colleague = cast.member2

    def doors():
        return [
            reads(colleague, deal.contract),
            "Pipeline" in titles(colleague.api.get("/api/entities")),
            colleague.api.get("/api/entities/count", type="deal").json()["count"] == 1,
            "Contract" in str(colleague.api.get("/api/search", q="quokka").content),
            "Contract" in str(colleague.api.get("/api/documents").content),
            b"Pipeline" in b"".join(colleague.api.get("/api/entities/export", type="deal", format="csv")),
            "Pipeline" in colleague.pages.get("/deal").text,
            colleague.api.get(f"/api/documents/{deal.contract.id}/text").status_code == 200,
        ]

    assert not any(doors())
    share = cast.member.shares(deal.room, colleague)
    assert all(doors())
    cast.member.api.delete(f"/api/entities/{deal.room.id}/shares/{share.id}")
    assert not any(doors())


def test_the_role_is_the_same_up_to_editor_and_adds_to_an_items_own(cast, deal):
    cast.member.shares(deal.room, cast.member2, "owner")
    cast.member.shares(deal.room, cast.guest, "viewer")
    assert change(cast.member2, deal.record, title="Renamed").status_code == 200
    refused(cast.member2.api.delete(f"/api/entities/{deal.record.id}"), 403)
    refused(change(cast.member2, deal.record, inherits=False), 403)
    refused(change(cast.guest, deal.record, title="Mine"), 403)
    cast.member.shares(deal.record, cast.guest, "editor")
    assert change(cast.guest, deal.record, title="Mine").status_code == 200


def test_what_is_made_inside_has_no_access_of_its_own_whatever_the_default(cast, deal):
    assert {each.visibility for each in (deal.legal, deal.contract, deal.record)} == {"shared"}
    assert not reads(cast.member2, deal.record)
    changed(cast.member, deal.room, visibility="tenant")
    assert reads(cast.member2, deal.contract)
    assert not reads(cast.guest, deal.contract)
    changed(cast.member, deal.room, visibility="private")
    assert not reads(cast.member2, deal.contract)


def test_switching_inheriting_off_cuts_off_all_below_and_on_again_needs_a_word(cast, deal):
    cast.member.shares(deal.room, cast.member2)
    assert change(cast.member, deal.legal, inherits=False).status_code == 200
    assert [reads(cast.member2, each) for each in (deal.teaser, deal.legal, deal.contract)] == [True, False, False]
    assert "Legal" not in cast.member2.pages.get(f"/api/entities?parentId={deal.room.id}").text
    error = refused(change(cast.member, deal.legal, inherits=True), 409, "inherits")
    assert "Marco Moretti" in error["fields"]["inherits"][0]
    changed(cast.member, deal.legal, inherits=True)
    assert reads(cast.member2, deal.contract)


def test_a_private_item_is_hidden_even_from_the_owner_of_its_folder(cast, deal):
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = record(cast.member2, deal.room, "Side deal")
    assert reads(cast.member, theirs)
    assert changed(cast.member2, theirs, visibility="private")["inherits"] is False
    assert not reads(cast.member, theirs)
    refused(change(cast.member2, theirs, inherits=True), 400, "inherits")
    cast.member2.shares(theirs, cast.viewer)
    assert not reads(cast.member, theirs), "a share must not switch inheriting on again"


def test_a_hidden_parent_is_absent(cast, deal):
    cast.member.shares(deal.legal, cast.member2)
    reader = cast.member2
    assert (fetched(reader, deal.legal)["parentId"], fetched(reader, deal.contract)["parentId"]) == (
        None,
        deal.legal.id,
    )
    assert titles(reader.api.get("/api/entities", parentId=deal.room.id)) == []
    top = reader.pages.get("/documents").text
    assert ("Legal" in top, "Contract" in top) == (True, False)
    for tail in ("", "/activity", "/shares", "/export"):
        seen = reader.api.get(f"/api/entities/{deal.legal.id}{tail}").text
        assert "Falcon" not in seen and deal.room.id not in seen
    for each in (deal.legal, deal.contract):
        page = reader.pages.get(each.url, follow=True).text
        assert "Legal" in page and "Falcon" not in page and deal.room.id not in page


def test_the_dialog_and_the_readers_name_what_is_inherited_and_from_where(cast, deal):
    cast.member.shares(deal.room, cast.guest)
    cast.member.links(deal.legal, name="For counsel")
    dialog = cast.member.pages.get(f"/items/{deal.contract.id}/share").text
    assert all(words in dialog for words in ("Gus Grant", "Falcon", "For counsel", "Legal"))
    readers = cast.member.api.get(f"/api/entities/{deal.contract.id}/access").json()
    guest = next(each for each in readers["results"] if each["email"] == cast.guest.email)
    assert guest["reasons"][0]["inheritedFrom"] == {"id": deal.room.id, "title": "Falcon"}
    assert readers["links"][0]["inheritedFrom"]["title"] == "Legal"


def test_a_teams_share_follows_its_members(cast, deal):
    team = factories.TeamFactory(tenant=cast.acme)
    cast.member.api.post(f"/api/entities/{deal.room.id}/shares", {"teamId": team.id, "role": "commenter"})
    assert not reads(cast.member2, deal.contract)
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    assert reads(cast.member2, deal.contract)


def test_a_record_holds_its_attachments_and_its_links_show_them_only_on_request(cast):
    deal = cast.member.creates(visibility="private")
    earlier = Visitor(cast.member.links(deal))
    contract = document(cast.member, deal, "Contract.txt")
    cast.member.shares(deal, cast.member2)
    assert reads(cast.member2, contract)
    assert "Contract" in cast.member2.pages.get(deal.get_absolute_url()).text
    with_files = Visitor(cast.member.links(deal, includeFiles=True))
    assert (earlier.sees(contract), with_files.sees(contract)) == (False, True)
    pages = [cast.viewer.pages.get(f"/share/{each.token}").text for each in (earlier, with_files)]
    assert ["Contract" in page for page in pages] == [False, True]
    refused(cast.member.api.post("/api/folders", {"title": "No", "parentId": deal.id}), 400, "parentId")


def test_only_editors_add_and_a_hidden_folder_answers_like_a_missing_one(cast, deal):
    hidden = refused(upload(cast.member2, parentId=deal.room.id), 400, "parentId")
    assert hidden == refused(upload(cast.member2, parentId=str(cast.acme.id)), 400, "parentId")
    cast.member.shares(deal.room, cast.member2, "commenter")
    refused(upload(cast.member2, parentId=deal.room.id), 403)


def test_the_database_refuses_placing_that_the_application_would(cast, deal):
    cast.member.shares(deal.legal, cast.member2, "editor")
    own = folder(cast.member2, "Mine")
    for statement, *values in (
        ("UPDATE entities_entity SET parent_id = %s WHERE id = %s", own.id, deal.contract.id),
        ("UPDATE entities_entity SET parent_id = %s WHERE id = %s", deal.room.id, own.id),
        ("UPDATE entities_entity SET inherits = false WHERE id = %s", deal.contract.id),
        ("UPDATE entities_entity SET team_audience = 'all' WHERE id = %s", deal.contract.id),
        ("DELETE FROM entities_inheritance",),
    ):
        with pytest.raises(DatabaseError):
            sql_as(cast.member2.actor, statement, *values)


def test_a_record_type_called_folder_is_a_record_type(cast):
    factories.TypeFactory(tenant=cast.acme, slug="folder")
    own, real = cast.member.creates("Manila", type="folder"), folder(cast.member, "Real")
    assert titles(cast.member.api.get("/api/entities", type="folder")) == ["Manila"]
    assert "Real" not in cast.member.pages.get("/folder").text
    refused(change(cast.member, real, parentId=own.id), 400, "parentId")


def test_the_report_names_contents_that_a_guest_reads_while_their_holder_is_shut(cast, deal):
    annex = document(cast.member, deal.record, "Annex.txt")
    cast.member.shares(deal.record, cast.guest)
    cast.owner.sets("external_sharing", {"deal": "off"})
    assert (reads(cast.guest, deal.record), reads(cast.guest, annex)) == (False, True)
    reported = sql_as(cast.admin.actor, "SELECT kind, item_id::text, who FROM latchkey.exposure_report(NULL)")
    assert reported == [("inherited", annex.id, cast.guest.email)]


def test_a_link_that_may_not_show_a_record_reaches_none_of_its_attachments(cast, deal):
    annex = document(cast.member, deal.record, "Annex.txt")
    visitor = Visitor(cast.member.links(deal.room, includeFiles=True))
    principal = enter(Door.at(visitor.token)).principal

    def doors():
        return [
            visitor.sees(annex),
            bool(sql_as(principal, "SELECT FROM entities_entity WHERE id = %s", annex.id)),
            bool(sql_as(principal, "SELECT FROM latchkey.linked_contents WHERE item_id = %s", annex.id)),
            bool(sql_as(cast.member.actor, "SELECT latchkey.links_to(%s)", annex.id)),
        ]

    assert all(doors())
    cast.owner.sets("external_sharing", {"deal": "off"})
    assert not any(doors())


def test_an_inherited_role_lets_its_holder_share_with_their_team_for_as_long_as_it_lasts(cast, deal):
    team, end = factories.TeamFactory(tenant=cast.acme), timezone.now() + timedelta(days=1)
    add_to_team(actor=cast.owner.actor, team_id=team.id, user_id=cast.member2.user.id)
    cast.member.shares(deal.room, cast.member2, "editor", expires_at=end)
    changed(cast.member, deal.record, editorsCanShare=True)
    path, terms = f"/api/entities/{deal.record.id}/shares", {"teamId": str(team.id), "role": "viewer"}
    refused(cast.member2.api.post(path, terms), 400, "expiresAt")
    assert cast.member2.api.post(path, {**terms, "expiresAt": end.isoformat()}).status_code == 201


def test_a_guest_who_has_seen_no_folder_or_document_is_refused_one(cast, deal):
    cast.member.shares(deal.record, cast.guest, "editor")
    refused(upload(cast.guest, parentId=deal.record.id), 403)
    refused(cast.guest.api.post("/api/folders", {"title": "Mine"}), 403)
