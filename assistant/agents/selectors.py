"""Who may see and manage an agent, and how much of its runs they are shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from accounts.models import Role
from accounts.principal import Member
from accounts.workspaces.selectors import own_places
from assistant.models.agents import Agent, AgentRun, AgentTranscript, AgentVersion, RunSubject
from core.errors import Forbidden, NotFound
from entities.access.loading import load_readable
from entities.models import Entity

READ = "agents.team.read"
MANAGE = "agents.team.manage"


@dataclass(frozen=True)
class HeldRun:
    """A run as one person sees it: with its transcript only if they can read all that it drew on."""

    run: AgentRun
    transcript: AgentTranscript | None
    # The item that it is about, if they can read that.
    subject: Entity | None = None

    @property
    def calls(self) -> list[dict[str, Any]]:
        arguments = self.transcript.arguments if self.transcript else [None] * len(self.run.calls)
        return [{**call, "arguments": given} for call, given in zip(self.run.calls, arguments, strict=False)]

    @property
    def answer(self) -> str | None:
        return self.transcript.answer if self.transcript else None

    @property
    def awaited_call(self) -> dict[str, Any] | None:
        position = self.transcript.awaiting if self.transcript else None
        return None if position is None else self.calls[position]


def visible_agents(actor: Member) -> QuerySet[Agent]:
    actor.require(READ)
    return Agent.objects.filter(actor.in_tenant).select_related("role", "workspace")


def open_agent(actor: Member, agent_id: UUID) -> Agent:
    if agent := visible_agents(actor).filter(id=agent_id).first():
        return agent
    raise NotFound


def open_to_manage(actor: Member, agent_id: UUID) -> Agent:
    agent = open_agent(actor, agent_id)
    actor.require(MANAGE, agent.workspace_id)
    if not can_manage(actor, agent):
        raise Forbidden("You cannot change or run an agent whose role is above your own.")
    return agent


def can_manage(actor: Member, agent: Agent) -> bool:
    return agent.role in givable_roles(actor, agent.workspace_id)


def manages_any(actor: Member) -> bool:
    return actor.has(MANAGE) or bool(actor.workspaces_with(MANAGE))


def givable_roles(actor: Member, workspace_id: UUID | None) -> list[Role]:
    if not actor.has(MANAGE, workspace_id):
        return []
    places = own_places(actor).filter(workspace_id=workspace_id) if workspace_id else []
    rank = max([actor.role.rank, *(place.role.rank for place in places)])
    return list(Role.objects.filter(rank__lte=rank, is_outsider=False))


def versions_of(agent: Agent) -> QuerySet[AgentVersion]:
    return AgentVersion.objects.filter(agent=agent).select_related("role").order_by("-version")


def autonomous_runs(agent: Agent) -> QuerySet[AgentRun]:
    return AgentRun.objects.filter(agent=agent, user=None).order_by("-created_at")


def own_chat(actor: Member, agent: Agent) -> QuerySet[AgentRun]:
    key_id = actor.key.id if actor.key else None
    return AgentRun.objects.filter(agent=agent, user=actor.user, key_id=key_id).order_by("-created_at")


def runs_awaiting(actor: Member, most: int) -> list[AgentRun]:
    """The turns of the actor's own chats in which a call waits for their confirmation, newest first."""
    if not actor.has(READ):
        return []
    waiting = AgentTranscript.objects.filter(actor.in_tenant, awaiting__isnull=False).values("run_id")
    runs = AgentRun.objects.filter(id__in=waiting, user=actor.user, key_id=None).select_related("agent")
    return [held.run for held in hold(actor, list(runs.order_by("-created_at")[:most])) if held.awaited_call]


def readable_by_id(reader: Member, ids: set[UUID | None]) -> dict[UUID | None, Entity]:
    return {access.item.id: access.item for access in load_readable(reader, [each for each in ids if each])}


def hold(reader: Member, runs: Sequence[AgentRun]) -> list[HeldRun]:
    transcripts = list(AgentTranscript.objects.filter(reader.in_tenant, run__in=runs))
    drawn_on = Entity.objects.visible_to(reader).filter(id__in={item for each in transcripts for item in each.drew_on})
    readable = set(drawn_on.values_list("id", flat=True))
    shown = {each.run_id: each for each in transcripts if readable.issuperset(each.drew_on)}
    about = dict(
        RunSubject.objects.filter(run__in=[run for run in runs if run.trigger]).values_list("run_id", "entity_id")
    )
    items = readable_by_id(reader, set(about.values()))
    subjects = {run_id: items.get(item_id) for run_id, item_id in about.items()}
    return [HeldRun(run, shown.get(run.id), subjects.get(run.id)) for run in runs]
