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
from sharing.links.selectors import links_at_risk
from sharing.links.services import rotate_link
from sharing.outside import SharingOff, sharing_mode
from sharing.shares import services as shares
from sharing.shares.grantees import Grantee, find_grantee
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
    at_risk: list[tuple[Entity, Link]] = []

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
        if held and held.is_above(role):
            at_risk.extend(_copied_links(actor, access, grantee, rotate=rotate_links))
        return int(held is not None), 0

    result = _change_each(actor, ids, "share", share)
    notices.tell_of_shares(actor, grantee, to_tell)
    return replace(result, at_risk=at_risk)


@service
def unshare_items(*, actor: Member, ids: Sequence[UUID], rotate_links: bool = False, **who: Any) -> Result:
    grantee = find_grantee(actor, **who)
    at_risk: list[tuple[Entity, Link]] = []

    def unshare(access: Access) -> tuple[int, int]:
        shares.stop_sharing_with(actor=actor, item_id=access.item.id, **who)
        at_risk.extend(_copied_links(actor, access, grantee, rotate=rotate_links))
        return 1, 0

    return replace(_change_each(actor, ids, "share", unshare), at_risk=at_risk)


@service
def set_visibility_of_items(*, actor: Member, ids: Sequence[UUID], visibility: str) -> Result:
    if visibility not in Visibility.values:
        raise invalid("visibility", f"Must be one of: {', '.join(Visibility.values)}.")

    def change(access: Access) -> tuple[int, int]:
        if access.item.visibility == visibility:
            raise AlreadySo(f"Its visibility is already {Visibility(visibility).label}.")
        if visibility == Visibility.PUBLIC and access.item.kind.lists_items:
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


def _copied_links(actor: Member, access: Access, grantee: Grantee, *, rotate: bool) -> list[tuple[Entity, Link]]:
    links = [report.link for report in links_at_risk(access, grantee.people(actor))]
    for link in links if rotate else ():
        rotate_link(actor=actor, link_id=link.id)
    return [(access.item, link) for link in links]
