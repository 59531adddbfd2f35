from datetime import timedelta
from typing import Any, NamedTuple
from uuid import UUID, uuid4

from django.db import connection
from django.db.models import QuerySet
from django.urls import reverse

from accounts import audit
from accounts.brand.letterhead import letterhead_of
from accounts.principal import Actor, Member, acting_as, service
from core import mail
from core.errors import Conflict, NotFound, invalid
from core.ratelimit import Limit
from core.text import clean_text
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.models import Entity, ShareRole
from sharing import notices
from sharing.decisions import MOST_MESSAGE, record_decision
from sharing.links.brand import letterhead_of_link
from sharing.models import AccessRequest, NoticeKind, Status
from sharing.notifications.events import Event
from sharing.outside import withdraw_requests_for
from sharing.shares.grantees import find_grantee
from sharing.shares.selectors import share_held_by
from sharing.shares.services import share_item

REQUESTS = Limit("access request", 30, timedelta(hours=1))


class Receipt(NamedTuple):
    id: UUID
    role: str
    status: str = Status.PENDING


def request_access(
    *,
    actor: Actor,
    role: str = ShareRole.VIEWER,
    message: str = "",
    item_id: UUID | None = None,
    type_slug: str = "",
    slug: str = "",
) -> Receipt:
    """For the item with that id, or at that address. The receipt is the same whether or not there is one."""
    if role not in ShareRole.values:
        raise invalid("role", f"Must be one of: {', '.join(ShareRole.values)}.")
    if actor.link is None:
        # An approved request is a share, so a key that only reads may not ask for one.
        actor.require("access_requests.own.create")
    note, receipt = clean_text("message", message.strip(), most=MOST_MESSAGE), Receipt(uuid4(), role)
    REQUESTS.spend(str(actor.user_id))
    with acting_as(actor), connection.cursor() as cursor:
        arguments = [receipt.id, item_id, type_slug, slug, str(role), note]
        cursor.execute("SELECT * FROM latchkey.request_access(%s, %s, %s, %s, %s, %s)", arguments)
        for owner_email, title, tenant_slug in cursor.fetchall():
            Event(actor, NoticeKind.ACCESS_REQUEST, [], receipt.id).tell(
                owner_email,
                f"{actor.user} asks for access to “{title}”",
                [
                    f"{actor.user} ({actor.user.email}) asks to be {role} of “{title}”.",
                    note and f"Their message: {note}",
                ],
                mail.Button("Review the request", f"{reverse('access-requests')}?tenant={tenant_slug}"),
                letterhead=letterhead_of_link(actor.link.id) if actor.link else letterhead_of(actor.tenant_id),
            )
    return receipt


def pending_requests(actor: Member) -> QuerySet[AccessRequest]:
    """Row security keeps these to the items that the actor may share."""
    return AccessRequest.objects.filter(actor.in_tenant, status=Status.PENDING)


def open_request(actor: Member, request_id: UUID) -> AccessRequest:
    if found := AccessRequest.objects.filter(actor.in_tenant, id=request_id).first():
        return found
    raise NotFound


@service
def approve(*, actor: Member, request_id: UUID, role: str | None = None, message: str = "") -> AccessRequest:
    """An ordinary share, under all the rules for one. It never lowers a role that they hold."""
    access, request = _lock(actor, request_id)
    request.role = role or request.role
    grantee = find_grantee(actor, email=request.email)
    share = share_held_by(actor, access, grantee)
    _decide(actor, request, Status.APPROVED, message)
    best = max([ShareRole(request.role), *([share.role] if share else [])], key=lambda each: each.rank)
    if share is None or share.role != best or grantee.is_pending:
        terms: dict[str, Any] = {"email": request.email, "role": best, "notify": False, "note": request.reply}
        share = share_item(actor=actor, item_id=access.item.id, **terms)
    if not grantee.is_pending:  # an outsider has just been sent their way in
        notices.tell_member(
            actor, access.item, request.email, share.role, share.expires_at, request.reply, NoticeKind.ACCESS_GRANTED
        )
    return request


@service
def reject(*, actor: Member, request_id: UUID, message: str = "") -> AccessRequest:
    access, request = _lock(actor, request_id)
    withdraw_requests_for(access.item, email=request.email)
    _decide(actor, request, Status.REJECTED, message)
    # To someone who could not see the item, even a refusal says that it exists. Writing a reply chooses to.
    if request.knew_item or request.reply:
        paragraphs = [
            f"{actor.user} declined the request for access that you made on {mail.readable_time(request.created_at)}.",
            request.reply and f"Their reply: {request.reply}",
        ]
        known = [request.entity_id] if request.knew_item else []
        Event(actor, NoticeKind.ACCESS_DECLINED, known, request.id, request.reply).tell(
            request.email, "Your request for access was declined", paragraphs, letterhead=letterhead_of(actor.tenant_id)
        )
    return request


def settle_requests_of(actor: Member, item: Entity, email: str) -> None:
    """For when they were let in another way."""
    for request in pending_requests(actor).filter(entity=item, email=email):
        _decide(actor, request, Status.APPROVED, "")


def _lock(actor: Member, request_id: UUID) -> tuple[Access, AccessRequest]:
    access = lock_item(actor, open_request(actor, request_id).entity_id, "share")
    request = open_request(actor, request_id)
    if request.status != Status.PENDING:
        raise Conflict(f"This request has been {request.status} already.")
    return access, request


def _decide(actor: Member, request: AccessRequest, status: Status, reply: str) -> None:
    record_decision(actor, request, status, reply, also=["role"])
    subject = {"id": request.id, "name": request.name, "email": request.email}
    audit.record(
        actor, f"access_request.{status}", entity_id=request.entity_id, subject=subject, after={"role": request.role}
    )
