import pytest

from accounts.models import Workspace, WorkspaceMembership
from entities.models import Entity
from tests.folders.support import changed, folder, record
from tests.support.cast import stored
from tests.support.database import as_operator, sql_as


def as_browser_sends(form):
    values = {field.name: field.value() for field in form}
    return {name: "" if value is None else str(value).replace("\n", "\r\n") for name, value in values.items()}


def open_editor(person, item):
    return as_browser_sends(person.pages.get(f"/deal/{item.id}/edit").context["form"])


def save(person, item, form, **edits):
    return person.pages.post(f"/deal/{item.id}/edit", {**form, **edits})


def test_create_stores_each_kind_with_its_type(cast):
    typed = {
        "stage": "Won",
        "notes": "a\r\nb",
        "seats": "12",
        "value": "19.90",
        "closes": "2031-02-28",
        "priority": "Low",
        "site": "example.com",
        "signed": "false",
    }
    form = {
        "title": "Typed",
        "score": "0",
        "visibility": "private",
        **{f"fields.{key}": text for key, text in typed.items()},
    }

    page = cast.member.pages.post("/deal/new", form, follow=True)

    item = page.context["item"]
    assert (item.score, item.visibility) == (0, "private")
    assert item.fields == {
        "stage": "Won",
        "notes": "a\nb",
        "seats": 12,
        "value": 19.9,
        "closes": "2031-02-28",
        "priority": "Low",
        "site": "https://example.com",
        "signed": False,
    }
    assert all(text in page.text for text in ("€19.90", "28 Feb 2031"))


def test_an_error_shows_by_its_field_and_keeps_what_was_typed(cast):
    page = cast.member.pages.post("/deal/new", {"title": "Kept", "description": "Long text", "fields.value": "0.001"})

    assert page.status_code == 400
    assert page.context["form"].errors == {"fields.value": ["Must have at most two decimal places."]}
    assert "Long text" in page.text
    with as_operator():
        assert not Entity.objects.exists()


def test_saving_leaves_untouched_values_exactly_as_they_were(cast):
    fields = {"stage": "two\nlines ", "seats": 1e-7, "signed": True, "extra": [1], "notes": "\n padded \r\n"}
    item = cast.member.creates(fields=fields, description="\nText\r\n")

    save(cast.member, item, open_editor(cast.member, item), score="5")

    assert (stored(item).fields, stored(item).description, stored(item).score) == (fields, "\nText\r\n", 5)


def test_two_editors_at_once_get_a_message_and_neither_loses_text(cast):
    item = cast.member.creates(description="Start", fields={"stage": "Lead"})
    first, second = open_editor(cast.member, item), open_editor(cast.editor, item)
    save(cast.member, item, first, description="Maya's text", **{"fields.stage": "Won"})

    conflict = save(cast.editor, item, second, description="Edith's text", score="9")

    assert conflict.status_code == 409
    assert conflict.context["clashes"] == [("Description", "Maya's text")]
    assert stored(item).description == "Maya's text"
    merged = as_browser_sends(conflict.context["form"])
    assert (merged["description"], merged["fields.stage"], merged["score"]) == ("Edith's text", "Won", "9")

    save(cast.editor, item, merged, description="Both")
    assert (stored(item).description, stored(item).fields, stored(item).score) == (
        "Both",
        {"stage": "Won"},
        9,
    )


@pytest.mark.parametrize("seen", ["title=1&&=", "[" * 100_000, ""], ids=["wrong", "huge", "empty"])
def test_a_damaged_form_is_no_server_error(cast, seen):
    item = cast.member.creates()
    assert save(cast.member, item, open_editor(cast.member, item), seen=seen).status_code in (302, 400)


@pytest.mark.parametrize(
    ("handle", "shown"),
    [
        ("member", {"Share", "Edit", "Delete"}),
        ("admin", {"Edit", "Delete"}),
        ("editor", {"Edit"}),
        ("member2", set()),
        ("viewer", set()),
    ],
)
def test_the_header_offers_only_what_the_reader_may_do(cast, handle, shown):
    item = cast.member.creates()
    pages = cast[handle].pages
    text = pages.get(item.get_absolute_url()).text

    assert {name for name in ("Share", "Edit", "Delete") if f"</svg> {name}</" in text} == shown
    assert ("Request edit access" in text) == ("Edit" not in shown)
    assert pages.get(f"/deal/{item.id}/edit").status_code == (200 if "Edit" in shown else 403)
    assert pages.get(f"/items/{item.id}/share").status_code == (200 if "Share" in shown else 403)
    assert pages.post(f"/items/{item.id}/delete").status_code == (302 if "Delete" in shown else 403)


def test_the_list_has_all_mine_and_shared_with_me(cast):
    cast.member.creates("Mine")
    cast.member2.creates("Team")
    cast.member2.shares(cast.member2.creates("Shared", visibility="private"), cast.member)

    def titles(query):
        return [item.title for item, _ in cast.member.pages.get(f"/deal{query}").context["rows"]]

    assert (titles(""), titles("?mine=true"), titles("?sharedWithMe=true")) == (
        ["Shared", "Team", "Mine"],
        ["Mine"],
        ["Shared"],
    )
    assert "Nothing here yet" in cast.guest.pages.get("/").text


def test_the_badge_counts_shares_and_tells_every_reader_of_outsiders(cast):
    restricted, open_to_team = cast.member.creates(visibility="private"), cast.member.creates()
    cast.member.shares(restricted, cast.viewer)
    cast.member.shares(restricted, cast.member2)
    cast.member.shares(open_to_team, cast.guest)

    assert "Shared · 2</span>" in cast.viewer.pages.get(f"/deal/{restricted.id}").text
    assert "1 guest</span>" in cast.viewer.pages.get(f"/deal/{open_to_team.id}").text


def test_the_badge_counts_the_guests_of_a_workspace_on_what_they_reach(cast):
    with as_operator():
        space = Workspace.objects.create(tenant=cast.acme, name="Falcon")
        for person, role in ((cast.member, "editor"), (cast.member2, "viewer"), (cast.guest, "viewer")):
            WorkspaceMembership.objects.create(tenant=cast.acme, workspace=space, user=person.user, role_id=role)
    top = folder(cast.member, visibility="tenant", workspaceId=str(space.id))
    inside, held_back = record(cast.member, top), record(cast.member, top)
    changed(cast.member, held_back, heldBack=True)

    count = "SELECT outsiders FROM latchkey.exposure(ARRAY[%s::uuid])"
    assert [sql_as(cast.member2.actor, count, item.id) for item in (top, inside, held_back)] == [[(1,)], [(1,)], [(0,)]]


def test_users_text_stays_text(cast, client):
    markup = '<script>alert(1)</script><img src=x onerror="alert(1)">'
    description = f"{markup}\n\n[a](javascript:alert(1)) ![b](https://tracker.example/b.png) **bold**"
    item = cast.member.creates(markup, description=description, fields={"stage": markup, markup: markup})
    token = cast.member.publishes(item)

    shared = client.get(f"/share/{token}")
    pages = [
        cast.member.pages.get(url)
        for url in ("/", f"/deal/{item.id}", f"/deal/{item.id}/edit", f"/items/{item.id}/share")
    ]

    assert "<strong>bold</strong>" in shared.text
    for page in (shared, *pages):
        assert "&lt;script&gt;" in page.text
        assert not [
            bad
            for bad in ("<script>alert", "<img src=x", 'href="javascript', 'src="https://tracker')
            if bad in page.text
        ]
