"""Turns the events that an agent hears into runs."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from uuid import UUID

from accounts.principal import Member, acting_as
from assistant.agents.autonomous import principal_of, queue_run
from assistant.agents.loop import SwitchedOff
from assistant.agents.selectors import autonomous_runs, readable_by_id
from assistant.connections.services import connection_for, kept_from
from assistant.models.agents import Agent, AgentRun, RunSubject, Trigger
from core.db import fetch_value, lock_until_commit
from entities.events.queue import take_events
from entities.models import Entity
from entities.models.events import QueuedEvent

DAY = timedelta(hours=24)
AT_CAP = "It reached its cap of {cap:,} in 24 hours. Events start no run until it is under the cap again."


def hear_events(*, agent_id: UUID, tenant_id: UUID) -> None:
    """One transaction takes the events and queues their runs, so none is lost or run twice."""
    try:
        actor = principal_of(agent_id, tenant_id)
    except SwitchedOff:
        return
    with acting_as(actor):
        # Or two workers could each find room under the cap.
        lock_until_commit(f"agent {agent_id}")
        agent = Agent.objects.filter(id=agent_id).first()
        if agent is None:
            return
        causes = _causes(actor, agent, take_events(agent_id))
        recent = autonomous_runs(agent).exclude(trigger="").filter(created_at__gt=actor.now - DAY)
        room = agent.daily_cap - recent.exclude(status=AgentRun.Status.SKIPPED).count()
        for trigger, item in islice(causes, max(room, 0)):
            queue_run(agent, trigger=trigger, item=item)
        if missed := next(causes, None):
            _note_cap(agent, missed[0], recent.first())


def _causes(actor: Member, agent: Agent, events: list[QueuedEvent]) -> Iterator[tuple[str, Entity]]:
    """Each item once, and none that already waits for a run, since that run will read it as it then is."""
    # What an agent does starts no agent, so no chain of them can form.
    agents = set(fetch_value("SELECT latchkey.agents_among(%s::uuid[])", [list({each.actor_id for each in events})]))
    events = [each for each in events if each.actor_id not in agents and each.kind in agent.triggers]
    items = readable_by_id(actor, {each.item_id for each in events})
    parents = readable_by_id(actor, {item.shown_parent_id for item in items.values() if item.kind.has_file})
    waiting = RunSubject.objects.filter(run__in=autonomous_runs(agent).filter(status=AgentRun.Status.QUEUED))
    passed_over = set(waiting.filter(created_at__gt=actor.now - DAY).values_list("entity_id", flat=True))
    if not agent.is_extractor and (connection := connection_for(actor, agent.workspace_id)):
        passed_over |= kept_from(connection, [item.id for item in items.values()])
    for event in events:
        item = items.get(event.item_id)
        if item and item.id not in passed_over and _concerns(agent, event.kind, item, parents.get(item.parent_id)):
            passed_over.add(item.id)
            yield event.kind, item


def _concerns(agent: Agent, trigger: str, item: Entity, parent: Entity | None) -> bool:
    if trigger == Trigger.READ and not (agent.trigger_type or agent.is_extractor):
        return True
    record = parent if trigger == Trigger.READ else item
    return record is not None and not record.type.is_built_in and agent.trigger_type in ("", record.type.slug)


def _note_cap(agent: Agent, trigger: str, newest: AgentRun | None) -> None:
    if newest is None or newest.status != AgentRun.Status.SKIPPED:
        AgentRun.objects.create(
            tenant_id=agent.tenant_id,
            agent=agent,
            version=agent.version,
            trigger=trigger,
            status=AgentRun.Status.SKIPPED,
            failure=AT_CAP.format(cap=agent.daily_cap),
        )
