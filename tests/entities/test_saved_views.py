import pytest

from tests.support import factories
from tests.support.cast import refused

WON = {"type": "deal", "filters": {"stage": "won"}, "sort": "-score", "columns": ["stage", "score"], "Own_key": [1]}


def make_view(person, payload=WON, name="Won deals"):
    response = person.api.post("/api/views", {"name": name, "payload": payload})
    assert response.status_code == 201, response.content
    return response.json()


def rows(person, view, **query):
    return [row["title"] for row in person.api.get(f"/api/views/{view['id']}/rows", **query).json()["results"]]


def share(cast, view, person, role):
    return cast.member.api.post(f"/api/views/{view['id']}/share", {"userId": person.id, "role": role}).json()


def test_a_view_starts_private_and_keeps_its_payload_as_given(cast):
    view = make_view(cast.member)
    assert (view["payload"], view["role"], view["visibility"]) == (WON, "owner", "private")
    assert cast.member.api.get("/api/views").json()["results"] == [view]
    assert cast.owner.api.get("/api/views").json()["results"] == []
    refused(cast.viewer.api.post("/api/views", {"name": "Mine"}), 403)
    refused(cast.member.api.post("/api/views", {"name": " "}), 400, "name")
    refused(cast.member.api.post("/api/views", {"name": "A", "payload": []}), 400, "payload")
    refused(cast.member.api.post("/api/entities", {"type": "view", "title": "A"}), 400, "type")
    refused(cast.member.api.get(f"/api/views/{cast.member.creates().id}"), 404)


@pytest.mark.parametrize(
    ("role", "saves", "deletes"), [("viewer", False, False), ("editor", True, False), ("owner", True, True)]
)
def test_each_role_by_api_and_by_page(cast, role, saves, deletes):
    view = make_view(cast.member)
    share(cast, view, cast.member2, role)
    api, pages, url = cast.member2.api, cast.member2.pages, f"/api/views/{view['id']}"

    page = pages.get(f"/view/{view['id']}?adjusted=1&columns=score&columns=fields.stage")
    assert [column.key for column in page.context["columns"]] == ["score", "fields.stage"]
    assert (">Save</button>" in page.text, "Rename" in page.text, "Delete this view" in page.text) == (
        saves,
        saves,
        deletes,
    )
    assert f"Won deals</bdi> <small>{role.title()}" in pages.get("/views/menu").text
    assert api.get(url).json()["payload"] == WON

    assert pages.post(f"/views/{view['id']}/save", {"state": "columns=score"}).status_code == (302 if saves else 403)
    assert api.put(url, {"name": "Renamed"}).status_code == (200 if saves else 403)
    after = cast.member.api.get(url).json()
    assert (after["name"], after["payload"]["columns"]) == (
        ("Renamed", ["score"]) if saves else ("Won deals", WON["columns"])
    )
    assert after["payload"]["Own_key"] == [1]
    for given, is_allowed in (("editor", saves), ("owner", deletes)):
        assert api.post(f"{url}/share", {"userId": cast.editor.id, "role": given}).status_code == (
            201 if is_allowed else 403
        )
    assert api.delete(url).status_code == (204 if deletes else 403)


def test_a_stale_save_is_refused(cast):
    view = make_view(cast.member)
    cast.member.api.put(f"/api/views/{view['id']}", {"payload": {"type": "deal"}})
    refused(cast.member.api.put(f"/api/views/{view['id']}", view), 409)


def test_sharing_a_view_never_shares_its_rows(cast):
    for title, visibility, score in (("Team", "tenant", 1), ("Mine", "private", 9), ("Unscored", "tenant", None)):
        cast.member.creates(title, visibility=visibility, score=score, fields={"stage": "Won"})
    cast.member.creates("Lost", fields={"stage": "Lost"})
    view = make_view(cast.member)
    for person in (cast.member2, cast.guest):
        share(cast, view, person, "viewer")

    assert [rows(person, view) for person in (cast.member, cast.member2, cast.guest)] == [
        ["Mine", "Team", "Unscored"],
        ["Team", "Unscored"],
        [],
    ]
    assert rows(cast.member, view, limit=1, cursor=1) == ["Team"]
    assert "Mine</a>" not in cast.member2.pages.get(view["url"]).text.partition("<tbody>")[2]


def test_filters_and_orders(cast):
    factories.TypeFactory(tenant=cast.acme, slug="note")
    cast.member.creates("A note", type="note")
    cast.member.creates(
        "b", score=10, fields={"seats": 9, "closes": "2031-01-05", "signed": True, "2024": "x", "stage": "50% off"}
    )
    cast.member.creates("A", score=90, fields={"seats": 10, "closes": "2031-02-01", "priority": "High"})

    for payload, expected in [
        ({"sort": "title"}, ["A", "b"]),
        ({"sort": "seats"}, ["b", "A"]),
        ({"filters": {"seats": {"min": 10}}}, ["A"]),
        ({"filters": {"fields.closes": {"max": "2031-01-31"}}}, ["b"]),
        ({"filters": {"score": {"min": 5, "max": 10.5}}}, ["b"]),
        ({"filters": {"signed": True, "2024": "X"}}, ["b"]),
        ({"filters": {"priority": ["Low", "High"]}}, ["A"]),
        ({"filters": {"stage": {"has": "%"}}}, ["b"]),
        ({"filters": {"stage": {"max": 5}}}, []),
        *(
            ({"filters": odd}, [])
            for odd in (
                [{"field": "stage"}],
                {"seats": {"near": 9}},
                {"score": "high"},
                {"visibility": "x"},
                {"stage": []},
            )
        ),
    ]:
        view = make_view(cast.member, {"type": "deal", **payload})
        assert rows(cast.member, view) == expected, payload
        assert cast.member.pages.get(view["url"]).status_code == 200
    assert cast.member.api.get("/api/entities/count?min.score=50").json() == {"count": 1}
    refused(cast.member.api.get("/api/entities?min.score=high"), 400, "min.score")


def test_the_list_page_saves_its_state_as_a_view(cast):
    state = "has.fields.stage=wo&min.score=5&mine=true&sort=-title&columns=fields.stage"
    cast.member.pages.post("/views/new", {"name": "Saved", "type": "deal", "state": state})
    [view] = cast.member.api.get("/api/views").json()["results"]

    assert view["payload"] == {
        "type": "deal",
        "filters": {"mine": "true", "fields.stage": {"has": "wo"}, "score": {"min": "5"}},
        "sort": "-title",
        "columns": ["fields.stage"],
    }
    assert not cast.member.pages.get(f"{view['url']}?adjusted=1&{state}").context["is_adjusted"]
