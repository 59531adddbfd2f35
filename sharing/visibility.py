"""Changes of general access, and what each one ends."""

from typing import NamedTuple
from uuid import UUID

from accounts import audit
from accounts.principal import Member, service
from core.errors import invalid
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.models import Link, ShareRole, Visibility
from sharing.levels import store_visibility
from sharing.links import writes as links
from sharing.links.selectors import public_link, status_of, unrevoked_links
from sharing.links.terms import Terms
from sharing.models import ShareRequest, Status
from sharing.outside import SharingOff, require_public_allowed, require_way_out, sharing_mode
from sharing.shares.selectors import Share, all_shares, live_shares
from sharing.shares.services import delete_and_log


class Endings(NamedTuple):
    shares: list[Share]
    links: list[Link]


def what_would_end(actor: Member, access: Access, visibility: str) -> Endings:
    access.require("manage")
    unrevoked = unrevoked_links(access)
    if visibility == Visibility.PRIVATE:
        return Endings([share for share in all_shares(actor, access) if share.role != ShareRole.OWNER], unrevoked)
    return Endings([], [link for link in unrevoked if link.is_public and visibility != Visibility.PUBLIC])


def visibility_after_public(actor: Member, access: Access) -> Visibility:
    earlier = Visibility(access.item.visibility_before_public)
    # Shares and links made in the meantime would have turned a private item into a shared one.
    if earlier == Visibility.PRIVATE and (
        any(share.role != ShareRole.OWNER for share in live_shares(actor, access))
        or any(not link.is_public for link in unrevoked_links(access))
    ):
        return Visibility.SHARED
    return earlier


@service
def set_visibility(*, actor: Member, item_id: UUID, visibility: str) -> None:
    access = lock_item(actor, item_id, "manage")
    if visibility not in Visibility.values:
        raise invalid("visibility", f"Must be one of: {', '.join(Visibility.values)}.")
    _change(actor, access, Visibility(visibility))


@service
def publish(*, actor: Member, item_id: UUID) -> Link:
    """Make the item public. Asked again, it gives the same link, and takes it over if it was suspended."""
    access = lock_item(actor, item_id, "share")
    link = public_link(access)
    if link and status_of(link) == "live":
        return link
    access.require("manage")
    if link is None:
        _change(actor, access, Visibility.PUBLIC)
        return public_link(access) or _create_public_link(actor, access)
    if sharing_mode(actor, access.item) == "off":
        raise SharingOff
    require_public_allowed(actor, access.item)
    links.adopt(actor, link)
    return link


@service
def unpublish(*, actor: Member, item_id: UUID) -> None:
    access = lock_item(actor, item_id, "manage")
    if access.item.visibility == Visibility.PUBLIC:
        _change(actor, access, visibility_after_public(actor, access))


@service
def set_editors_can_share(*, actor: Member, item_id: UUID, allowed: bool) -> None:
    item = lock_item(actor, item_id, "manage").item
    if item.editors_can_share != allowed:
        item.editors_can_share = allowed
        item.save(update_fields=["editors_can_share"])
        before, after = {"editorsCanShare": not allowed}, {"editorsCanShare": allowed}
        audit.record(actor, "resharing.changed", entity_id=item.id, before=before, after=after)


def _change(actor: Member, access: Access, visibility: Visibility) -> None:
    if visibility == access.item.visibility:
        return
    endings = what_would_end(actor, access, visibility)
    for share in endings.shares:
        delete_and_log(actor, access.item, share)
    for link in endings.links:
        links.revoke(actor, link)
    if visibility == Visibility.PRIVATE:
        # Or approving one later would undo this.
        ShareRequest.objects.filter(entity=access.item, status=Status.PENDING).update(status=Status.WITHDRAWN)
    store_visibility(actor, access.item, visibility)
    if visibility == Visibility.PUBLIC:
        _create_public_link(actor, access)


def _create_public_link(actor: Member, access: Access) -> Link:
    require_way_out(actor, access.item, with_files=False)
    require_public_allowed(actor, access.item)
    return links.create(actor, access.item, Terms(name="Public link"), None, is_public=True)
