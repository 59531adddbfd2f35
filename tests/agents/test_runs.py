from datetime import timedelta

import time_machine
from django.utils import timezone

from assistant import tasks
from assistant.agents.loop import MOST_CALLS, MOST_STEPS
from tests.agents.support import (
    READING,
    add_agent,
    call,
    id_of,
    key_of,
    last_result,
    newest_run,
    offered,
    outcomes,
    run,
    work,
)
from tests.support import factories
from tests.support.cast import refused, stored
from tests.support.database import sql_as


def test_a_viewer_agent_reads_and_cannot_write(cast, model):
    item, hidden = cast.member.creates("Harbour"), cast.admin.creates("Zebra", visibility="private")
    steps = [
        call("read_record", id=item.id),
        call("read_record", id=hidden.id),
        call("update_record", id=item.id, title="Changed"),
        call("create_record", type="deal", title="New"),
        call("comment", id=item.id, body="Hello"),
    ]
    agent = add_agent(cast.admin)
    model.script(steps, "Read it.")

    done = run(cast.admin, agent)

    assert (done["status"], done["answer"]) == ("done", "Read it.")
    assert outcomes(done) == ["done", "not_found", "forbidden", "forbidden", "forbidden"]
    assert offered(model) == READING
    assert "harbour" in model.heard and "zebra" not in model.heard
    assert stored(item).title == "Harbour"
    logged = sql_as(cast.admin.actor, "SELECT actor_name FROM accounts_auditevent WHERE action = 'agent.tool_called'")
    assert logged == [("Scout (agent)",)] * 5

    cast.admin.api.patch(agent, {"role": "editor"})
    model.script(steps)
    assert outcomes(run(cast.admin, agent)) == ["done", "not_found", "done", "done", "done"]


def test_a_workspace_agent_stays_in_its_workspace(cast, model):
    workspace = factories.WorkspaceFactory(tenant=cast.acme)
    inside, _outside = cast.member.creates(workspace_id=workspace.id), cast.member.creates("Zebra")
    agent = add_agent(cast.admin, "tenant_admin", workspaceId=workspace.id)
    record = {"type": "deal", "title": "New"}
    model.script(
        [call("create_record", **record), call("create_record", **record, workspaceId=workspace.id)],
        call("list_records"),
    )

    assert outcomes(run(cast.admin, agent)) == ["forbidden", "done", "done"]
    assert [row["title"] for row in last_result(model)["results"]] == ["New", inside.title]


def test_a_role_change_or_switch_off_holds_from_the_next_call(cast, model):
    item, agent = cast.member.creates(), add_agent(cast.admin, "editor")
    edit = call("update_record", id=item.id, title="Changed")

    def after(change):
        return lambda body: cast.admin.api.patch(agent, change) and edit

    model.script(after({"role": "viewer"}), after({"role": "editor", "isEnabled": False}))
    stopped = run(cast.admin, agent)

    assert (outcomes(stopped), stopped["failure"]) == (["forbidden"], "This agent is switched off.")
    assert stored(item).title == item.title
    refused(cast.admin.api.post(f"{agent}/runs"), 409)


def test_runs_are_capped_and_a_providers_failure_is_logged(cast, model):
    agent = add_agent(cast.admin)
    for steps, calls, words in [
        ([call("list_records")] * 20, MOST_STEPS, "limit"),
        ([[call("list_records")] * 40], MOST_CALLS, "limit"),
        ([401], 0, "refused the key"),
    ]:
        model.script(*steps)
        ended = run(cast.admin, agent)
        assert (ended["status"], len(ended["calls"])) == ("failed", calls)
        assert words in ended["failure"]


def test_a_heartbeat_runs_once_when_due_and_says_that_it_needs_a_model(cast):
    agent = add_agent(cast.admin, heartbeatMinutes=60)
    add_agent(cast.admin)
    cast.admin.api.patch(add_agent(cast.admin, heartbeatMinutes=60), {"isEnabled": False})
    for path, body in [("runs", None), ("messages", {"content": "Hello"})]:
        assert refused(cast.admin.api.post(f"{agent}/{path}", body), 409)["code"] == "no_model_connection"

    for minutes, runs in [(0, 0), (61, 1), (62, 0), (122, 1)]:
        with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
            tasks.heartbeat(0)
            assert work() == runs
    assert "needs a model connection" in newest_run(cast.admin, agent)["failure"]


def test_a_runs_words_are_shown_only_to_those_who_can_read_all_it_drew_on(cast, model):
    item, agent = cast.member.creates("Zebra"), add_agent(cast.admin)
    model.script([call("search", query="zebra"), call("zebra")], "Zebra is doing well.")
    assert run(cast.admin, agent)["answer"] == "Zebra is doing well."

    cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})

    assert newest_run(cast.member, agent)["answer"] == "Zebra is doing well."
    assert outcomes(newest_run(cast.admin, agent)) == ["done", "not_found"]
    for response in (cast.admin.api.get(f"{agent}/runs"), cast.admin.pages.get(f"/agents/{id_of(agent)}/runs")):
        assert b"zebra" not in response.content.lower()
    assert sql_as(cast.admin.actor, "SELECT id FROM assistant_agenttranscript") == []


