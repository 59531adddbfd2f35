"""A page shows that an answer is under way, and a slow model holds up nobody else."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from threading import Event
from types import SimpleNamespace

import httpx2
import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from assistant import tasks
from assistant.connections import waiting
from tests.agents.support import add_agent, id_of
from tests.commands.install import eventually
from tests.support import model_mock
from tests.support.cast import refused
from tests.support.database import as_operator, sql


@pytest.fixture
def slow(cast, room):
    """Its answers are held back until `go` is set."""
    room.document("Lease", "The lease ends in June.")
    with model_mock.running(pages_wait=False) as model:
        model.connect(cast.admin)
        model.go = Event()
        model.default = lambda body: model.go.wait(120) and "In June [1]."
        yield model
        model.go.set()


def newest(person, path):
    return person.api.get(path).json()["results"][0]


def test_a_page_shows_that_the_answer_is_under_way_and_then_the_answer(cast, room, slow):
    path = room.messages.removeprefix("/api")
    assert "Writing the answer" in cast.member.pages.post(path, {"content": "Lease?"}, follow=True).text
    asked = newest(cast.member, room.messages)
    assert (asked["status"], asked["isUnderWay"]) == ("unanswered", True)
    assert refused(cast.member.api.post(room.messages, {"retry": asked["id"]}), 409)["code"] == "being_answered"
    polls = [person.pages.get(path, {"question": asked["id"]}).status_code for person in (cast.member, cast.admin)]
    assert polls == [204, 404]

    slow.go.set()
    assert "In June" in eventually(lambda: cast.member.pages.get(path, {"question": asked["id"]}).text)
    assert len(slow.requests) == 1


def test_a_guest_polls_for_their_own_answer_alone(room, slow):
    path, guest = f"/share/{room.approve(room.request())['token']}/messages", Client()
    waiting_page = guest.post(path, {"content": "Lease?"}, follow=True).text
    poll = re.search(r'hx-get="([^"]+\?question=[^"]+)"', waiting_page)[1]
    polls = [guest.get(poll), Client().get(poll), guest.get(path, {"question": "no id"})]
    assert [each.status_code for each in polls] == [204, 404, 404]

    slow.go.set()
    assert "In June" in eventually(lambda: guest.get(poll).text)


@pytest.mark.slow
def test_work_counts_as_under_way_only_while_it_shows_life(cast, room, slow, monkeypatch):
    def leases():
        with as_operator():
            return sql("SELECT q.alive_until, r.alive_until FROM assistant_question q, assistant_agentrun r")[0]

    monkeypatch.setattr(waiting, "PULSE_SECONDS", 0.2)
    chat = f"/agents/{id_of(add_agent(cast.admin))}"
    cast.member.pages.post(room.messages.removeprefix("/api"), {"content": "Lease?"})
    assert "Running…" in cast.member.pages.post(chat, {"content": "Go"}, follow=True).text
    eventually(lambda: len(slow.requests) == 2)
    first = leases()
    eventually(lambda: all(now > then for now, then in zip(leases(), first, strict=True)))

    monkeypatch.setattr(waiting, "new_lease", lambda: first[0])
    with time_machine.travel(timezone.now() + timedelta(minutes=5)):
        eventually(lambda: "Try again</button>" in cast.member.pages.get(f"/conversation/{room.id}").text)
        eventually(lambda: "interrupted" in cast.member.pages.get(chat).text)


def test_one_person_cannot_take_every_place_to_wait(cast, room, slow, monkeypatch):
    monkeypatch.setattr(waiting, "MOST_FOR_AN_ASKER", 1)
    cast.member.pages.post(room.messages.removeprefix("/api"), {"content": "Lease?"})
    eventually(lambda: slow.requests)

    assert refused(cast.member.api.post(room.messages, {"content": "Lease?"}), 503)["code"] == "model_busy"
    assert "Too many answers" in newest(cast.member, room.messages)["failure"]
    slow.script("June.")
    question = {"workspaceId": room.workspace.id, "question": "Lease?"}
    assert cast.editor.api.post("/api/tools/ask", question).json()["answer"] == "June."


def test_slow_runs_leave_the_worker_a_place_for_mail(cast, slow):
    agents = [add_agent(cast.admin) for _ in range(3)]
    for agent in agents:
        cast.admin.api.post(f"{agent}/runs")
    with as_operator():
        rows = sql("SELECT args::text FROM procrastinate_jobs WHERE task_name = 'assistant.run_agent' ORDER BY id")
    *first, third = (partial(tasks.run_agent, **json.loads(arguments)) for (arguments,) in rows)
    running = [waiting.in_background(each) for each in first]
    eventually(lambda: len(slow.requests) == 2)

    with pytest.raises(tasks.NoPlaceYet) as full:
        third()
    assert tasks.run_agent.get_retry_exception(exception=full.value, job=SimpleNamespace(attempts=500))
    assert newest(cast.admin, f"{agents[2]}/runs")["status"] == "queued"

    slow.go.set()
    for thread in running:
        thread.join()
    third()
    assert [newest(cast.admin, f"{agent}/runs")["status"] for agent in agents] == ["done"] * 3


def test_a_model_that_takes_too_long_is_given_up(cast, room, slow, settings):
    settings.MODEL_TIMEOUT_SECONDS = 0.2
    assert (
        "did not finish within" in refused(cast.member.api.post(room.messages, {"content": "Lease?"}), 502)["message"]
    )


@pytest.mark.slow
def test_a_real_server_serves_others_while_many_wait_for_a_slow_model(cast, room, slow):
    """One process has 4 threads and 8 database connections. Here 24 requests, of every kind, wait for the model."""
    agent, askers = add_agent(cast.admin), (cast.owner, cast.admin, cast.member)
    cast.member.becomes("tenant_admin")
    requests = [each for person in askers for each in _slow_requests(person, room.workspace.id, agent)]
    with _real_server(slow.origin) as server, ThreadPoolExecutor(len(requests)) as clients:

        def seconds_for_lists():
            began = time.monotonic()
            assert {server.get("/api/entities", headers=_bearer(cast.editor)).status_code for _ in range(20)} == {200}
            return time.monotonic() - began

        try:
            seconds_for_lists()
            alone = seconds_for_lists()
            sent = [clients.submit(partial(server.post, path, **options)) for path, options in requests]
            eventually(lambda: len(slow.requests) == len(sent))
            print(f"20 lists took {alone:.2f} s alone, and {seconds_for_lists():.2f} s while 24 requests waited.")
            # Pages have answered already.
            assert [each.done() for each in sent] == [True, True, *[False] * 6] * 3
        finally:
            slow.go.set()
        # The mock calls no tool, so the connection's test fails.
        assert [each.result().status_code for each in sent] == [302, 302, 201, 201, 200, 200, 502, 502] * 3
        assert "In June" in sent[5].result().text
        seconds_for_lists()


@contextmanager
def _real_server(model_origin):
    """gunicorn as `latchkey serve` runs it, on this test's database."""
    variables = {"DJANGO_SETTINGS_MODULE": "config.settings", "WEB_CONCURRENCY": "1"}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = subprocess.Popen(
            [sys.executable, "-m", "gunicorn", "--config=python:config.gunicorn", f"--bind=fd://{listener.fileno()}"],
            env={**os.environ, **variables, "LATCHKEY_MODEL_ORIGINS": model_origin},
            pass_fds=[listener.fileno()],
        )
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
    try:
        with httpx2.Client(base_url=address, headers={"Connection": "close"}, trust_env=False, timeout=180) as client:
            yield client
    finally:
        process.terminate()
        process.wait(60)


