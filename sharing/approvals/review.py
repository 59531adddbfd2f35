"""An admin's side of a share request. Whatever touches the item is done as the requester, within their rights."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from datetime import datetime
from typing import Any, NamedTuple, cast
from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, acting_as, member_of, service
from core import mail
from core.db import fetch_rows, fetch_value
from core.errors import Conflict, Forbidden, Invalid, NotFound
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selectors import lock_item, open_item
from entities.documents.selectors import TextPart
from entities.documents.showing import Showing
from entities.models import Entity, Link
from entities.records.content import public_copy
from sharing import notices, visibility
from sharing.access_requests.services import settle_requests_of
from sharing.approvals.services import DECIDE, log, open_request
from sharing.decisions import record_decision
from sharing.items.placing import place_item
from sharing.links import pins, relisting
from sharing.links.services import make_link, revoke_link
from sharing.links.terms import Terms
from sharing.models import NoticeKind, ShareRequest, Status
from sharing.notifications.events import Event
from sharing.outside import SharingOff
from sharing.shares.grantees import find_grantee
from sharing.shares.selectors import share_held_by
from sharing.shares.services import share_item

Kind = ShareRequest.Kind
MOST_PREVIEWED = 200


class Addition(NamedTuple):
    """What a kind of item shows beyond its record: on the page, and in the API."""

    template: str
    context: dict[str, Any]
    data: dict[str, Any]


class Preview(NamedTuple):
    item: Entity
    pinned: list[Entity]
    addition: Addition | None
    contents: Sequence[Entity] = ()


class Outcome(NamedTuple):
    request: ShareRequest
    link: Link | None


def share_requests(actor: Member) -> QuerySet[ShareRequest]:
    """An admin's list is the tenant's; anyone else's is their own. Row security adds the proposals made to them."""
    rows = ShareRequest.objects.filter(actor.in_tenant).select_related("user")
    return rows if actor.has(DECIDE) else rows.filter(Q(user=actor.user) | Q(is_proposal=True))


def pending_count(actor: Member) -> int:
    actor.require(DECIDE)
    return share_requests(actor).filter(status=Status.PENDING, is_proposal=False).count()


def preview(actor: Member, request: ShareRequest) -> Preview | None:
    """What the outsider would see, for as long as the request waits and its sender may still share."""
    actor.require(DECIDE)
    if request.status != Status.PENDING or request.is_proposal:
        return None
    try:
        with _as_requester(actor, request) as requester:
            item = open_item(requester, request.entity_id, "share").item
            wanted = request.agreed_pins
            pinned = pins.pinnable(requester, item, wanted, with_approval=True)
            addition = item.kind.for_approver(request, pinned)
            contents = [] if request.wanted.upload_only else _going_along(requester, item, request)
    except Conflict:
        return None
    # Otherwise the requester could hide an item while the admin looks, and bring it back before they approve.
    if unseen := set(wanted) - {each.id for each in pinned}:
        with acting_as(actor):
            stored = _lock_pending(actor, request.id)
            stored.struck = request.struck = sorted({*stored.struck, *unseen})
            stored.save(update_fields=["struck"])
    # A guest opens the whole record; a link shows only its public fields.
    whole = request.kind in (Kind.SHARE, Kind.RELEASE)
    shown, *inside = (each if whole else public_copy(each) for each in (item, *contents))
    return Preview(shown, [public_copy(each) for each in pinned], addition, inside)


def _takes_files(request: ShareRequest) -> bool:
    return request.kind == Kind.SHARE or request.wanted.include_files


def _going_along(requester: Member, item: Entity, request: ShareRequest) -> list[Entity]:
    found = fetch_rows("SELECT latchkey.going_along(%s, %s, %s)", [item.id, _takes_files(request), MOST_PREVIEWED])
    return [access.item for access in load_readable(requester, [item_id for (item_id,) in found])]


@contextmanager
def previewed_document(actor: Member, request: ShareRequest, item_id: UUID | None) -> Iterator[Showing]:
    """A document in the preview, and no other."""
    shown = preview(actor, request)
    if not (
        shown
        and any(each.id == item_id and each.kind.has_file for each in (shown.item, *shown.pinned, *shown.contents))
    ):
        raise NotFound
    requester = member_of(request.user, actor.tenant)
    with acting_as(requester):
        yield Showing.of(open_item(requester, cast(UUID, item_id)))


def document_text(actor: Member, request: ShareRequest, item_id: UUID | None, part: int = 1) -> TextPart:
    with previewed_document(actor, request, item_id) as showing:
        return showing.text(part)


@service
def approve(
    *,
    actor: Member,
    request_id: UUID,
    message: str = "",
    struck: Sequence[UUID] = (),
    previewed_at: datetime | None = None,
) -> Outcome:
    """`struck` takes items off the link's pinned list. It covers a folder as at `previewed_at`, or when asked."""
    actor.require(DECIDE)
    request = open_request(actor, request_id)
    # The item before the request, the order in which its owners lock them.
    with _as_requester(actor, request) as requester:
        access = lock_item(requester, request.entity_id, "share")
    request = _lock_pending(actor, request_id)
    request.is_being_fulfilled, request.struck = True, sorted({*request.struck, *struck})
    record_decision(actor, request, Status.APPROVED, message, also=["is_being_fulfilled", "struck"])
    log(actor, request, "share_request.approved")
    with _as_requester(actor, request) as requester:
        asked = [access.item.id, previewed_at or request.created_at, _takes_files(request)]
        if not request.wanted.upload_only and fetch_value("SELECT latchkey.has_gained_since(%s, %s, %s)", asked):
            raise Conflict("More has been put into it since. Open the request to see what it holds now.")
        link = _fulfil(requester, access, request)
    request.is_being_fulfilled, request.link_id = False, link.id if link else None
    request.save(update_fields=["is_being_fulfilled", "link_id"])

    if link:
        details = [f"For whoever opens the link: {notices.how_to_enter(link)}", notices.when_it_ends(link.expires_at)]
        _tell(actor, request, details, mail.Button("Open the link", link.path))
    else:
        _tell(actor, request, [], mail.Button("Open it", notices.item_path(actor, access.item)))
    return Outcome(request, link)


