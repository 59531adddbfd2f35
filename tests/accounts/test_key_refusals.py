"""A refusal names whichever is in the way: the key's scopes, or its maker's role."""

import re
from uuid import uuid4

import pytest

from tests.access import routes
from tests.access.test_sweep import fill, other_names, real_names
from tests.organisation.support import new_key
from tests.support.cast import refused

RECORD = {"type": "deal", "title": "Quayside"}


def message(response):
    return refused(response, 403)["message"]


def test_the_refusal_names_the_keys_scope_and_the_least_that_would_do(cast):
    item = cast.member.creates()
    comment = cast.member.api.post(f"/api/entities/{item.id}/comments", {"body": "Hm"}).json()
    key, path = new_key(cast.member.api, "entities:read"), f"/api/entities/{item.id}"

    for response, needed in (
        (key.post("/api/entities", RECORD), "entities:write"),
        (key.patch(path, {"title": "Another"}), "entities:write"),
        (key.delete(path), "entities:write"),
        (key.patch(f"{path}/comments/{comment['id']}", {"body": "Ah"}), "entities:write"),
        (key.delete(f"{path}/comments/{comment['id']}"), "entities:write"),
        (key.post(f"{path}/shares", {"userId": cast.viewer.id, "role": "viewer"}), "shares:write"),
        (key.get("/api/members"), "members:read"),
    ):
        assert message(response) == f"This key's scope (entities:read) does not allow this. It takes {needed}."


def test_no_scope_is_blamed_for_what_the_maker_could_not_do_either(cast):
    key, item = new_key(cast.viewer.api, "entities:read"), cast.member.creates()
    assert "Your role" in message(key.post("/api/entities", RECORD))
    assert message(key.patch(f"/api/entities/{item.id}", {"title": "Another"})) == "You cannot edit this item."
    assert "Your role" in message(key.get("/api/audit"))


def test_what_a_scope_hides_names_it_and_still_answers_like_a_missing_thing(cast):
    link, key = cast.member.links(cast.member.creates()), new_key(cast.member.api, "entities:read")
    hidden, missing = (refused(key.get(f"/api/share-tokens/{each}"), 404) for each in (link["id"], uuid4()))
    assert hidden == missing
    assert "this key's scope (entities:read)" in hidden["message"]
    assert "key" not in refused(cast.member.api.get(f"/api/share-tokens/{uuid4()}"), 404)["message"]


def test_a_tool_names_the_scope_too(cast):
    key = new_key(cast.member.api, "entities:read")
    call = {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "create_record", "arguments": RECORD}}
    result = key.send("POST", "/mcp", call, Accept="application/json, text/event-stream").json()["result"]
    assert result["isError"] and result["content"][0]["text"].endswith("It takes entities:write.")


@pytest.mark.slow
def test_every_route_that_refuses_an_owners_narrow_key_names_its_scope(cast, furnished):
    cast.member.becomes("system_admin")
    key, scopes_named, others = new_key(cast.member.api, "entities:read"), 0, set()
    for route in sorted(routes.ITEM_ROUTES | routes.MEMBER_ROUTES | routes.AUDIT_ROUTES | routes.ADMIN_LINK_ROUTES):
        names = other_names(furnished)
        if route not in routes.MEMBER_ROUTES:
            names |= real_names(route, furnished)
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE") if route.startswith("api/") else ():
            response = key.send(method, fill(route, names), {})
            if response.status_code == 403 and re.search(r"scope \(entities:read\)", message(response)):
                scopes_named += 1
            elif response.status_code == 403:
                others.add((method, route, message(response)))
    # No key, whatever its scopes, acts as the platform's operator.
    assert {each for each in others if "operator" not in each[2]} == set()
    assert scopes_named > 40
