"""Bringing the pinned list of a view's link up to date, at the same address and under the rules for a new link."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from accounts import audit
from accounts.principal import Member, service
from core.db import fetch_value
from core.errors import Conflict, Forbidden, NotFound
from entities.access.rule import Access
from entities.access.selectors import lock_item, open_item
from entities.models import Entity, Link
from sharing.links import pins, writes
from sharing.links.selectors import status_of
from sharing.links.services import item_of_link
from sharing.links.terms import Terms
from sharing.models import ShareRequest, Status
from sharing.outside import LinkRules, require_way_out


class NewList(NamedTuple):
    offer: pins.Offer
    # The ids of what the link lists now.
    listed: frozenset[UUID]

    @property
    def added(self) -> list[Entity]:
        return [each for each in self.offer.items if each.id not in self.listed]

    @property
    def added_first(self) -> list[Entity]:
        return sorted(self.offer.items, key=lambda each: each.id in self.listed)

    @property
    def removed(self) -> frozenset[UUID]:
        return self.listed - {each.id for each in self.offer.items}


def open_list(actor: Member, link_id: UUID) -> tuple[Access, Link]:
    """A link whose list the actor may update."""
    access = open_item(actor, item_of_link(link_id), "share")
    link = Link.objects.filter(id=link_id, revoked_at=None).first()
    if link is None:
        raise NotFound
    if link.is_for_members or not access.item.kind.is_table:
        raise Conflict("Only a view\u2019s link for outsiders has a list to update.")
    if link.maker_id != actor.user_id:
        raise Forbidden("Only this link\u2019s maker can update its list. Make a link of your own.")
    if link.is_public:
        access.require("manage")
    if (status := status_of(link)) not in ("live", "paused"):
        raise Conflict(f"This link is {status}, so its list cannot be updated.")
    return access, link


def lock_list(actor: Member, link_id: UUID) -> tuple[Access, Link]:
    lock_item(actor, item_of_link(link_id), "share")
    return open_list(actor, link_id)


def new_list(
    actor: Member, view: Entity, link: Link, wanted: Sequence[UUID] | None = None, *, with_approval: bool = False
) -> NewList:
    """The view's rows as they are now. One that is on the link already may stay, with no new approval."""
    listed = frozenset(fetch_value("SELECT latchkey.listed_on(%s)", [link.id]))
    return NewList(pins.offer_of(actor, view, wanted, with_approval=with_approval, listed=listed), listed)


@service
def update_list(*, actor: Member, link_id: UUID, item_ids: Sequence[UUID] | None = None) -> NewList:
    """If a request is being approved, its list takes the place of `item_ids`."""
    access, link = lock_list(actor, link_id)
    view, approval = access.item, pins.approval_of(actor, access.item)
    new = new_list(actor, view, link, approval.agreed_pins if approval else item_ids, with_approval=bool(approval))
    added = [each.id for each in new.added]
    if added:
        require_way_out(actor, view, with_files=link.include_files)
        Terms.of(link).require_within(LinkRules.of(actor, view.workspace_id), link.created_at)
    kept = list(new.listed - new.removed)
    fetch_value("SELECT latchkey.update_list(%s, %s, %s, %s)", [link.id, kept, added, bool(approval)])
    audit.record_for_each(actor, "link.pinned", added, subject={"linkId": link.id})
    writes.log(actor, link, "link.relisted", None, {"added": len(added), "removed": len(new.removed)})
    withdraw_waiting_lists(link)
    return new


def update_as_approved(requester: Member, link_id: UUID, agreed: Terms) -> Link:
    link = Link.objects.filter(id=link_id, revoked_at=None).first()
    if link is None or Terms.of(link).widens(agreed):
        raise Conflict("The link has been revoked or opened wider since. Reject this request, and they can ask again.")
    update_list(actor=requester, link_id=link_id)
    return link


def withdraw_waiting_lists(link: Link) -> None:
    """Or an admin's later approval would put back an older list."""
    waiting = ShareRequest.objects.filter(entity_id=link.entity_id, kind=ShareRequest.Kind.LIST, status=Status.PENDING)
    waiting.filter(terms__link_id=str(link.id)).update(status=Status.WITHDRAWN)
