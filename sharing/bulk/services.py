"""Changes to many items. Each goes through the service that changes one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import UUID

from accounts.principal import Member, service
from core.errors import Conflict, invalid
from core.keep import KEEP, Expiry, Keep
from core.text import require_future
from entities.access.exposure import exposure_of
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.models import Entity, Link, Visibility
from entities.records.services import delete_record
from sharing import visibility as levels
from sharing.bulk import notices
from sharing.bulk.outcomes import AlreadySo, Outcome, distinct_ids, try_each
from sharing.links.pins import SOURCES
from sharing.links.selectors import newly_at_risk, past_holdings
from sharing.links.services import rotate_link
from sharing.outside import SharingOff, sharing_mode
from sharing.shares import services as shares
from sharing.shares.grantees import find_grantee
from sharing.shares.selectors import Share, share_held_by


class NeedsPreview(Conflict):
    code = "needs_preview"
    message = "Its public link would also show a list of other items. Make it public by itself, to check that list."


class WouldLower(Conflict):
    code = "would_lower"


@dataclass
class Result(Outcome):
    shares_ended: int = 0
    links_ended: int = 0
    # Each with its item: the live links that someone who was removed or demoted could have copied.
    at_risk: list[tuple[Entity, Link]] = field(default_factory=list)


def can_change_many(actor: Member) -> bool:
    return actor.has("entities.own.share") or bool(actor.workspaces_with("entities.own.share"))


@service
def share_items(
    *,
    actor: Member,
    ids: Sequence[UUID],
    role: str,
    expires_at: Expiry = KEEP,
    notify: bool = True,
    keep_higher: bool = False,
    rotate_links: bool = False,
    **who: Any,
) -> Result:
    """A share that they already hold is replaced, and counts as ended. `keep_higher` leaves one of a higher role."""
    grantee = find_grantee(actor, **who)
    if not isinstance(expires_at, Keep):
        require_future("expiresAt", expires_at, actor.now)
    to_tell: list[tuple[Entity, Share]] = []

    def share(access: Access) -> tuple[int, int]:
        held = share_held_by(actor, access, grantee)
        if held and held.role == role and expires_at in (KEEP, held.expires_at):
            raise AlreadySo(f"It is already shared with {grantee.name} on these terms.")
        if held and keep_higher and held.is_above(role):
            raise WouldLower(f"{grantee.name} is {held.role} already, and this would lower them to {role}.")
        if grantee.is_pending and sharing_mode(actor, access.item) == "off":
            raise SharingOff
        made = shares.share_quietly(actor=actor, item_id=access.item.id, role=role, expires_at=expires_at, **who)
        if grantee.is_pending or (notify and not held):
            to_tell.append((access.item, made))
        return int(held is not None), 0

    result = _change_shares(actor, ids, share, rotate_links)
    notices.tell_of_shares(actor, grantee, to_tell)
    return result


@service
def unshare_items(*, actor: Member, ids: Sequence[UUID], rotate_links: bool = False, **who: Any) -> Result:
    find_grantee(actor, **who)

    def unshare(access: Access) -> tuple[int, int]:
        shares.stop_sharing_with(actor=actor, item_id=access.item.id, **who)
        return 1, 0

    return _change_shares(actor, ids, unshare, rotate_links)


@service
def set_visibility_of_items(*, actor: Member, ids: Sequence[UUID], visibility: str) -> Result:
    if visibility not in Visibility.values:
        raise invalid("visibility", f"Must be one of: {', '.join(Visibility.values)}.")

    def change(access: Access) -> tuple[int, int]:
        if access.item.visibility == visibility:
            raise AlreadySo(f"Its visibility is already {Visibility(visibility).label}.")
        if visibility == Visibility.PUBLIC and access.item.type.slug in SOURCES:
            raise NeedsPreview
        endings = levels.what_would_end(actor, access, visibility)
        levels.set_visibility(actor=actor, item_id=access.item.id, visibility=visibility)
        return sum(share.is_live(actor.now) for share in endings.shares), len(endings.links)

    return _change_each(actor, ids, "manage", change)


@service
def delete_items(*, actor: Member, ids: Sequence[UUID]) -> Result:
    def delete(access: Access) -> tuple[int, int]:
        exposure = exposure_of(access.item)
        delete_record(actor=actor, item_id=access.item.id)
        return exposure.shares, exposure.scoped_links + (access.item.visibility == Visibility.PUBLIC)

    return _change_each(actor, ids, "delete", delete)


CHANGES: dict[str, Callable[..., Result]] = {
    "share": share_items,
    "unshare": unshare_items,
    "visibility": set_visibility_of_items,
    "delete": delete_items,
}


def _change_each(
    actor: Member, ids: Sequence[UUID], action: str, change: Callable[[Access], tuple[int, int]]
) -> Result:
    """`change` returns how many shares and links it ended."""
    ended: list[tuple[int, int]] = []
    outcome = try_each(distinct_ids(ids), lambda item_id: ended.append(change(lock_item(actor, item_id, action))))
    return Result(outcome.changed, outcome.unchanged, sum(each[0] for each in ended), sum(each[1] for each in ended))


def _change_shares(
    actor: Member, ids: Sequence[UUID], change: Callable[[Access], tuple[int, int]], rotate_links: bool
) -> Result:
    at_risk: list[tuple[Entity, Link]] = []

    def change_and_look(access: Access) -> tuple[int, int]:
        before = past_holdings(access)
        ended = change(access)
        links = [report.link for report in newly_at_risk(access, before)]
        for link in links if rotate_links else ():
            rotate_link(actor=actor, link_id=link.id)
        at_risk.extend((access.item, link) for link in links)
        return ended

    return replace(_change_each(actor, ids, "share", change_and_look), at_risk=at_risk)
