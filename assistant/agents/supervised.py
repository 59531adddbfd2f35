"""A person's private chat with an agent, which acts with that person's permissions and none of its own."""

from datetime import timedelta
from uuid import UUID

from accounts import audit
from accounts.keys.authentication import REFUSAL, through_key
from accounts.models import ApiKey, User
from accounts.models.base import unexpired
from accounts.principal import Member, acting_as, member_of, service
from assistant.agents.confirming import describe_call
from assistant.agents.loop import DECLINED, DONE, Loop, SwitchedOff, log_call, require_ready
from assistant.agents.selectors import HeldRun, hold, open_agent, own_chat
from assistant.agents.services import subject_of
from assistant.connections import waiting
from assistant.connections.chat import Turn
from assistant.connections.services import kept_from
from assistant.models.agents import Agent, AgentRun, AgentTranscript
from assistant.tools.registry import call_tool, open_tool
from core.errors import Conflict, NotFound, NotSignedIn, Problem, invalid
from core.ratelimit import Limit
from core.text import clean_text

MOST_MESSAGE = 4_000
TURNS_REMEMBERED = 10
MESSAGES_BY_PERSON = Limit("agent chat", 60, timedelta(hours=1))


def send_message(*, actor: Member, agent_id: UUID, content: str) -> HeldRun:
    """Call it with no transaction open."""
    loop = _begin_turn(actor=actor, agent_id=agent_id, content=content)
    loop.perform(actor)
    with acting_as(actor):
        return hold(actor, [loop.run])[0]


def start_turn(*, actor: Member, agent_id: UUID, content: str) -> None:
    """Like `send_message`, for a page: it returns while the run is under way."""
    loop = _begin_turn(actor=actor, agent_id=agent_id, content=content)
    waiting.in_background(lambda: loop.perform(actor))


@service
def decide(*, actor: Member, agent_id: UUID, run_id: UUID, confirm: bool) -> HeldRun:
    """Makes exactly the call that was shown, once, with the permissions that the person has now."""
    agent = open_agent(actor, agent_id)
    run = own_chat(actor, agent).filter(id=run_id).select_for_update().first()
    if run is None:
        raise NotFound
    held = hold(actor, [run])[0]
    call, position = held.awaited_call, held.transcript.awaiting if held.transcript else None
    if call is None or position is None:
        raise Conflict("Nothing here is waiting for your confirmation.")
    if confirm:
        call_tool(actor=actor, name=call["tool"], arguments=call["arguments"])
    AgentTranscript.objects.filter(run=run).update(awaiting=None)
    run.calls[position]["outcome"] = DONE if confirm else DECLINED
    log_call(actor=actor, agent=agent, run=run, call=run.calls[position])
    return hold(actor, [run])[0]


@service
def clear_chat(*, actor: Member, agent_id: UUID) -> None:
    own_chat(actor, open_agent(actor, agent_id)).delete()


def question_for(actor: Member, held: HeldRun) -> str | None:
    call = held.awaited_call
    if call is None:
        return None
    try:
        return describe_call(actor, open_tool(actor, call["tool"]), call["arguments"]).question
    except Problem as problem:
        return f"This can no longer be done. {problem.sentence}"


@service
def _begin_turn(*, actor: Member, agent_id: UUID, content: str) -> Loop:
    agent = open_agent(actor, agent_id)
    if not content.strip():
        raise invalid("content", "A message must not be empty.")
    content = clean_text("content", content.replace("\r\n", "\n"), most=MOST_MESSAGE)
    connection = require_ready(actor, agent)
    MESSAGES_BY_PERSON.spend(str(actor.user_id))
    messages, drew_on = [], set()
    earlier = hold(actor, list(own_chat(actor, agent)[:TURNS_REMEMBERED]))
    kept = kept_from(connection, {item for held in earlier if held.transcript for item in held.transcript.drew_on})
    for held in reversed(earlier):
        if held.transcript and held.answer and kept.isdisjoint(held.transcript.drew_on):
            messages += [Turn("user", held.run.prompt), Turn("assistant", held.answer)]
            drew_on.update(held.transcript.drew_on)
    run = AgentRun.objects.create(
        tenant_id=actor.tenant_id,
        agent=agent,
        user=actor.user,
        key_id=actor.key.id if actor.key else None,
        version=agent.version,
        started_by=actor.user.display_name,
        prompt=content,
        status=AgentRun.Status.RUNNING,
    )
    audit.record(actor, "agent.ran", subject=subject_of(agent), after={"runId": run.id, "version": agent.version})
    return Loop(agent, run, lambda: _as_of_now(actor, agent), [*messages, Turn("user", content)], drew_on)


def _as_of_now(actor: Member, agent: Agent) -> Member:
    with acting_as(actor):
        now = member_of(User.objects.get(id=actor.user_id), actor.tenant)
        if actor.key:
            if not ApiKey.objects.filter(unexpired(now.now), id=actor.key.id, revoked_at=None).exists():
                raise NotSignedIn(REFUSAL)
            now = through_key(now, actor.key)
        if not open_agent(now, agent.id).is_enabled:
            raise SwitchedOff
    return now