def _bearer(person):
    return {"Authorization": person.api.client.defaults["HTTP_AUTHORIZATION"]}


def _slow_requests(person, workspace_id, agent):
    thread = person.api.post("/api/conversations", {"title": "Lease", "workspaceId": workspace_id}).json()["id"]
    key = person.api.post("/api/api-keys", {"name": "Key", "scopes": ["*"]}).json()["key"]
    csrf, session = "c" * 32, person.pages.cookies["sessionid"].value
    page = {"Cookie": f"sessionid={session}; csrftoken={csrf}", "X-CSRFToken": csrf}
    mcp = {"Authorization": f"Bearer {key}", "Accept": "application/json, text/event-stream"}
    question, ask = {"content": "Lease?"}, {"workspaceId": str(workspace_id), "question": "Lease?"}
    over_mcp = {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "ask", "arguments": ask}}
    return [
        (f"/conversations/{thread}/messages", {"headers": page, "data": question}),
        (f"/agents/{id_of(agent)}", {"headers": page, "data": question}),
        (f"/api/conversations/{thread}/messages", {"headers": _bearer(person), "json": question}),
        (f"{agent}/messages", {"headers": _bearer(person), "json": question}),
        ("/api/tools/ask", {"headers": _bearer(person), "json": ask}),
        ("/mcp", {"headers": mcp, "json": over_mcp}),
        ("/connections/try", {"headers": page}),
        ("/api/connections/try", {"headers": _bearer(person)}),
    ]
