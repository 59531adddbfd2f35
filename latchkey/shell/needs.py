"""What waits for a person's decision. Each source asks the selector of the page where it is decided."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from django.urls import reverse

from accounts.principal import Member
from assistant.agents.selectors import runs_awaiting
from sharing.access_requests.services import pending_requests
from sharing.approvals.proposals import proposals_for
from sharing.approvals.review import share_requests
from sharing.approvals.services import DECIDE
from sharing.links.selectors import suspended_links_of
from sharing.models import Status
from sharing.workspace_requests import services as workspace_requests

MOST_OF_EACH = 3


class Need(NamedTuple):
    title: str
    detail: str
    url: str
    since: datetime


class Needs(NamedTuple):
    icon: str
    shown: list[Need]
    has_more: bool
    all_label: str
    all_url: str


def needs_of(actor: Member) -> list[Needs]:
    sources = (
        (_access_requests, "inbox", "All requests for access", reverse("access-requests")),
        (_workspace_requests, "layout-grid", "All requests for workspaces", reverse("access-requests")),
        (_proposals, "messages-square", "All requests from colleagues", reverse("access-requests")),
        (_share_requests, "shield-check", "All share requests", reverse("share-requests")),
        (_suspended_links, "unlink", "All suspended links", reverse("exposure") + "?flag=suspended"),
        (_agents_waiting, "bot", "All agents", reverse("agents")),
    )
    return [
        Needs(icon, found[:MOST_OF_EACH], len(found) > MOST_OF_EACH, label, url)
        for source, icon, label, url in sources
        if (found := list(source(actor, MOST_OF_EACH + 1)))
    ]


def _access_requests(actor: Member, most: int) -> Iterator[Need]:
    for row in pending_requests(actor).select_related("entity").order_by("-created_at")[:most]:
        yield Need(row.entity.title, f"{row.name} asks to be {row.role}", reverse("access-requests"), row.created_at)


def _workspace_requests(actor: Member, most: int) -> Iterator[Need]:
    for row in workspace_requests.pending_requests(actor).select_related("workspace").order_by("-created_at")[:most]:
        detail = f"{row.name} asks for access to this workspace"
        yield Need(row.workspace.name, detail, reverse("access-requests"), row.created_at)


def _proposals(actor: Member, most: int) -> Iterator[Need]:
    for row, access in proposals_for(actor)[:most]:
        detail = f"{row.user.display_name} asks you to share it outside"
        yield Need(access.item.title, detail, f"{access.item.get_absolute_url()}#share", row.created_at)


def _share_requests(actor: Member, most: int) -> Iterator[Need]:
    if not actor.has(DECIDE):
        return
    for row in share_requests(actor).filter(status=Status.PENDING, is_proposal=False).order_by("-created_at")[:most]:
        url = reverse("share-request", args=[row.id])
        yield Need(row.title, f"{row.user.display_name} asks to share it outside", url, row.created_at)


def _suspended_links(actor: Member, most: int) -> Iterator[Need]:
    for link, access in suspended_links_of(actor)[:most]:
        detail = "A link has stopped working, as its maker can no longer share"
        yield Need(access.item.title, detail, access.item.get_absolute_url(), link.suspended_at or link.created_at)


def _agents_waiting(actor: Member, most: int) -> Iterator[Need]:
    for run in runs_awaiting(actor, most):
        yield Need(
            run.agent.name,
            "The agent waits for your confirmation",
            reverse("agent", args=[run.agent_id]),
            run.created_at,
        )