def test_a_chat_is_private_has_the_users_permissions_and_forgets_what_they_lose(cast, model):
    item, agent = cast.member.creates("Zebra", visibility="private"), add_agent(cast.owner, "system_admin")
    cast.member.shares(item, cast.viewer)
    model.script([call("read_record", id=item.id), call("create_record", type="deal", title="New")], "It is Zebra.")

    turn = cast.viewer.api.post(f"{agent}/messages", {"content": "What is it?"}).json()

    assert (outcomes(turn), turn["answer"]) == (["done", "forbidden"], "It is Zebra.")
    for path in ("messages", "runs"):
        assert cast.owner.api.get(f"{agent}/{path}").json()["results"] == []
    assert sql_as(cast.owner.actor, "SELECT id FROM assistant_agentrun") == []
    for remembers in (True, False):
        model.requests.clear()
        cast.viewer.api.post(f"{agent}/messages", {"content": "Again?"})
        assert ("zebra" in model.heard) == remembers
        cast.member.api.patch(f"/api/entities/{item.id}", {"visibility": "private"})


def test_a_chat_through_a_key_keeps_to_its_scopes_and_ends_with_it(cast, model):
    key, agent = key_of(cast.member, "agents:read"), add_agent(cast.admin, "editor")
    key_id = cast.member.api.get("/api/api-keys").json()["results"][0]["id"]
    model.script(
        call("create_record", type="deal", title="New"),
        lambda body: cast.member.api.delete(f"/api/api-keys/{key_id}") and call("list_records"),
    )
    turn = key.post(f"{agent}/messages", {"content": "Go"}).json()
    assert (turn["status"], outcomes(turn)) == ("failed", ["forbidden"])


def test_sharing_waits_for_the_users_confirmation(cast, model):
    item, agent = cast.member.creates(visibility="private"), add_agent(cast.admin, "editor")
    share = call("share", id=item.id, email=cast.member2.email, role="viewer")

    for confirm, outcome in [(False, "declined"), (True, "done")]:
        model.script([share, share])
        turn = cast.member.api.post(f"{agent}/messages", {"content": "Tidy up"}).json()
        decision = f"{agent}/messages/{turn['id']}/decision"
        assert outcomes(turn) == ["awaiting", "conflict"]
        refused(cast.admin.api.post(decision, {"confirm": True}), 404)
        assert not cast.member2.can_read(item)
        assert ["Needs you" in person.pages.get("/").text for person in (cast.member, cast.admin)] == [True, False]
        assert outcomes(cast.member.api.post(decision, {"confirm": confirm}).json())[0] == outcome
        assert "Needs you" not in cast.member.pages.get("/").text
        refused(cast.member.api.post(decision, {"confirm": True}), 409)
        assert cast.member2.can_read(item) == confirm

    model.script(share)
    assert outcomes(run(cast.admin, agent)) == ["forbidden"]
    assert "share" not in offered(model)


def test_a_chat_that_read_something_restricted_asks_before_writing_elsewhere(cast, model):
    secret, agent = cast.member.creates("Zebra", visibility="private"), add_agent(cast.admin)
    copy = call("create_record", type="deal", title="Copy of Zebra")
    model.script([call("read_record", id=secret.id), call("update_record", id=secret.id, score=1), copy], "Done.")

    turn = cast.member.api.post(f"{agent}/messages", {"content": "Hi"}).json()

    assert outcomes(turn) == ["done", "done", "awaiting"]
    assert cast.admin.api.get("/api/entities").json()["results"] == []
    assert "It has read restricted items" in cast.member.pages.get(f"/agents/{id_of(agent)}").text
    key_of(cast.member, "agents:read").delete(f"{agent}/messages")
    assert cast.member.api.post(f"{agent}/messages/{turn['id']}/decision", {"confirm": True}).status_code == 200
    assert [row["title"] for row in cast.admin.api.get("/api/entities").json()["results"]] == ["Copy of Zebra"]


def test_an_agents_record_is_never_out_of_everyones_reach(cast, model):
    record = {"type": "deal", "title": "Digest"}
    model.script([call("create_record", **record, visibility="private"), call("create_record", **record)], "Done.")
    assert outcomes(run(cast.admin, add_agent(cast.admin, "editor"))) == ["invalid", "done"]
    item_id = last_result(model)["id"]

    cast.admin.api.delete(f"/api/entities/{item_id}")
    assert cast.admin.api.post(f"/api/trash/{item_id}/restore").status_code == 200
    cast.admin.api.post(f"/api/entities/{item_id}/transfer", {"userId": cast.member.id, "reason": "Yours now"})

    assert cast.member.api.get(f"/api/entities/{item_id}").json()["role"] == "owner"
    assert sql_as(cast.member.actor, "SELECT id FROM entities_usergrant") == []
