import pytest

from tests.support import factories
from tests.support.cast import stored
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private")


def post(person, item, action, **form):
    return person.pages.post(f"/items/{item.id}/share/{action}", form, headers={"HX-Request": "true"})


def test_a_full_address_shares_without_picking(cast, item):
    assert (
        "Shared with Vera Vance as editor."
        in post(cast.member, item, "shares", who=cast.viewer.email, role="editor").text
    )
    assert "Read-only in this organisation" in cast.member.pages.get(f"/items/{item.id}/share").text


def test_an_error_keeps_what_was_typed(cast, item):
    page = post(cast.member, item, "shares", who="Marc", role="viewer")
    assert page.status_code == 400
    assert all(text in page.text for text in ('value="Marc"', "Pick someone from the list"))


def test_a_sharing_editor_gets_roles_up_to_their_own_and_no_owner_controls(cast, item):
    cast.member.shares(item, cast.member2, "editor")
    cast.member.shares(item, cast.admin, "owner")
    post(cast.member, item, "resharing", allowed="on")

    text = cast.member2.pages.get(f"/items/{item.id}/share").text

    assert 'value="editor"' in text
    assert not [
        part
        for part in ('value="owner"', "Remove Adam", "Remove Marco", 'role="switch"', "level-public")
        if part in text
    ]
    assert post(cast.member2, item, "visibility", visibility="public").status_code == 403


def test_going_private_first_says_what_will_end(cast, item):
    cast.member.shares(item, cast.guest)
    cast.member.publishes(item)

    question = post(cast.member, item, "visibility", visibility="private").text

    assert all(text in question for text in ("Gus Grant", "The public link"))
    assert stored(item).visibility == "public"
    post(cast.member, item, "visibility", visibility="private", confirmed="yes")
    assert (stored(item).visibility, cast.guest.can_read(item)) == ("private", False)


def test_suggestions_hold_only_this_tenants_other_people(cast, item):
    def suggested(text):
        found = cast.member.pages.get(f"/items/{item.id}/share/people", {"who": text}).context["people"]
        return [person.email for person in found]

    assert suggested("member") == [cast.member2.email]
    assert suggested(cast.stranger.email) == []


def test_several_people_are_added_at_once_with_a_message(cast, item):
    team = factories.TeamFactory(tenant=cast.acme, name="Deal team")
    picked = [f"email {cast.member2.email} Marco Moretti", f"team_id {team.id} Deal team"]
    sent = {"picked": picked, "role": "viewer", "notify": "on", "note": "Read page two"}
    refusal = post(cast.member, item, "shares", who="Ver", **sent)
    assert all(kept in refusal.text for kept in (*picked, "Read page two"))
    done = post(cast.member, item, "shares", who=cast.viewer.email, **sent)
    assert "Shared with Marco Moretti, Deal team and Vera Vance" in done.text
    assert "Read page two" in queued_mail(cast.member2.email)[0].text


def test_one_click_makes_a_link_unless_something_must_be_chosen(cast, item):
    assert "It works for anyone who has it." in post(cast.member, item, "links", default="yes").text
    cast.owner.sets("link_passcode_required", True)
    page = post(cast.member, item, "links", default="yes")
    assert (page.status_code, "Required here." in page.text) == (200, True)
    assert len(cast.member.api.get(f"/api/entities/{item.id}/links").json()["results"]) == 1


def test_letting_a_guest_in_offers_to_keep_earlier_comments_inside(cast, item):
    comments = f"/api/entities/{item.id}/comments"
    cast.member.api.post(comments, {"body": "We could go lower"})
    sent = {"who": cast.guest.email, "role": "viewer"}
    assert "Keep the 1 earlier comment inside" in post(cast.member, item, "shares", **sent).text
    assert not cast.guest.can_read(item)
    post(cast.member, item, "shares", **sent, as_guest="yes", keep_comments="on")
    assert cast.guest.api.get(comments).json()["results"] == []