@service
def reject(*, actor: Member, request_id: UUID, message: str = "") -> Outcome:
    actor.require(DECIDE)
    request = _lock_pending(actor, request_id)
    record_decision(actor, request, Status.REJECTED, message)
    log(actor, request, "share_request.rejected")
    _tell(actor, request, ["Nothing was shared."], None)
    return Outcome(request, None)


@service
def revoke(*, actor: Member, request_id: UUID) -> Outcome:
    """Ends the link or the share that was approved, unless it has ended already."""
    actor.require(DECIDE)
    request = open_request(actor, request_id)
    if not request.can_be_revoked:
        raise Conflict("Only an approved link or share can be revoked here, and only once.")
    if request.link_id:
        with suppress(NotFound):
            revoke_link(actor=actor, link_id=request.link_id)
    elif not fetch_value("SELECT latchkey.end_approved_share(%s)", [request.id]):
        raise Conflict("Only colleagues hold this share now. Ask the item\u2019s owner to remove it.")
    request.revoked_at = actor.now
    request.save(update_fields=["revoked_at"])
    subject = f"{actor.user} revoked the approval to share “{request.title}” outside"
    paragraphs = [f"{subject}. The link or share no longer works."]
    event = Event(actor, NoticeKind.APPROVAL_REVOKED, [request.entity_id], request.id)
    event.tell(request.user.email, subject, paragraphs, letterhead=letterhead_of(actor.tenant_id))
    return Outcome(request, None)


def _fulfil(requester: Member, access: Access, request: ShareRequest) -> Link | None:
    wanted, item, note = request.wanted, access.item, request.terms.get("note", "")
    end = requester.now + wanted.lasts if wanted.lasts else wanted.expires_at
    if end and end <= requester.now:
        raise Conflict("The end date that was asked for has passed. Reject this request, and they can ask again.")
    if request.kind == Kind.PUBLIC:
        return visibility.publish(actor=requester, item_id=item.id)
    if request.kind == Kind.RELEASE:
        if str(item.parent_id) != request.terms["parent_id"]:
            raise Conflict("The item has been moved since. Reject this request, and they can ask again.")
        place_item(actor=requester, item_id=item.id, held_back=False, confirm_widening=True)
        return None
    if request.kind in (Kind.LINK, Kind.LIST):
        stored = {each.name: request.terms[each.name] for each in fields(Terms) if each.name in request.terms}
        terms = Terms(**{**stored, "expires_at": end})
        if request.kind == Kind.LIST:
            return relisting.update_as_approved(requester, UUID(request.terms["link_id"]), terms)
        return make_link(requester, item, terms, wanted.recipients, None, note)
    who: dict[str, Any] = {"email": wanted.email} if wanted.email else {"team_id": UUID(request.terms["team_id"])}
    held = share_held_by(requester, access, find_grantee(requester, **who))
    # They may have been given more while the request waited. Agreeing to it lowers no role.
    if not (held and held.is_above(wanted.role)):
        share_item(actor=requester, item_id=item.id, role=wanted.role, expires_at=end, note=note, **who)
    if wanted.email:
        settle_requests_of(requester, item, wanted.email)
    return None


@contextmanager
def _as_requester(actor: Member, request: ShareRequest) -> Iterator[Member]:
    try:
        requester = member_of(request.user, actor.tenant)
        with acting_as(requester):
            yield requester
    except SharingOff:
        raise
    except (NotFound, Forbidden, Invalid) as problem:
        reason = "They no longer have access." if isinstance(problem, NotFound) else problem.sentence
        raise Conflict(f"{request.user} can no longer share this as they asked. {reason}") from problem


def _lock_pending(actor: Member, request_id: UUID) -> ShareRequest:
    list(ShareRequest.objects.filter(actor.in_tenant, id=request_id).select_for_update(no_key=True))
    request = open_request(actor, request_id)
    if request.status != Status.PENDING:
        raise Conflict(f"This request has been {request.status} already.")
    if request.is_proposal:
        raise Conflict("The item\u2019s owner must agree first.")
    return request


def _tell(actor: Member, request: ShareRequest, details: list[str], button: mail.Button | None) -> None:
    intro = f"{actor.user} {request.status} your request to share “{request.title}” outside {actor.tenant}."
    paragraphs = [intro, request.reply and f"Their reply: {request.reply}", *details]
    Event(actor, NoticeKind.APPROVAL_ANSWER, [request.entity_id], request.id, request.reply).tell(
        request.user.email,
        f"Your request to share “{request.title}” was {request.status}",
        paragraphs,
        button,
        letterhead=letterhead_of(actor.tenant_id),
    )
