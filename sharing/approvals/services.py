"""Asking the admins to let an item go outside."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any, Unpack
from uuid import UUID

from django.urls import reverse

from accounts import audit, people
from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, service
from core import mail
from core.errors import Conflict, NotFound
from core.keep import KEEP, Expiry, Keep
from core.ratelimit import Limit
from core.text import clean_text, require_future
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.models import Entity
from sharing.decisions import MOST_MESSAGE
from sharing.links import pins, relisting
from sharing.links.services import new_terms
from sharing.links.terms import LinkOptions, Terms, clean_recipients, default_lifetime
from sharing.models import NoticeKind, ShareRequest, Status
from sharing.notifications.events import Event
from sharing.outside import LinkRules, SharingOff, require_public_allowed, sharing_mode, withdraw_requests_for
from sharing.shares.grantees import find_grantee
from sharing.shares.selectors import share_held_by
from sharing.shares.services import checked_role

DECIDE = "share_requests.admin.manage"
REQUESTS = Limit("share request", 60, timedelta(hours=1))


@service
def ask_for_link(
    *,
    actor: Member,
    item_id: UUID,
    message: str = "",
    recipients: Sequence[str] = (),
    item_ids: Sequence[UUID] | None = None,
    note: str = "",
    **options: Unpack[LinkOptions],
) -> ShareRequest:
    access = lock_item(actor, item_id, "share")
    rules, terms = LinkRules.of(actor, access.item.workspace_id), new_terms(actor, access.item, options)
    terms.require_within(rules, actor.now)
    # A span starts at approval, so that a day's link does not run out while it waits.
    end = options.get("expires_at", default_lifetime(rules))
    span = {"expires_at": None, "lasts_seconds": end.total_seconds()} if isinstance(end, timedelta) else {}
    stored = {**asdict(terms), **span, "recipients": clean_recipients(list(recipients), terms.allowed_emails)}
    stored["note"] = clean_text("note", note, most=MOST_MESSAGE)
    stored["pinned"] = _pinned(actor, access, item_ids)
    return _file(actor, access, ShareRequest.Kind.LINK, stored, message)


@service
def ask_to_update_list(
    *, actor: Member, link_id: UUID, item_ids: Sequence[UUID] | None = None, message: str = ""
) -> ShareRequest:
    access, link = relisting.lock_list(actor, link_id)
    new = relisting.new_list(actor, access.item, link, item_ids, with_approval=True)
    # With the link's terms, which the admin is shown. JSON would round the end.
    end = link.expires_at and link.expires_at.isoformat()
    stored = {**asdict(Terms.of(link)), "expires_at": end, "link_id": link.id}
    stored |= {"pinned": [each.id for each in new.offer.items], "is_public": link.is_public}
    relisting.withdraw_waiting_lists(link)
    return _file(actor, access, ShareRequest.Kind.LIST, stored, message)


@service
def ask_to_publish(*, actor: Member, item_id: UUID, message: str = "") -> ShareRequest:
    access = lock_item(actor, item_id, "manage")
    require_public_allowed(actor, access.item)
    return _file(actor, access, ShareRequest.Kind.PUBLIC, {"pinned": _pinned(actor, access, None)}, message)


@service
def ask_to_release(*, actor: Member, item_id: UUID, message: str = "") -> ShareRequest:
    access = lock_item(actor, item_id, "manage")
    item = access.item
    if not (item.held_back and item.inherits):
        raise Conflict("This item is not held back from the outsiders of its folder.")
    terms = {"parent_id": item.parent_id, "include_files": True}
    return _file(actor, access, ShareRequest.Kind.RELEASE, terms, message)


@service
def ask_to_share(
    *,
    actor: Member,
    item_id: UUID,
    role: str = "viewer",
    expires_at: Expiry = KEEP,
    message: str = "",
    note: str = "",
    **who: Any,
) -> ShareRequest:
    access = lock_item(actor, item_id, "share")
    grantee = find_grantee(actor, **who)
    if isinstance(expires_at, Keep):
        existing = share_held_by(actor, access, grantee)
        expires_at = existing.expires_at if existing else None
    require_future("expiresAt", expires_at, actor.now)
    stored = {
        "name": grantee.name,
        "email": grantee.email,
        "team_id": grantee.team_id,
        "role": checked_role(actor, access, grantee, role),
        "expires_at": expires_at,
        "note": clean_text("note", note, most=MOST_MESSAGE),
    }
    withdraw_requests_for(access.item, email=grantee.email, team_id=grantee.team_id)
    return _file(actor, access, ShareRequest.Kind.SHARE, stored, message)


@service
def withdraw(*, actor: Member, request_id: UUID) -> None:
    request = open_request(actor, request_id)
    if not (request.is_proposal and request.user_id == actor.user_id):
        lock_item(actor, request.entity_id, "share")
    if not ShareRequest.objects.filter(id=request_id, status=Status.PENDING).update(status=Status.WITHDRAWN):
        raise Conflict("This request has been decided already.")
    log(actor, request, "share_request.withdrawn")


def open_request(actor: Member, request_id: UUID) -> ShareRequest:
    """Row security shows it to those who may share its item, and to admins or else to the reader who proposed it."""
    if request := ShareRequest.objects.filter(actor.in_tenant, id=request_id).select_related("user").first():
        return request
    raise NotFound


def waiting_for(access: Access) -> list[ShareRequest]:
    access.require("share")
    return list(
        ShareRequest.objects.filter(entity=access.item, status=Status.PENDING)
        .select_related("user")
        .order_by("created_at")
    )


def log(actor: Member, request: ShareRequest, action: str) -> None:
    subject = {"id": request.id, "kind": request.kind, "userId": request.user_id}
    audit.record(actor, action, entity_id=request.entity_id, subject=subject)


def _pinned(actor: Member, access: Access, wanted: Sequence[UUID] | None) -> list[UUID]:
    """Fixed now, so that the admin approves what they previewed."""
    return [item.id for item in pins.pinnable(actor, access.item, wanted, with_approval=True)]


def store_request(actor: Member, item: Entity, message: str, **columns: Any) -> ShareRequest:
    if sharing_mode(actor, item) == "off":
        raise SharingOff
    REQUESTS.spend(str(actor.user_id))
    return ShareRequest.objects.create(
        tenant_id=actor.tenant_id,
        entity=item,
        user=actor.user,
        title=item.title,
        workspace_name=item.workspace.name if item.workspace else "",
        message=clean_text("message", message.strip(), most=MOST_MESSAGE),
        **columns,
    )


def _file(actor: Member, access: Access, kind: str, terms: dict[str, Any], message: str) -> ShareRequest:
    item = access.item
    request = store_request(actor, item, message, kind=kind, terms=terms)
    log(actor, request, "share_request.sent")
    button = mail.Button(
        "Review the request", f"{reverse('share-request', args=[request.id])}?tenant={actor.tenant.slug}"
    )
    paragraphs = [
        f"{actor.user} asks to share “{item.title}” outside {actor.tenant}. Nothing goes out until an admin agrees.",
        request.message and f"Their message: {request.message}",
    ]
    for admin in people.members(actor).filter(role__permissions__contains=[DECIDE], user__is_active=True):
        Event(actor, NoticeKind.APPROVAL_REQUEST, [item.id], request.id).tell(
            admin.user.email,
            f"{actor.user} asks to share “{item.title}” outside",
            paragraphs,
            button,
            letterhead=letterhead_of(actor.tenant_id),
        )
    return open_request(actor, request.id)
