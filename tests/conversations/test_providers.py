"""Against mocks that refuse what each service refuses."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from assistant.connections.chat import ProviderFailed, Turn, complete
from tests.agents.support import add_agent, call, id_of, outcomes, run
from tests.conversations.test_chat import connected, greet
from tests.support.cast import refused
from tests.support.model_dialects import Refusal
from tests.support.model_mock import SERVICES, Stopped, passing_the_trial

pytestmark = pytest.mark.slow

CUT_OFF = [("gpt", "max_output_tokens"), ("anthropic", "max_tokens"), ("ollama", "length")]
DECLINED = [
    *(("openai", "refusal"), ("gemini", "content_filter: PROHIBITED_CONTENT")),
    *(("gpt", "refusal"), ("gpt", "content_filter"), ("anthropic", "refusal")),
]


def test_a_chat_of_several_steps_and_turns_works_with_every_service(cast, model):
    item, agent = cast.member.creates("Harbour"), add_agent(cast.admin)
    with time_machine.travel(timezone.now()) as clock:

        def minutes_later(body):
            clock.shift(timedelta(seconds=61))
            return ["Looking.", call("describe_organisation"), call("read_record", id=item.id)]

        for service in SERVICES:
            model.connect(cast.admin, service)
            model.script(minutes_later, call("list_records"), "Done.")
            turn = cast.member.api.post(f"{agent}/messages", {"content": "Go"}).json()
            assert (turn["failure"], turn["answer"], outcomes(turn)) == ("", "Done.", ["done"] * 3), service
    assert all(each.body["store"] is False for each in model.requests if each.path == "/v1/responses")


def test_a_run_keeps_its_beginning_when_its_agent_changes_and_ends_with_its_connection(cast, model):
    agent = add_agent(cast.admin)
    model.connect(cast.admin, "anthropic")
    model.script(lambda body: cast.admin.api.patch(agent, {"role": "editor"}) and call("list_records"), "Done.")
    assert run(cast.admin, agent)["answer"] == "Done."

    model.requests.clear()
    model.script(lambda body: model.connect(cast.admin) and call("list_records"))
    assert "connection was changed" in run(cast.admin, agent)["failure"]
    assert len(model.requests) == 1


def test_the_connections_test_takes_a_tool_there_and_back(cast, model):
    for service in SERVICES:
        model.connect(cast.admin, service)
        model.script(*passing_the_trial())
        assert cast.admin.api.post("/api/connections/try").status_code == 204, service
    for steps in (["OK"], [passing_the_trial()[0], "No idea."]):
        model.script(*steps)
        assert refused(cast.admin.api.post("/api/connections/try"), 502)["code"] == "tools_unused"
    refused(cast.editor.api.post("/api/connections/try"), 403)


def test_a_reply_that_is_cut_off_or_declined_says_which(cast, model):
    agent = add_agent(cast.admin)
    cases = [(*each, "length limit") for each in CUT_OFF]
    for service, reason, words in [*cases, *((*each, "declined") for each in DECLINED)]:
        model.connect(cast.admin, service)
        model.script(Stopped("Half an ans", reason))
        turn = cast.member.api.post(f"{agent}/messages", {"content": "Go"}).json()
        assert (turn["status"], turn["answer"]) == ("failed", "") and words in turn["failure"], (service, reason)
    page = cast.member.pages.get(f"/agents/{id_of(agent)}").text
    assert "length limit" in page and "declined" in page and "Half" not in page


def test_long_thinking_leaves_room_for_the_answer_and_is_not_part_of_it(cast, model):
    model.script(Stopped("June.", None, tokens=12_000), "<think>Hm.</think>\nJuly.")
    assert [greet(connected(cast, model, each)).text for each in ("anthropic", "openai")] == ["June.", "July."]


def test_a_providers_complaint_is_told_by_its_cause(cast, model):
    connection = connected(cast, model, "openai")
    for complaint, words in {
        "This model's maximum context length is 8192 tokens.": "hold at once",
        "prompt is too long: 210000 tokens > 200000 maximum": "hold at once",
        "registry.ollama.ai/library/gemma does not support tools": "cannot call tools",
        "Your credit balance is too low": "credit",
        "API key not valid.": "refused the key",
    }.items():
        model.script(Refusal(complaint))
        with pytest.raises(ProviderFailed, match=words):
            greet(connection)


def test_ollama_never_silently_loses_part_of_a_prompt(cast, model):
    long = [Turn("user", "The lease ends in June. " * 1000)]
    with pytest.raises(ProviderFailed, match="choose Ollama"):
        complete(connected(cast, model, "ollama-v1"), system="S", messages=long)

    connection = connected(cast, model, "ollama")
    complete(connection, system="S", messages=long)
    assert model.requests[-1].body["messages"][-1]["content"] == long[0].text
    assert model.requests[-1].body["truncate"] is False
    with pytest.raises(ProviderFailed, match="hold at once"):
        complete(connection, system="S", messages=long * 3)


def test_results_and_earlier_answers_are_fitted_to_a_small_context(cast, room, model):
    model.connect(cast.admin, "ollama", context_tokens=4096)
    item = room.document("Lease", "The lease ends in June. " + "租约在六月结束。" * 3000)
    model.script(call("read_record", id=item.id), "Read.")
    assert run(cast.admin, add_agent(cast.admin))["answer"] == "Read."
    assert "cut off" in model.requests[-1].body["messages"][-1]["content"]

    room.document("Rent", "The rent is nine.")
    model.script("Alpha. " * 700, "Bravo. " * 700, "Nine.")
    for _ in range(3):
        room.ask("Rent?")
    last = str(model.requests[-1].body)
    assert "Bravo" in last and "Alpha" not in last


def test_the_mocks_replies_fit_the_providers_own_libraries(cast, model):
    from anthropic.types import Message
    from openai.types.chat import ChatCompletion
    from openai.types.responses import Response

    shapes = {"/v1/chat/completions": ChatCompletion, "/v1/responses": Response, "/v1/messages": Message}
    for service in ("openai", "gpt", "anthropic"):
        model.connect(cast.admin, service)
        model.script(*passing_the_trial())
        assert cast.admin.api.post("/api/connections/try").status_code == 204
    assert {path for path, _ in model.replies} == set(shapes)
    for path, reply in model.replies:
        shapes[path].model_validate(reply)
