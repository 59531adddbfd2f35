"""Walks the URLconf: a hidden item must answer exactly as one that never existed."""

import re
from types import SimpleNamespace
from uuid import uuid4

import pytest
from django.core.files.base import ContentFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from accounts.keys.services import create_key
from tests.access import routes
from tests.support.cast import Api, Person, stored
from tests.support.database import snapshot
from tests.support.furnishing import MARKER

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
WITHOUT_ACCESS = [
    "owner",
    "other_guest",
    *(pytest.param(each, marks=pytest.mark.slow) for each in ("anonymous", "stranger", "editor", "viewer", "key")),
]
ADMINS = ("owner", "key")
UUID = r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
QUERIES = ("?q=zeb", "?visibility=shared", "?sharedWithMe=true", "?type=deal")


def all_routes(patterns=None, prefix=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(entry.pattern)
        yield from all_routes(entry.url_patterns, route) if isinstance(entry, URLResolver) else [route]


def fill(route, values):
    return "/" + re.sub(r"<(?:\w+:)?(\w+)>", lambda match: str(values[match[1]]), route)


@pytest.fixture(autouse=True)
def further_callers(request):
    """A guest with a share of another item, and a key that may do all that the organisation's owner may."""
    handle = getattr(request.node, "callspec", SimpleNamespace(params={})).params.get("handle")
    if handle == "other_guest":
        cast = request.getfixturevalue("furnished").cast
        cast.other_guest = Person(cast.acme, "other@client.example", "Otto Oduya", "guest")
        cast.member2.shares(cast.member2.creates("For the other client"), cast.other_guest, "editor")
    elif handle == "key":
        cast = request.getfixturevalue("furnished").cast
        api = Api(create_key(actor=cast.owner.actor, name="All", scopes=["*"]).secret)
        assert api.get("/api/me").status_code == 200  # its first use is noted
        cast.key = SimpleNamespace(id=cast.owner.id, api=api, pages=api.client)


def methods_of(cast, path, known={}):  # noqa: B006
    """Those that the route takes. Its answer to a method that no route takes names them."""
    route = resolve(path.partition("?")[0]).route
    if route not in known:
        known[route] = send(cast, "member", "TRACE", path)["Allow"].split(", ")
    return known[route]


def methods_to_try(cast, path):
    """One method that the route does not take stands for all such."""
    taken = methods_of(cast, path)
    return [*taken, *[method for method in METHODS if method not in taken][:1]]


def send(cast, handle, method, path):
    person = None if handle == "anonymous" else cast[handle]
    if method == "POST" and re.fullmatch("/api/documents/.*/versions", path):
        return (person.api if person else Api()).client.post(path, {"file": ContentFile(b"Taken", "Taken.txt")})
    if path.startswith("/api/"):
        is_decision = path.endswith(("requests", "/approve", "/reject"))
        body = (
            {"message": "Please"}
            if is_decision
            else {"title": "Taken", "role": "owner", "userId": person and person.id}
        )
        return (person.api if person else Api()).send(method, path, body)
    form = "title=Taken&role=editor&visibility=public&confirmed=yes&who=editor@acme.example"
    client = person.pages if person else Client()
    return client.generic(method, path, form, content_type="application/x-www-form-urlencoded")


def answer(response, values):
    """All that the caller can observe, less what they sent and what is random."""
    content = b"".join(response.streaming_content) if response.streaming else response.content
    headers = sorted(item for item in response.headers.items() if item[0] != "Content-Length")
    text = f"{response.status_code} {headers} {content.decode(errors='backslashreplace')}"
    for name, value in values.items():
        text = text if name == "number" else text.replace(str(value), name)
    return re.sub(r"\b[A-Za-z0-9]{64}\b", "csrf", text)


def names_of(furnished):
    return {
        **furnished.names,
        "type_slug": "deal",
        "item_id": furnished.item.id,
        "share_id": furnished.share.id,
        "link_id": furnished.link.id,
        "request_id": furnished.access_request.id,
    }


def other_names(furnished):
    rows = {f"{name}_id": getattr(furnished, name).id for name in ("workspace", "team", "key", "invitation")}
    return {
        **furnished.names,
        **rows,
        "type_slug": "deal",
        "reference": "deal",
        "key": "theme",
        "user_id": furnished.item.owner_id,
    }


def real_names(route, furnished):
    """Of the hidden things that a route is about: the record, or the item of another type that the route needs."""
    target = furnished.names[routes.TARGETS[route]] if route in routes.TARGETS else furnished.item.id
    names = {**names_of(furnished), "reference": target, "item_id": target}
    if route.startswith("api/views/"):
        names["share_id"] = names["view_share_id"]
    if routes.TARGETS.get(route) == "view_id":
        names["link_id"] = names["view_link_id"]
    if route.endswith(("/withdraw", "/decline")):
        names |= {"item_id": furnished.share_request.entity_id, "request_id": furnished.share_request.id}
    return names


def refusal_for(handle, route):
    if route.startswith("api/"):
        return 401 if handle == "anonymous" else 404
    return 302 if handle in ("anonymous", "key") else 404


def test_the_sweep_knows_every_route():
    known = [*routes.ITEM_ROUTES, *routes.TOKEN_ROUTES, *routes.MEMBER_ROUTES, *routes.OPEN_ROUTES]
    known += [*routes.AUDIT_ROUTES, *routes.ADMIN_LINK_ROUTES, *routes.ASKING_ROUTES, *routes.APPROVAL_ROUTES]
    found = [route for route in all_routes() if "/share-requests" in route or not route.startswith(routes.ADMIN_PREFIX)]
    assert sorted(found) == sorted(known)


def test_item_routes_are_real_for_the_owner(cast, furnished):
    """Otherwise the 404s below could come from a mistyped address."""
    missed = []
    for route in routes.ITEM_ROUTES:
        path = fill(route, real_names(route, furnished))
        for method in set(methods_of(cast, path)) - {"HEAD", "OPTIONS"}:
            with transaction.atomic():
                status = send(cast, "member", method, path).status_code
                transaction.set_rollback(True)
            if status not in (200, 201, 202, 204, 302, 400, 409):
                missed.append((method, route, status))
    assert missed == []


@pytest.mark.parametrize("handle", WITHOUT_ACCESS)
def test_a_hidden_item_answers_like_a_missing_one(cast, furnished, handle):
    before = snapshot()
    made_up = {
        name: value if name in ("type_slug", "number") else uuid4() for name, value in names_of(furnished).items()
    }
    references = {
        furnished.item.id: uuid4(),
        stored(furnished.item).slug: "no-such",
        furnished.former_slug: "nor-this",
    }

    for route in routes.ITEM_ROUTES | (set() if handle in ADMINS else routes.ADMIN_LINK_ROUTES):
        for reference in list(references)[: 3 if "reference" in route else 1]:
            real = real_names(route, furnished) | ({} if route in routes.TARGETS else {"reference": reference})
            fake = {**made_up, "reference": references[reference]}
            real, fake = ({name: each[name] for name in each if f":{name}>" in route} for each in (real, fake))
            statuses = set()
            for method in methods_to_try(cast, fill(route, real)):
                response = send(cast, handle, method, fill(route, real))
                seen = answer(response, real)
                assert seen == answer(send(cast, handle, method, fill(route, fake)), fake), (method, route)
                assert MARKER not in seen.lower(), (method, route)
                statuses.add(response.status_code)
            assert statuses - {405} == {refusal_for(handle, route)}, route
    assert snapshot() == before


@pytest.mark.parametrize("handle", WITHOUT_ACCESS)
def test_asking_for_a_hidden_item_answers_like_asking_for_a_missing_one(cast, furnished, handle):
    item = furnished.item
    for route in routes.ASKING_ROUTES:
        for method in METHODS:
            real, fake = ({"type_slug": "deal", "reference": each, "item_id": each} for each in (item.id, uuid4()))
            seen = [
                re.sub(UUID, "id", answer(send(cast, handle, method, fill(route, each)), {})) for each in (real, fake)
            ]
            assert seen[0] == seen[1], (method, route)


@pytest.mark.parametrize("handle", ["anonymous", "stranger", "editor", "guest"])
def test_a_share_request_is_hidden_from_all_but_admins_and_sharers(cast, furnished, handle):
    real, fake, before = {"request_id": furnished.share_request.id}, {"request_id": uuid4()}, snapshot()
    for route in routes.APPROVAL_ROUTES:
        for method in METHODS:
            seen = [
                answer(send(cast, handle, method, fill(route, {**each, "number": 1})), each) for each in (real, fake)
            ]
            assert seen[0] == seen[1], (method, route)
    assert snapshot() == before


@pytest.mark.parametrize("handle", WITHOUT_ACCESS)
@pytest.mark.slow
def test_other_routes_do_not_change_when_a_hidden_item_appears(cast, furnished, handle):
    paths = [fill(route, other_names(furnished)) for route in routes.MEMBER_ROUTES]
    paths += [fill(route, other_names(furnished)) + query for route in routes.LISTS for query in QUERIES]

    def answers():
        return {path: answer(send(cast, handle, "GET", path), {}) for path in paths}

    with_item = answers()
    assert cast.member.api.delete(f"/api/entities/{furnished.item.id}").status_code == 204
    assert answers() == with_item
    assert not [path for path, seen in with_item.items() if MARKER in seen.lower()]


@pytest.mark.parametrize("handle", WITHOUT_ACCESS)
def test_the_audit_log_shows_admins_only_that_a_hidden_item_exists(cast, furnished, handle):
    item = furnished.item
    for route in routes.AUDIT_ROUTES:
        seen = answer(send(cast, handle, "GET", f"/{route}"), {})
        assert MARKER not in seen.lower()
        assert (str(item.id) in seen) == (handle == "owner" or (handle == "key" and route.startswith("api/")))


@pytest.mark.slow
def test_another_tenants_owner_sees_and_changes_nothing_of_ours(cast, furnished):
    names = other_names(furnished)
    ours = [row for row in snapshot() if str(cast.acme.id) in row[1]]
    for route in routes.MEMBER_ROUTES:
        for method in METHODS:
            seen = answer(send(cast, "stranger", method, fill(route, names)), names)
            assert not re.search(r"(?<!editor)@acme\.example|Maya|Workspace \d|Team \d", seen), (method, route)
    assert [row for row in snapshot() if str(cast.acme.id) in row[1]] == ours


def test_member_routes_need_sign_in(cast, furnished):
    names = other_names(furnished)
    for route in routes.MEMBER_ROUTES | routes.AUDIT_ROUTES:
        path = fill(route, names)
        statuses = {send(cast, "anonymous", method, path).status_code for method in METHODS}
        assert statuses - {405} == {401 if route.startswith("api/") else 302}, route


@pytest.mark.parametrize(
    "handle", ["anonymous", *(pytest.param(each, marks=pytest.mark.slow) for each in ("member", "stranger"))]
)
def test_a_revoked_link_answers_like_an_unknown_one(cast, furnished, handle):
    revoked = {**names_of(furnished), "token": furnished.revoked_link.token}
    for route in routes.TOKEN_ROUTES:
        for method in METHODS:
            response = send(cast, handle, method, fill(route, revoked))
            assert response.status_code in (404, 405)
            assert answer(response, {}) == answer(
                send(cast, handle, method, fill(route, {**revoked, "token": "x" * 43})), {}
            )
