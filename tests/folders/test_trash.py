from tests.folders.support import Visitor, fetched, reads, record, titles
from tests.support.cast import stored
from tests.support.mail import queued_mail


def trash(person, item):
    assert person.api.delete(f"/api/entities/{item.id}").status_code == 204


def restore(person, item):
    assert person.api.post(f"/api/trash/{item.id}/restore").status_code == 200


def test_a_folder_goes_and_comes_back_with_its_tree_and_its_colleagues(cast, deal):
    cast.member.shares(deal.room, cast.member2)
    cast.member.shares(deal.contract, cast.viewer)
    visitor = Visitor(cast.member.links(deal.room))
    trash(cast.member, deal.teaser)
    trash(cast.member, deal.room)
    assert not any(reads(person, deal.contract) for person in (cast.member, cast.member2, cast.viewer))
    assert titles(cast.member.api.get("/api/trash")) == ["Falcon", "Teaser"]
    restore(cast.member, deal.room)
    assert all(reads(person, deal.contract) for person in (cast.member, cast.member2, cast.viewer))
    assert (reads(cast.member, deal.teaser), visitor.sees(deal.contract)) == (False, False)
    restore(cast.member, deal.teaser)
    assert fetched(cast.member, deal.teaser)["parentId"] == deal.room.id


def test_other_peoples_items_leave_the_folder_and_they_are_told(cast, deal):
    cast.member.shares(deal.room, cast.member2, "editor")
    theirs = record(cast.member2, deal.legal, "Side deal")
    trash(cast.member, deal.room)
    assert (reads(cast.member2, theirs), stored(theirs).parent_id, reads(cast.member, theirs)) == (True, None, False)
    assert "Side deal" in queued_mail(cast.member2.email)[-1].text


def test_restoring_shows_nothing_to_outsiders_who_came_since(cast, deal):
    trash(cast.member, deal.teaser)
    visitor = Visitor(cast.member.links(deal.room))
    restore(cast.member, deal.teaser)
    assert (fetched(cast.member, deal.teaser)["heldBack"], visitor.sees(deal.teaser)) == (True, False)


def test_an_item_whose_folder_is_gone_comes_back_at_the_top(cast, deal):
    trash(cast.member, deal.contract)
    trash(cast.member, deal.room)
    assert cast.member.api.delete(f"/api/trash/{deal.room.id}").status_code == 204
    assert [stored(each) for each in (deal.room, deal.legal, deal.teaser)] == [None] * 3
    restore(cast.member, deal.contract)
    assert fetched(cast.member, deal.contract)["parentId"] is None


def test_restoring_shows_nothing_to_a_link_that_has_opened_up_since(cast, deal):
    link = cast.member.links(deal.room, uploadOnly=True)
    trash(cast.member, deal.teaser)
    assert cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"uploadOnly": False}).status_code == 200
    restore(cast.member, deal.teaser)
    assert (Visitor(link).sees(deal.contract), Visitor(link).sees(deal.teaser)) == (True, False)
