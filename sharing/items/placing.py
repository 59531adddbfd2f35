"""Putting an item into a folder or onto a record, and whether it inherits there. Placing is sharing."""

from typing import NamedTuple, cast
from uuid import UUID

from accounts.principal import Member, service
from core.db import fetch_value
from core.errors import Forbidden, invalid
from core.keep import KEEP, Keep
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.folders.parents import checked_inherits, lock_tree, open_parent, reaches_outside, tree_refusals
from entities.models import Entity, Visibility
from sharing.items.moving import WouldWiden, prepare_move
from sharing.outside import require_way_out
from sharing.readers.forecast import Forecast, Reach
from sharing.visibility import set_visibility


class Place(NamedTuple):
    parent_id: UUID | None
    inherits: bool
    held_back: bool

    @classmethod
    def of(cls, item: Entity) -> "Place":
        return cls(item.parent_id, item.inherits, item.held_back)

    @property
    def admits_outsiders(self) -> bool:
        return self.parent_id is not None and self.inherits and not self.held_back


@service
def place_item(
    *,
    actor: Member,
    item_id: UUID,
    parent_id: UUID | Keep | None = KEEP,
    inherits: bool | None = None,
    held_back: bool | None = None,
    restrict: bool = False,
    confirm_widening: bool = False,
) -> Forecast:
    """Returns whom it affected. None for `parent_id` takes it out. `restrict` also ends the team's own access."""
    lock_tree(actor)
    access = lock_item(actor, item_id, "update")
    item, was = access.item, Place.of(access.item)
    is_named = isinstance(parent_id, UUID) and parent_id != item.shown_parent_id
    parent_id = was.parent_id if isinstance(parent_id, Keep) else parent_id
    parent = open_parent(actor, parent_id, item.type) if parent_id and is_named else None
    will = _place_under(access, parent_id, inherits, held_back)
    restrict = restrict and item.visibility == Visibility.TENANT
    if will == was and not restrict:
        return Forecast([], [])
    is_refiling = (
        bool(parent)
        and will[1:] == was[1:]
        and fetch_value("SELECT latchkey.is_refiling(%s, %s)", [item.id, parent_id])
    )
    if is_refiling and not restrict:
        _save(item, will)
        return Forecast([], [])
    _require_owner(access, is_moved=parent is not None)
    before = Reach.of(item.id)
    is_leaving = parent is not None and parent.workspace_id != item.workspace_id
    reasons = prepare_move(actor, item, parent.workspace) if parent and is_leaving else []
    if will.admits_outsiders and not is_refiling and will != was and reaches_outside(cast(UUID, parent_id)):
        require_way_out(actor, item)
    _save(item, will, *["workspace"] * is_leaving)
    if restrict:
        set_visibility(actor=actor, item_id=item.id, visibility=Visibility.SHARED)
    outcome = Reach.of(item.id).since(before, actor, reasons)
    if outcome.widenings and not confirm_widening:
        raise WouldWiden(
            outcome.widenings, "parentId" if parent else "inherits" if will.inherits != was.inherits else "heldBack"
        )
    return outcome


def _place_under(access: Access, parent_id: UUID | None, inherits: bool | None, held_back: bool | None) -> Place:
    item = access.item
    if parent_id:
        inherits = checked_inherits(item.visibility, inherits, otherwise=item.inherits)
        return Place(parent_id, inherits, item.held_back if held_back is None else held_back)
    if item.parent_id is None and (held_back or (inherits is False and item.visibility != Visibility.PRIVATE)):
        access.require("manage")  # as it would be under a hidden parent
        raise invalid("heldBack" if held_back else "inherits", "This item is in no folder, so it inherits nothing.")
    return Place(None, True, False)


def _require_owner(access: Access, *, is_moved: bool) -> None:
    if is_moved and not access.can("manage"):
        access.blame_key("manage")
        raise Forbidden("This move would change who can reach the item or share it, so only its owners can make it.")
    access.require("manage")


def _save(item: Entity, place: Place, *also: str) -> None:
    item.parent_id, item.inherits, item.held_back = place
    with tree_refusals():
        item.save(update_fields=["parent", "inherits", "held_back", *also])
