"""Writes that may change an item's content and its access together."""

from typing import Any
from uuid import UUID

from accounts.principal import Member, service
from core.errors import invalid
from core.keep import KEEP, Keep
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.folders.parents import lock_tree
from entities.folders.services import create_folder
from entities.models import Entity, Visibility
from entities.records.services import StaleVersion, create_record, update_record
from sharing.items.moving import move_item
from sharing.items.placing import place_item
from sharing.visibility import set_editors_can_share, set_visibility


@service
def create_item(
    *,
    actor: Member,
    visibility: str | None = None,
    editors_can_share: bool | None = None,
    **record: Any,
) -> Entity:
    first_visibility = None if visibility == Visibility.PUBLIC else visibility
    item = create_record(actor=actor, visibility=first_visibility, **record)
    _change_access(actor, item, visibility, editors_can_share)
    return item


@service
def create_shareable_folder(*, actor: Member, visibility: str | None = None, **details: Any) -> Entity:
    item = create_folder(actor=actor, visibility=None if visibility == Visibility.PUBLIC else visibility, **details)
    _change_access(actor, item, visibility, None)
    return item


@service
def update_item(
    *,
    actor: Member,
    item_id: UUID,
    visibility: str | None = None,
    editors_can_share: bool | None = None,
    workspace_id: UUID | Keep | None = KEEP,
    confirm_widening: bool = False,
    **content: Any,
) -> None:
    """`content` may also have a parent_id, inherits and held_back."""
    sent: dict[str, Any] = {
        name: content.pop(name) for name in ("parent_id", "inherits", "held_back") if name in content
    }
    if sent or workspace_id is not KEEP or visibility:
        lock_tree(actor)
    access = lock_item(actor, item_id, "update")
    before, place = access.item, _changes_of_place(access, sent)
    if before.kind.fields_refusal and content.get("fields", before.fields) != before.fields:
        raise invalid("fields", before.kind.fields_refusal)
    changes_access = (
        visibility not in (None, before.visibility)
        or editors_can_share not in (None, before.editors_can_share)
        or workspace_id not in (KEEP, before.workspace_id)
        or bool(place)
    )
    if changes_access and content.get("version") not in (None, before.version):
        raise StaleVersion
    item = update_record(actor=actor, item_id=item_id, **content)
    # Visibility first, so that the move is judged by who could then read the item.
    restrict = bool(place.get("parent_id")) and (before.visibility, visibility) == (
        Visibility.TENANT,
        Visibility.SHARED,
    )
    _change_access(actor, item, None if restrict else visibility, editors_can_share)
    if place:
        place_item(actor=actor, item_id=item_id, restrict=restrict, confirm_widening=confirm_widening, **place)
    if not isinstance(workspace_id, Keep) and workspace_id != item.workspace_id:
        move_item(actor=actor, item_id=item_id, workspace_id=workspace_id, confirm_widening=confirm_widening)


def _changes_of_place(access: Access, sent: dict[str, Any]) -> dict[str, Any]:
    """A hidden parent reads as null. An owner who sends null takes the item out, unless they send it back whole."""
    takes_out = access.knows_place and "inherits" not in sent
    parent_id = access.item.parent_id if takes_out else access.item.shown_parent_id
    shown = {"parent_id": parent_id, "inherits": access.shown_inherits, "held_back": access.shown_held_back}
    if sent.get("parent_id", parent_id) != parent_id or (sent.get("parent_id") and not access.item.sees_parent):
        return sent
    return {name: value for name, value in sent.items() if value != shown[name]}


def _change_access(actor: Member, item: Entity, visibility: str | None, editors_can_share: bool | None) -> None:
    """A value sent back unchanged is no change, so an editor may return the whole item as they fetched it."""
    if visibility is not None and visibility != item.visibility:
        set_visibility(actor=actor, item_id=item.id, visibility=visibility)
    if editors_can_share is not None and editors_can_share != item.editors_can_share:
        set_editors_can_share(actor=actor, item_id=item.id, allowed=editors_can_share)
