"""A link's visitor asks for a place in its item's workspace, and the workspace's managers answer."""

from uuid import UUID, uuid4

from django.db.models import QuerySet
from django.urls import reverse

from accounts import audit, people
from accounts.brand.letterhead import letterhead_of
from accounts.invitations.services import invitations, invite
from accounts.members.services import MANAGE_MEMBERS, take_turn
from accounts.principal import Member, acting_as, service
from accounts.roles import GUEST, VIEWER
from accounts.workspaces.selectors import places_in
from accounts.workspaces.services import MANAGE, set_place
from core import mail
from core.db import fetch_rows
from core.errors import Conflict, Forbidden, NotFound
from core.text import clean_text
from sharing.access_requests.services import REQUESTS, Receipt
from sharing.decisions import MOST_MESSAGE, record_decision
from sharing.links.brand import letterhead_of_link
from sharing.models import NoticeKind, Status, WorkspaceRequest
from sharing.notifications.events import Event
from sharing.visits.visiting import Visit


def request_workspace(visit: Visit, message: str = "") -> Receipt:
    actor, link = visit.actor, visit.door.link
    if not visit.offers_workspace:
        raise Forbidden("This link does not offer that.")
    note, receipt = clean_text("message", message.strip(), most=MOST_MESSAGE), Receipt(uuid4(), VIEWER)
    REQUESTS.spend(str(actor.user_id))
    with acting_as(actor):
        for address, workspace, tenant in fetch_rows(
            "SELECT * FROM latchkey.request_workspace(%s, %s)", [receipt.id, note]
        ):
            wish = f"asks for access to the workspace {workspace}"
            paragraphs = [f"{actor.user} ({actor.user.email}) {wish}.", note and f"Their message: {note}"]
            button = mail.Button("Review the request", f"{reverse('access-requests')}?tenant={tenant}")
            event = Event(actor, NoticeKind.WORKSPACE_REQUEST, [], receipt.id)
            event.tell(address, f"{actor.user} {wish}", paragraphs, button, letterhead=letterhead_of_link(link.id))
    return receipt


def pending_requests(actor: Member) -> QuerySet[WorkspaceRequest]:
    return _managed(actor).filter(status=Status.PENDING)


@service
def approve(*, actor: Member, request_id: UUID, message: str = "") -> WorkspaceRequest:
    """They become the workspace's viewer, unless they have a role there. A stranger is invited as a guest."""
    request = _decide(actor, request_id, Status.APPROVED, message)
    member = people.members(actor).filter(user_id=request.user_id).first()
    if member is None:
        if not actor.has(MANAGE_MEMBERS):
            raise Forbidden(f"{request.name} is not in {actor.tenant}, so only one of its admins can let them in.")
        # Inviting them as a guest would withdraw that invitation.
        earlier = invitations(actor).filter(email=request.email).exclude(role_id=GUEST)
        if any(each.status == "pending" for each in earlier):
            raise Conflict(f"{request.name} has been invited as a colleague. Approve this once they have joined.")
        invite(actor=actor, email=request.email, role=GUEST, workspace_id=request.workspace_id)
    elif member.confined_to:
        raise Conflict(f"{request.name} is confined to one view. An admin must lift that first, under Members.")
    elif not places_in(actor, request.workspace).filter(user_id=request.user_id).exists():
        set_place(actor=actor, workspace_id=request.workspace_id, user_id=request.user_id, role=VIEWER)
    return request


@service
def reject(*, actor: Member, request_id: UUID, message: str = "") -> WorkspaceRequest:
    return _decide(actor, request_id, Status.REJECTED, message)


def _managed(actor: Member) -> QuerySet[WorkspaceRequest]:
    rows = WorkspaceRequest.objects.filter(actor.in_tenant).select_related("workspace")
    return rows if actor.has(MANAGE) else rows.filter(workspace_id__in=actor.workspaces_with(MANAGE))


def _decide(actor: Member, request_id: UUID, status: Status, reply: str) -> WorkspaceRequest:
    take_turn(actor)
    if (request := _managed(actor).filter(id=request_id).first()) is None:
        raise NotFound
    if request.status != Status.PENDING:
        raise Conflict(f"This request has been {request.status} already.")
    record_decision(actor, request, status, reply)
    subject = {"id": request.workspace_id, "name": request.workspace.name, "email": request.email}
    audit.record(actor, f"workspace.request_{status}", subject=subject)
    title = f"Your request for access to a workspace of {actor.tenant} was {status}"
    paragraphs = [f"{title} by {actor.user}.", request.reply and f"Their reply: {request.reply}"]
    kind = NoticeKind.WORKSPACE_GRANTED if status == Status.APPROVED else NoticeKind.WORKSPACE_DECLINED
    event = Event(actor, kind, [], request.id, request.reply)
    event.tell(request.email, title, paragraphs, letterhead=letterhead_of(actor.tenant_id))
    return request
