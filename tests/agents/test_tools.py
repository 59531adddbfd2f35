from uuid import uuid4

from tests.agents.support import READING, WRITING, add_agent, call, key_of, last_result, run
from tests.organisation.support import workspace_with
from tests.support import factories
from tests.support.cast import refused, stored

EVERY_TOOL = READING | WRITING | {"share"}


def test_a_caller_sees_and_runs_only_the_tools_they_have_the_permission_for(cast):
    cases = [
        (cast.member.api, EVERY_TOOL),
        (cast.viewer.api, READING),
        (cast.guest.api, set()),
        (key_of(cast.member, "entities:read"), READING),
        (key_of(cast.member, "entities:write"), READING | WRITING),
        (key_of(cast.member, "shares:write"), EVERY_TOOL),
        (key_of(cast.viewer, "*"), READING),
        (key_of(cast.owner, "audit:read"), set()),
    ]
    for api, expected in cases:
        assert {each["name"] for each in api.get("/api/tools").json()["results"]} == expected
        for name in EVERY_TOOL - expected:
            refused(api.post(f"/api/tools/{name}", {}), 403)
    assert b"create_record" not in cast.viewer.pages.get("/tools").content
    assert cast.viewer.pages.get("/tools/create_record").status_code == 403


def test_each_tool_has_a_form_that_keeps_what_was_typed(cast):
    pages, typed = cast.member.pages, {"type": "deal", "title": "Quay", "visibility": "private"}
    assert {pages.get(f"/tools/{name}").status_code for name in EVERY_TOOL} == {200}
    wrong = pages.post("/tools/create_record", {**typed, "fields": '{"seats": "many"}'})
    assert wrong.status_code == 400 and b"Quay" in wrong.content and b"many" in wrong.content
    assert b"/deal/quay-" in pages.post("/tools/create_record", {**typed, "fields": '{"seats": 3}'}).content


def test_a_permission_in_one_workspace_offers_the_tool_and_reaches_no_further(cast):
    workspace = workspace_with(cast, viewer="member")
    record = {"type": "deal", "title": "Mine"}
    assert cast.viewer.api.post("/api/tools/create_record", {**record, "workspaceId": workspace.id}).status_code == 200
    refused(cast.viewer.api.post("/api/tools/create_record", record), 403)


def test_each_tool_does_its_work_and_gives_no_token(cast):
    def use(name, **arguments):
        response = cast.member.api.post(f"/api/tools/{name}", arguments)
        assert response.status_code == 200, response.content
        assert token not in response.content.decode()
        return response.json()

    item = cast.member.creates("Harbour", fields={"notes": "Kept"})
    token = cast.member.publishes(item)
    cast.admin.api.post("/api/criteria-sets", {"name": "Fit", "criteria": [{"label": "Size"}]})

    made = use("create_record", type="deal", title="Quay", visibility="private")
    use("update_record", id=item.id, fields={"stage": "Won"})
    use("comment", id=item.id, body="Good")
    read = use("read_record", id=item.id)
    use("share", id=made["id"], email=cast.member2.email, role="viewer", expiresAt="2099-01-01T00:00:00Z")

    assert stored(item).fields == {"notes": "Kept", "stage": "Won"}
    assert read["comments"] == [{"author": "Maya Mehta", "body": "Good", "teamOnly": False}]
    assert use("submit_response", id=item.id, setId=read["criteriaSets"][0]["id"], values={"size": 4})["score"] == 80
    assert [hit["id"] for hit in use("search", query="harb")["results"]] == [str(item.id)]
    first = use("list_records", limit=1, type="deal")
    assert use("list_records", limit=1, cursor=first["nextCursor"])["results"] not in ([], first["results"])
    assert [each["slug"] for each in use("describe_organisation")["types"]] == ["deal"]
    assert cast.member2.api.get(f"/api/entities/{made['id']}").status_code == 200


def test_bad_arguments_are_named_and_a_hidden_item_is_a_missing_one(cast):
    hidden, post = cast.member.creates("Zebra", visibility="private"), cast.admin.api.post
    for name, arguments, field in [
        ("search", {}, "query"),
        ("search", {"query": "a", "limit": "5"}, "limit"),
        ("search", {"query": "a", "extra": 1}, "extra"),
        ("read_record", {"id": "nope"}, "id"),
        ("list_records", {"cursor": "nope"}, "cursor"),
        ("create_record", {"type": "deal", "title": "A", "visibility": "public"}, "visibility"),
        ("create_record", {"type": "deal", "title": "A", "fields": {"seats": "many"}}, "fields.seats"),
    ]:
        refused(post(f"/api/tools/{name}", arguments), 400, field)
    refused(post("/api/tools/no_such", {}), 404)
    for name, rest in [("read_record", {}), ("update_record", {"title": "A"}), ("comment", {"body": "A"})]:
        real, fake = (refused(post(f"/api/tools/{name}", {"id": each, **rest}), 404) for each in (hidden.id, uuid4()))
        assert real == fake


def test_list_search_a_key_and_an_agent_see_the_same_set(cast, model):
    items = [cast.member.creates("Quay", visibility=level) for level in ("tenant", "shared", "private")]
    cast.member.shares(items[1], cast.member2)
    own = cast.member2.creates("Quay", visibility="private")
    cast.stranger.creates("Quay")
    api, key, agent = cast.member2.api, key_of(cast.member2, "entities:read"), add_agent(cast.owner, "system_admin")

    seen = [each.get(path).json() for each in (api, key) for path in ("/api/entities", "/api/search?q=quay")]
    for name, arguments in [("search", {"query": "quay"}), ("list_records", {})]:
        model.script(call(name, **arguments))
        api.post(f"{agent}/messages", {"content": "What is there?"})
        seen += [last_result(model), key.post(f"/api/tools/{name}", arguments).json()]

    for answer in seen:
        assert {row["id"] for row in answer["results"]} == {str(each.id) for each in (items[0], items[1], own)}


def test_ask_answers_from_what_the_caller_can_read(cast, model):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    cited, uncited = (cast.member.creates("Quay", description="Rent is due", workspace_id=workspace.id) for _ in "ab")
    cast.member.creates("Rent", description="Zebra rent", workspace_id=workspace.id, visibility="private")
    question, agent = {"workspaceId": workspace.id, "question": "When is rent due?"}, add_agent(cast.admin, "member")

    answer = cast.member2.api.post("/api/tools/ask", question).json()
    model.script(call("ask", **question))
    assert run(cast.admin, agent)["answer"]

    assert answer["answer"] == model.default
    assert "zebra" not in model.heard
    (other,) = {str(cited.id), str(uncited.id)} - {answer["citations"][0]["id"]}
    cast.member.api.patch(f"/api/entities/{other}", {"visibility": "private"})
    assert cast.admin.api.get(f"{agent}/runs").json()["results"][0]["answer"] is None
