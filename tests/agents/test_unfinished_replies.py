"""Nothing in a reply that the model did not finish is run, held for confirmation or stored as an answer."""

import pytest

from assistant.agents import loop
from assistant.connections.anthropic_api import MOST_TOKENS
from assistant.conversations import answers
from tests.agents.support import add_agent, call, outcomes, run
from tests.conversations.support import Room
from tests.support.cast import refused, stored
from tests.support.model_mock import PROVIDERS, Stopped

STOPS = [
    ("openai", {"reason": "length"}, "cut off"),
    ("openai", {"reason": "length", "lost_characters": 9}, "cut off"),
    ("openai", {"reason": "tool_calls", "lost_characters": 9}, "cut off"),
    ("openai", {"reason": "content_filter"}, "declined"),
    ("openai", {"reason": "something_new"}, "cut off"),
    ("anthropic", {"reason": "max_tokens"}, "cut off"),
    ("anthropic", {"reason": "model_context_window_exceeded"}, "cut off"),
    ("anthropic", {"reason": "tool_use", "tokens": MOST_TOKENS}, "cut off"),
    ("anthropic", {"reason": "refusal"}, "declined"),
]
FOR_LENGTH = {"openai": "length", "anthropic": "max_tokens"}


def test_no_call_of_an_unfinished_reply_runs(cast, model):
    item, agent = cast.member.creates(description="The whole text."), add_agent(cast.admin, "editor")
    calls = [call("comment", id=item.id, body="Rewriting."), call("update_record", id=item.id, description="The wh")]
    for provider, stop, words in STOPS:
        model.connect(cast.admin, provider)
        model.script(Stopped(calls, **stop))
        done = run(cast.admin, agent)
        assert (done["status"], done["calls"]) == ("failed", []), stop
        assert words in done["failure"], stop
    assert stored(item).description == "The whole text."

    model.script(calls)
    assert outcomes(run(cast.admin, agent)) == ["done", "done"]


@pytest.mark.parametrize("provider", PROVIDERS)
def test_a_cut_off_call_is_not_offered_for_confirmation(cast, model, provider):
    model.connect(cast.admin, provider)
    item, agent = cast.member.creates(visibility="private"), add_agent(cast.admin)
    share = call("share", id=item.id, email=cast.member2.email, role="viewer")
    model.script(share, "Confirm it.", Stopped(share, FOR_LENGTH[provider]))

    whole, cut = (cast.member.api.post(f"{agent}/messages", {"content": "Share it"}).json() for _ in range(2))

    assert (outcomes(whole), outcomes(cut)) == (["awaiting"], [])
    assert "cut off" in cut["failure"]
    refused(cast.member.api.post(f"{agent}/messages/{cut['id']}/decision", {"confirm": True}), 409)
    assert not cast.member2.can_read(item)


@pytest.mark.parametrize("provider", PROVIDERS)
def test_half_an_answer_is_not_stored_and_the_question_can_be_tried_again(cast, model, provider):
    model.connect(cast.admin, provider)
    room = Room(cast)
    room.document("Lease", "The lease ends in June.")
    model.script(Stopped("It ends in Ju", FOR_LENGTH[provider]), "It ends in June [1].")

    assert "cut off" in refused(cast.member.api.post(room.messages, {"content": "Lease?"}), 502)["message"]

    [waiting] = cast.member.api.get(room.messages).json()["results"]
    assert waiting["answer"] is None and "cut off" in waiting["failure"]
    assert cast.member.api.post(room.messages, {"retry": waiting["id"]}).json()["answer"] == "It ends in June [1]."


def test_a_run_that_says_and_does_nothing_has_failed(cast, model):
    model.script("")
    assert "empty" in run(cast.admin, add_agent(cast.admin))["failure"]


def test_what_latchkey_itself_shortens_says_so(cast, model, monkeypatch):
    monkeypatch.setattr(loop, "MOST_RESULT", 20)
    monkeypatch.setattr(answers, "MOST_ANSWER", 20)
    room = Room(cast)
    item = room.document("Lease", "The lease ends in June.")
    model.script(call("read_record", id=item.id), "Read.", "The lease ends in June, as it says [1].")

    run(cast.admin, add_agent(cast.admin))

    assert "cut off" in model.requests[-1].body["messages"][-1]["content"]
    assert "cut off" in room.ask("Lease?")["answer"]
