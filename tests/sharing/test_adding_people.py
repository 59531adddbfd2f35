"""The dialog's Add and its twins: they lower no role unasked, take pasted lists, and say what they give."""

import pytest
from django.urls import reverse

from core.address_lists import split_addresses
from entities.comments.services import add_comment
from entities.saved_views.services import create_view
from tests.support.mail import queued_mail


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private")


def roles(owner, item):
    return {row["email"]: row["role"] for row in owner.api.get(f"/api/entities/{item.id}/shares").json()["results"]}


def add(cast, item, **typed):
    return cast.member.pages.post(f"/items/{item.id}/share/shares", {"role": "viewer", **typed})


def test_add_asks_before_it_lowers_a_role_and_again_if_that_role_has_changed(cast, item):
    cast.member.shares(item, cast.member2, "editor")
    question = add(cast, item, who=cast.member2.email)
    assert "is editor now, and would become viewer" in question.text
    cast.member.shares(item, cast.member2, "owner")

    again = add(cast, item, who=cast.member2.email, lowering=question.context["shown"])
    assert ("is owner now" in again.text, roles(cast.member, item)) == (True, {cast.member2.email: "owner"})

    add(cast, item, who=cast.member2.email, lowering=again.context["shown"])
    assert roles(cast.member, item) == {cast.member2.email: "viewer"}


def test_a_stale_dialog_does_not_lower_a_role_that_it_never_showed(cast, item):
    share = cast.member.shares(item, cast.member2, "viewer")
    cast.member.shares(item, cast.member2, "owner")
    url = f"/items/{item.id}/share/shares/{share.id}"

    assert "is owner now" in cast.member.pages.post(url, {"role": "editor", "shown": "viewer"}).text
    assert roles(cast.member, item) == {cast.member2.email: "owner"}
    cast.member.pages.post(url, {"role": "editor", "shown": "owner"})
    assert roles(cast.member, item) == {cast.member2.email: "editor"}


@pytest.mark.parametrize(("ticked", "role"), [({}, "owner"), ({"lower": "on"}, "viewer")])
def test_the_bulk_page_lowers_a_role_only_when_told_to(cast, item, ticked, role):
    other = cast.member.creates(visibility="private")
    typed = {"action": "share", "ids": [item.id, other.id], "email": cast.member2.email, "role": "viewer", **ticked}
    reviewed = cast.member.pages.post(reverse("bulk"), {**typed, "reviewed": ""}).context["reviewed"]
    cast.member.shares(item, cast.member2, "owner")

    cast.member.pages.post(reverse("bulk"), {**typed, "reviewed": reviewed})
    assert [roles(cast.member, each)[cast.member2.email] for each in (item, other)] == [role, "viewer"]


def test_the_api_still_replaces_a_role(cast, item):
    for path, body in ((f"/api/entities/{item.id}/shares", {}), ("/api/entities/bulk", {"action": "share"})):
        cast.member.shares(item, cast.member2, "owner")
        ids = {"ids": [item.id]} if body else {}
        cast.member.api.post(path, {"userId": cast.member2.id, "role": "viewer", **body, **ids})
        assert roles(cast.member, item) == {cast.member2.email: "viewer"}


def test_a_late_approval_lowers_no_role(cast, item):
    cast.admin.sets("external_sharing", "approval")
    asked = cast.member.api.post("/api/share-requests", {"entityId": item.id, "email": cast.guest.email}).json()
    cast.admin.sets("external_sharing", "allowed")
    cast.member.shares(item, cast.guest, "editor")

    assert cast.admin.api.post(f"/api/share-requests/{asked['id']}/approve").status_code == 200
    assert roles(cast.member, item) == {cast.guest.email: "editor"}


def test_inviting_someone_to_a_view_lowers_no_role(cast):
    view = create_view(actor=cast.admin.actor, name="Intake", payload={"type": "deal"})
    cast.admin.api.post(f"/api/entities/{view.id}/shares", {"email": "ann@client.example", "role": "editor"})
    invitation = {"email": "ann@client.example", "role": "guest", "viewId": view.id}

    assert cast.admin.api.post("/api/auth/invite", invitation).status_code == 201
    assert roles(cast.admin, view) == {"ann@client.example": "editor"}


def test_the_panel_for_a_guest_says_that_they_will_read_earlier_comments(cast, item):
    for body in ("Hold the price", "They will pay more"):
        add_comment(actor=cast.member.actor, item_id=item.id, body=body)
    panel = add(cast, item, who="ann@client.example").text
    assert "That includes the 2 comments already there" in panel
    assert "nothing else" not in panel


@pytest.mark.parametrize(
    ("pasted", "addresses"),
    [
        ('"Prénom Nom" <p@client.example>, a2@client.example', ["p@client.example", "a2@client.example"]),
        ('"Lee, Ann (a@old.example)" <a@b.example>;c@d.example', ["a@b.example", "c@d.example"]),
        ("Lee, Ann <a@b.example>; O'Neil, J. R. <j@b.example>;", ["a@b.example", "j@b.example"]),
        ("a@b.example c@d.example\n\tmailto:e@f.example", ["a@b.example", "c@d.example", "e@f.example"]),
        ("client.example, Ann <a@b.example>, @other.example", ["client.example", "a@b.example", "@other.example"]),
        ("client.example\nAnn <a@b.example>", ["client.example", "a@b.example"]),
        ("a@b.example, nonsense", ["a@b.example", "nonsense"]),
    ],
)
def test_a_pasted_list_is_split_and_nothing_is_dropped(pasted, addresses):
    assert split_addresses(pasted) == addresses


def test_a_pasted_list_works_in_the_picker_and_on_a_link(cast, item):
    pasted = f'"Prénom Nom" <p@client.example>, {cast.member2.email}'
    assert "p@client.example" in add(cast, item, who=pasted).text
    assert add(cast, item, who=f"{pasted}, nonsense", as_guest="yes").status_code == 400
    assert roles(cast.member, item) == {}

    add(cast, item, who=pasted, as_guest="yes")
    assert roles(cast.member, item) == {"p@client.example": "viewer", cast.member2.email: "viewer"}

    cast.member.pages.post(f"/items/{item.id}/share/links", {"role": "viewer", "ends": "7", "allowed_emails": pasted})
    (link,) = cast.member.api.get(f"/api/entities/{item.id}/links").json()["results"]
    assert link["allowedEmails"] == ["p@client.example", cast.member2.email]


def test_under_approval_a_list_shares_with_colleagues_and_asks_for_the_rest(cast, item):
    cast.admin.sets("external_sharing", "approval")
    typed = {"who": f"{cast.member2.email}, p@client.example", "as_guest": "yes"}
    assert "An admin must agree" in add(cast, item, **typed).text
    assert roles(cast.member, item) == {}

    add(cast, item, **typed, ask="yes")
    assert roles(cast.member, item) == {cast.member2.email: "viewer"}
    assert len(cast.admin.api.get("/api/share-requests").json()["results"]) == 1


def test_a_read_only_persons_mails_say_what_they_can_do(cast, item):
    cast.member.shares(item, cast.viewer, "editor")
    cast.member.shares(item, cast.member2, "editor")
    cast.member.links(item, role="editor", recipients=[cast.viewer.email])
    ids = [cast.member.creates().id for _ in range(2)]
    cast.member.api.post(
        "/api/entities/bulk", {"action": "share", "ids": ids, "userId": cast.viewer.id, "role": "editor"}
    )

    assert ["You can view" in mail.text for mail in queued_mail(cast.viewer.email)] == [True] * 3
    assert "You can edit it" in queued_mail(cast.member2.email)[0].text
