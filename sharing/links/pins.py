"""A link's pinned list: which further items may go on it, and fixing them there."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple
from uuid import UUID

from accounts import audit
from accounts.principal import Member
from entities.access.rule import Access, access_to_each
from entities.models import TEAM_VISIBLE, Entity, Link, LinkPin, Visibility
from sharing.models import ShareRequest
from sharing.outside import mode_at

MOST_PINS = 1000


class Offer(NamedTuple):
    items: list[Entity]
    left_out: int
    # How many more an admin's approval would add.
    if_approved: int
    is_cut_short: bool


def offer(actor: Member, item: Entity, *, with_approval: bool) -> Offer | None:
    return offer_of(actor, item, None, with_approval=with_approval) if item.kind.lists_items else None


def offer_of(
    actor: Member,
    item: Entity,
    wanted: Sequence[UUID] | None,
    *,
    with_approval: bool,
    listed: Collection[UUID] = (),
) -> Offer:
    """What is `listed` on the link already needs no leave to stay."""
    found = _candidates(actor, item, wanted)
    candidates = found[:MOST_PINS]
    own, approvable = (_allowed(actor, candidates, listed, with_approval=each) for each in (with_approval, True))
    asked_for = len(candidates) if wanted is None else len(set(wanted))
    return Offer(own, asked_for - len(own), len(approvable) - len(own), len(found) > MOST_PINS)


def pinnable(actor: Member, item: Entity, wanted: Sequence[UUID] | None, *, with_approval: bool) -> list[Entity]:
    return _allowed(actor, _candidates(actor, item, wanted)[:MOST_PINS], (), with_approval=with_approval)


def approval_of(actor: Member, item: Entity) -> ShareRequest | None:
    """The actor's request that an admin is approving in this transaction."""
    return ShareRequest.objects.filter(entity=item, user=actor.user, is_being_fulfilled=True).first()


def pin(actor: Member, link: Link, item: Entity, wanted: Sequence[UUID] | None) -> None:
    """If a request is being approved, its list takes the place of `wanted`."""
    if not item.kind.lists_items:
        return
    if approval := approval_of(actor, item):
        wanted = approval.agreed_pins
    items = pinnable(actor, item, wanted, with_approval=approval is not None)
    LinkPin.objects.bulk_create(
        LinkPin(tenant_id=link.tenant_id, link=link, entity=each, position=position, is_approved=approval is not None)
        for position, each in enumerate(items)
    )
    audit.record_for_each(actor, "link.pinned", [each.id for each in items], subject={"linkId": link.id})
    item.kind.after_pinning(link, item, approval)


def _candidates(actor: Member, item: Entity, wanted: Sequence[UUID] | None) -> list[Access]:
    """One more than fit, if there are that many."""
    if not item.kind.lists_items:
        return []
    rows = item.kind.listed(actor, item).select_related("type")
    return access_to_each(actor, list((rows if wanted is None else rows.filter(id__in=wanted))[: MOST_PINS + 1]))


def _allowed(actor: Member, candidates: list[Access], listed: Collection[UUID], *, with_approval: bool) -> list[Entity]:
    mode_of = cache(lambda type_slug, workspace_id: mode_at(actor, type_slug, workspace_id))
    open_modes = ("allowed", "approval") if with_approval else ("allowed",)
    return [
        access.item
        for access in candidates
        if access.item.id in listed
        or (
            access.item.visibility != Visibility.PRIVATE
            and (access.can("share") or (with_approval and access.item.visibility in TEAM_VISIBLE))
            and mode_of(access.item.type.slug, access.item.workspace_id) in open_modes
        )
    ]
