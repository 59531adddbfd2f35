"""Sorting, filtering and updating the list that a link to a view pins."""

import pytest
from django.db import ProgrammingError

from sharing.links import pins
from tests.entities.test_saved_views import make_view, share
from tests.support.cast import Api, refused
from tests.support.database import sql_as

# Value and notes are not public.
PAYLOAD = {"type": "deal", "sort": "-value", "columns": ["stage", "value", "score"]}


@pytest.fixture
def deals(cast):
    return [
        cast.member.creates(title, score=score, fields={"stage": stage, "value": value, "notes": "Secret"})
        for title, score, stage, value in (("Alpha", 30, "Won", 1), ("Beta", None, "Lost", 3), ("Gamma", 9, "Won", 2))
    ]


@pytest.fixture
def view(cast, deals):
    cast.editor.creates("Theirs", fields={"stage": "Withheld"})
    return make_view(cast.member, PAYLOAD)


def make_link(cast, view, **options):
    return cast.member.api.post(f"/api/views/{view['id']}/link", options).json()


def titles(link, **query):
    return [item["title"] for item in Api().get(f"/api/share/{link['token']}", **query).json()["items"]]


def update(person, link, **body):
    return person.api.put(f"/api/share-tokens/{link['id']}/list", body)


def ask(cast, view, link):
    filed = cast.member.api.post("/api/share-requests", {"entityId": view["id"], "linkId": link["id"]}).json()
    return f"/api/share-requests/{filed['id']}"


def test_an_outsider_sorts_and_filters_by_what_the_link_shows(cast, view, client):
    link = make_link(cast, view)

    assert titles(link, sort="score") == ["Gamma", "Alpha", "Beta"]
    assert titles(link, sort="-score") == ["Alpha", "Gamma", "Beta"]
    assert titles(link, sort="stage") == ["Beta", "Alpha", "Gamma"]
    assert titles(link, **{"is.fields.stage": "won", "min.score": "10"}) == ["Alpha"]
    assert titles(link, q="WON gam") == ["Gamma"]
    client.get(link["url"])
    opens = cast.member.api.get(f"/api/share-tokens/{link['id']}").json()["opens"]
    page = client.get(link["url"], {"adjusted": 1, "has.fields.stage": "lost"}).text
    assert ("Beta" in page, "Alpha" in page, "Showing 1 of 3" in page) == (True, False, True)
    assert cast.member.api.get(f"/api/share-tokens/{link['id']}").json()["opens"] == opens
    sheet = b"".join(client.get(f"{link['url']}/download", {"q": "lost"}).streaming_content)
    assert (b"Beta" in sheet, b"Alpha" in sheet) == (True, False)


def test_no_order_filter_or_count_betrays_what_the_link_hides(cast, view, client):
    link = make_link(cast, view)
    url = f"/api/share/{link['token']}"

    assert titles(link) == ["Alpha", "Beta", "Gamma"]
    assert titles(link, q="secret") == titles(link, q="withheld") == []
    for query in ("sort=fields.{}", "min.fields.{}=2", "has.fields.{}=x"):
        hidden, missing = (Api().get(f"{url}?{query.format(key)}") for key in ("value", "nothing"))
        refused(hidden, 400)
        assert hidden.text.replace("value", "nothing") == missing.text
    for query in ("sort=createdAt", "sort=owner", "min.score=many", "is.visibility=tenant"):
        refused(Api().get(f"{url}?{query}"), 400)
    assert not Api().get(url).json().keys() & {"leftOut", "isCutShort", "payload"}
    page = client.get(link["url"]).text
    assert [word for word in ("fields.value", "Value", "notes", "Withheld") if word in page] == []


def test_its_maker_is_told_what_was_left_off(cast, view, monkeypatch):
    def told(answer):
        return answer["leftOut"], answer["isCutShort"]

    preview = f"/api/entities/{view['id']}/link-preview"
    monkeypatch.setattr(pins, "MOST_PINS", 4)
    assert told(cast.member.api.get(preview).json()) == told(make_link(cast, view)) == (1, False)
    monkeypatch.setattr(pins, "MOST_PINS", 2)
    link = make_link(cast, view)
    assert (told(link), told(update(cast.member, link).json()), len(titles(link))) == ((0, True), (0, True), 2)


def test_its_maker_alone_updates_the_list_at_the_same_address(cast, deals, view):
    link = make_link(cast, view)
    share(cast, view, cast.member2, "owner")
    later = cast.member.creates("Later")
    cast.member.creates("Private", visibility="private")
    cast.member.api.put(f"/api/views/{view['id']}", {"payload": {**PAYLOAD, "filters": {"title": {"has": "t"}}}})

    refused(update(cast.member2, link), 403)
    refused(update(cast.editor, link), 404)
    with pytest.raises(ProgrammingError, match="Only its maker"):
        sql_as(cast.member2.actor, "SELECT latchkey.update_list(%s, '{}', '{}', false)", link["id"])
    preview = cast.member.api.get(f"/api/share-tokens/{link['id']}/list").json()
    assert titles(link) == ["Alpha", "Beta", "Gamma"]

    assert update(cast.member, link).json() == preview
    assert (preview["added"], len(preview["removed"]), preview["leftOut"]) == ([str(later.id)], 2, 2)
    assert titles(link) == ["Beta", "Later"]
    assert "took this off the list" in cast.member.pages.get(f"/deal/{deals[0].id}", follow=True).text
    refused(update(cast.member, make_link(cast, view, slug="q3")), 409)
    refused(update(cast.member, cast.member.links(later)), 409)


def test_under_approval_rows_come_off_at_once_and_go_on_once_an_admin_agrees(cast, deals, view):
    link, later = make_link(cast, view), cast.member.creates("Later")
    cast.admin.sets("external_sharing", {"view": "approval"})

    assert refused(update(cast.member, link), 403)["code"] == "approval_required"
    for is_approved in (False, True):
        with pytest.raises(ProgrammingError, match="needs approval"):
            sql_as(
                cast.member.actor, "SELECT latchkey.update_list(%s, '{}', %s, %s)", link["id"], [later.id], is_approved
            )
    outdated = ask(cast, view, link)
    update(cast.member, link, itemIds=[deals[0].id, deals[1].id])
    refused(cast.admin.api.post(f"{outdated}/approve"), 409)
    request = ask(cast, view, link)
    cast.member.creates("Unseen")
    assert "A new list for" in cast.admin.pages.get(request.replace("api", "admin")).text
    assert titles(link) == ["Alpha", "Beta"]

    cast.admin.api.post(f"{request}/approve", {"struck": [deals[0].id, deals[2].id]})

    assert titles(link) == ["Beta", "Later", "Theirs"]


def test_approved_rows_stay_through_an_update_and_only_on_the_terms_that_the_admin_saw(cast, view):
    link = make_link(cast, view, password="sesame")
    change, request = f"/api/share-tokens/{link['id']}", ask(cast, view, link)
    cast.member.api.patch(change, {"password": None})
    assert "opened wider" in refused(cast.admin.api.post(f"{request}/approve"), 409)["message"]

    cast.admin.api.post(f"{ask(cast, view, link)}/approve")
    cast.editor.creates("Theirs too")
    cast.member.creates("Later")
    update(cast.member, link)

    assert titles(link) == ["Alpha", "Beta", "Gamma", "Later", "Theirs"]
    refused(cast.member.api.patch(change, {"expiresAt": None}), 403)
