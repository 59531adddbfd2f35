"""A colleague who can only read an item asks for a link to it. An owner who agrees makes it, or asks the admins."""

from typing import Any
from uuid import UUID

from django.db.models import BooleanField, F, Func, QuerySet, Value

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, service
from core import mail
from core.db import fetch_rows, fetch_value
from core.errors import Conflict
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selectors import lock_item, open_item
from entities.models import Link
from sharing.approvals.services import ask_for_link, log, open_request, store_request
from sharing.decisions import record_decision
from sharing.links.services import create_link
from sharing.models import NoticeKind, ShareRequest, Status
from sharing.notices import item_path
from sharing.notifications.events import Event
from sharing.outside import sharing_mode

ASK = "access_requests.own.create"


def can_propose(actor: Member, access: Access) -> bool:
    return access.item.kind.takes_proposals and not (access.can("share") or actor.is_outsider) and actor.has(ASK)


def awaiting_answer(actor: Member) -> QuerySet[ShareRequest]:
    """An editor who may share sees a proposal too, but only an owner answers it."""
    is_owner = Func(F("entity_id"), Value("manage"), function="latchkey.can", output_field=BooleanField())
    return _pending(actor).filter(is_owner).exclude(user=actor.user)


def proposals_for(actor: Member) -> list[tuple[ShareRequest, Access]]:
    """Those that wait for the actor's answer."""
    rows = list(awaiting_answer(actor).select_related("user").order_by("-created_at")[:50])
    owned = {each.item.id: each for each in load_readable(actor, [row.entity_id for row in rows]) if each.can("manage")}
    return [(row, owned[row.entity_id]) for row in rows if row.entity_id in owned]


@service
def propose(*, actor: Member, item_id: UUID, message: str = "") -> ShareRequest:
    access = open_item(actor, item_id)
    if not can_propose(actor, access):
        access.require("share")
        raise Conflict("You can share this yourself.")
    item = access.item
    _pending(actor).filter(entity=item, user=actor.user).update(status=Status.WITHDRAWN)
    request = store_request(actor, item, message, kind=ShareRequest.Kind.LINK, is_proposal=True)
    log(actor, request, "share_request.proposed")
    subject = f"{actor.user} asks you to share “{item.title}” outside"
    paragraphs = [
        f"{subject}. Nothing goes out unless you agree.",
        request.message and f"Their message: {request.message}",
    ]
    button = mail.Button("Review the request", f"{item_path(actor, item)}#share")
    for (address,) in fetch_rows("SELECT latchkey.owners_asked_by(%s)", [request.id]):
        Event(actor, NoticeKind.APPROVAL_REQUEST, [item.id], request.id).tell(
            address, subject, paragraphs, button, letterhead=letterhead_of(actor.tenant_id)
        )
    return request


@service
def agree(*, actor: Member, request_id: UUID, reply: str = "", **wanted: Any) -> Link | ShareRequest:
    """`wanted` is as for `ask_for_link`. Unless it says otherwise, the link is mailed to whoever asked."""
    access, request = _lock(actor, request_id)
    if not fetch_value("SELECT can_access_entity(%s, 'read', %s)", [request.entity_id, request.user_id]):
        raise Conflict(f"{request.user} can no longer open this, so their request can only be declined.")
    message = wanted.pop("message", request.message)
    wanted = {"actor": actor, "item_id": access.item.id, "recipients": [request.user.email], **wanted}
    needs_admin = sharing_mode(actor, access.item) == "approval"
    made = ask_for_link(**wanted, message=message) if needs_admin else create_link(**wanted)
    record_decision(actor, request, Status.APPROVED, reply)
    log(actor, request, "share_request.agreed")
    _tell(actor, request, "agreed to", "An admin must agree next." if needs_admin else "")
    return made


@service
def decline(*, actor: Member, request_id: UUID, message: str = "") -> ShareRequest:
    _, request = _lock(actor, request_id)
    record_decision(actor, request, Status.REJECTED, message)
    log(actor, request, "share_request.declined")
    _tell(actor, request, "declined")
    return request


def _pending(actor: Member) -> QuerySet[ShareRequest]:
    return ShareRequest.objects.filter(actor.in_tenant, is_proposal=True, status=Status.PENDING)


def _lock(actor: Member, request_id: UUID) -> tuple[Access, ShareRequest]:
    access = lock_item(actor, open_request(actor, request_id).entity_id, "manage")
    request = open_request(actor, request_id)
    if not (request.is_proposal and request.status == Status.PENDING):
        raise Conflict("This request does not wait for an owner.")
    return access, request


def _tell(actor: Member, request: ShareRequest, verb: str, next_step: str = "") -> None:
    detail = " ".join(filter(None, [next_step, request.reply and f"Their reply: {request.reply}"]))
    subject = f"{actor.user} {verb} your request to share “{request.title}” outside"
    event = Event(actor, NoticeKind.APPROVAL_ANSWER, [request.entity_id], request.id, detail)
    event.tell(request.user.email, subject, [f"{subject}.", detail], letterhead=letterhead_of(actor.tenant_id))
