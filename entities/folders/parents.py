"""Opening a folder or a record in order to put something into it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from uuid import UUID

from accounts.principal import Member
from core.db import fetch_value, on_violation
from core.errors import Forbidden, NotFound, invalid
from entities.access.outside import ApprovalRequired, SharingOff, strictest_mode
from entities.access.selectors import open_item
from entities.models import Entity, EntityType, Visibility

MOST_DEPTH = 20  # as in `tree.sql`
TREE_REFUSALS = {
    "tree_cycle": "A folder cannot go inside itself.",
    "tree_depth": f"Folders go {MOST_DEPTH} levels deep at most, and this would be deeper.",
}
HOLD_BACK = "Send heldBack: true to keep it from them."


def lock_tree(actor: Member, *, is_addition: bool = False) -> None:
    """Call before locking any item whose place may change. See `tree.sql`."""
    fetch_value("SELECT latchkey.lock_tree(%s, %s)", [actor.tenant_id, is_addition])


def open_parent(actor: Member, parent_id: UUID, entity_type: EntityType) -> Entity:
    try:
        access = open_item(actor, parent_id)
    except NotFound as error:
        raise invalid("parentId", "There is no such folder or record.") from error
    access.require("update")
    if entity_type.kind.slug not in access.item.kind.holds:
        raise invalid("parentId", "A folder holds folders, documents and records, and a record holds documents.")
    return access.item


def reaches_outside(parent_id: UUID) -> bool:
    """Whether a guest, an invited address or a link would get what is put there."""
    return bool(fetch_value("SELECT latchkey.reaches_outside(%s)", [parent_id]))


def mode_of_adding(actor: Member, parent: Entity, *type_slugs: str) -> str:
    mode = strictest_mode(actor, type_slugs, parent.workspace_id)
    return mode if mode != "allowed" and reaches_outside(parent.id) else "allowed"


def starting_place(
    actor: Member,
    entity_type: EntityType,
    parent_id: UUID,
    *,
    workspace_id: UUID | None,
    visibility: str | None,
    inherits: bool | None,
    held_back: bool,
) -> dict[str, Any]:
    """The columns of an item that is made inside another. It has no access of its own, unless it is given some."""
    lock_tree(actor, is_addition=True)
    parent = open_parent(actor, parent_id, entity_type)
    if workspace_id not in (None, parent.workspace_id):
        raise invalid("workspaceId", "Contents share their parent\u2019s workspace.")
    visibility = visibility or Visibility.SHARED
    inherits = checked_inherits(visibility, inherits, otherwise=True)
    is_shown = inherits and not held_back
    if is_shown and not actor.within_limit("entities.own.share") and reaches_outside(parent.id):
        raise Forbidden(f"Outsiders can see that folder, and this key may not share. {HOLD_BACK}")
    mode = mode_of_adding(actor, parent, entity_type.slug) if is_shown else "allowed"
    if mode == "off":
        raise SharingOff(f"Outsiders can see that folder, and sharing this type outside is turned off. {HOLD_BACK}")
    if mode == "approval":
        raise ApprovalRequired(
            f"Outsiders can see that folder, and an admin must agree before they see this. {HOLD_BACK}"
        )
    place = {"parent_id": parent.id, "inherits": inherits, "held_back": held_back}
    return {**place, "workspace_id": parent.workspace_id, "visibility": visibility}


def checked_inherits(visibility: str, wanted: bool | None, *, otherwise: bool) -> bool:
    if visibility == Visibility.PRIVATE and wanted:
        raise invalid("inherits", "A private item never inherits. Make it Shared first.")
    return visibility != Visibility.PRIVATE and (otherwise if wanted is None else wanted)


@contextmanager
def tree_refusals() -> Iterator[None]:
    """Only the database can judge these, since parts of the tree may be hidden from the actor."""
    with ExitStack() as stack:
        for constraint, sentence in TREE_REFUSALS.items():
            stack.enter_context(on_violation(constraint, invalid("parentId", sentence)))
        yield
