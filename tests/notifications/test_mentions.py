from tests.notifications.support import says, shown, subjects
from tests.support.cast import Person


def left_out(comment):
    return [each["name"] for each in comment["leftOut"]]


def test_someone_who_cannot_read_the_item_learns_nothing_until_it_is_shared(cast):
    item = cast.member.creates("Falcon", visibility="private")
    comment = says(cast.member, item, "Over to you, @marco moretti.")
    assert left_out(comment) == ["Marco Moretti"]
    assert shown(cast.member2) == subjects(cast.member2, days=1) == []

    offer = f"/items/{item.id}/comments/{comment['id']}/share"
    posts = [cast.member.pages.post(offer, {"person": each.id}) for each in (cast.editor, cast.member2, cast.member2)]
    assert [each.status_code for each in posts] == [409, 200, 409]
    assert shown(cast.member2, "kind") == ["share", "mention"]
    assert subjects(cast.member2) == ["Maya Mehta shared “Falcon” with you"]


def test_which_words_are_a_mention(cast):
    item = cast.member.creates(visibility="private")
    Person(cast.acme, "vera@acme.example", "Vera", "member")
    Person(cast.acme, "twin@acme.example", "Edith Engel", "member")
    for body, names in {
        "(@Vera Vance) and **@admin@acme.example**": ["Adam Achebe", "Vera Vance"],
        "@Vera, hello": ["Vera"],
        "@Edith Engel @Maya Mehta @Veranda x@Vera `@Vera` https://x.example/@Vera @Hana Hayashi": [],
    }.items():
        assert left_out(says(cast.member, item, body)) == names, body


def test_an_edit_tells_only_those_newly_mentioned_and_no_guest_of_a_team_only_comment(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.guest, notify=False)
    comment = says(cast.member2, item, "@Maya Mehta @Gus Grant", teamOnly=True)
    assert left_out(comment) == ["Gus Grant"]
    cast.member2.api.patch(f"/api/entities/{item.id}/comments/{comment['id']}", {"body": "@Maya Mehta @Vera Vance"})
    assert shown(cast.member) == shown(cast.viewer) == ["Marco Moretti mentioned you on “Acme deal”"]
    assert shown(cast.guest) == subjects(cast.guest) == []


def test_guests_and_visitors_can_neither_list_nor_probe_people(cast):
    item = cast.member.creates(visibility="private")
    Person(cast.acme, "rita@rival.example", "Rita Rival", "guest")
    for person in (cast.guest, cast.viewer):
        cast.member.shares(item, person, "commenter", notify=False)
    picker, body = f"/items/{item.id}/mentions", "@Marco Moretti @Vera Vance"
    listed = cast.member.pages.get(picker).text
    assert [name in listed for name in ("Marco Moretti", "Gus Grant", "Rita Rival")] == [True, True, False]

    assert cast.guest.pages.get(picker).status_code == 403
    assert "/mentions" not in cast.guest.pages.get(f"/deal/{item.id}").text
    assert left_out(says(cast.guest, item, body)) == []
    through_link = f"/api/share/{cast.member.links(item, role='commenter')['token']}/comments"
    for person in (cast.stranger, cast.admin):
        assert left_out(person.api.post(through_link, {"body": body}).json()) == []
    assert shown(cast.viewer) == []
