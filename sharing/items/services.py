"""Writes that may change an item's content and its access together."""

from typing import Any
from uuid import UUID

from accounts.principal import Member, service
from core.errors import invalid
from core.keep import KEEP, Keep
from entities.access.selectors import lock_item
from entities.models import Entity, Visibility
from entities.records.services import StaleVersion, create_record, update_record
from sharing.items.moving import move_item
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
    before = lock_item(actor, item_id, "update").item
    if before.kind.fields_refusal and content.get("fields", before.fields) != before.fields:
        raise invalid("fields", before.kind.fields_refusal)
    changes_access = (
        visibility not in (None, before.visibility)
        or editors_can_share not in (None, before.editors_can_share)
        or workspace_id not in (KEEP, before.workspace_id)
    )
    if changes_access and content.get("version") not in (None, before.version):
        raise StaleVersion
    item = update_record(actor=actor, item_id=item_id, **content)
    # Visibility first, so that the move is judged by who could then read the item.
    _change_access(actor, item, visibility, editors_can_share)
    if not isinstance(workspace_id, Keep) and workspace_id != item.workspace_id:
        move_item(actor=actor, item_id=item_id, workspace_id=workspace_id, confirm_widening=confirm_widening)


def _change_access(actor: Member, item: Entity, visibility: str | None, editors_can_share: bool | None) -> None:
    """A value sent back unchanged is no change, so an editor may return the whole item as they fetched it."""
    if visibility is not None and visibility != item.visibility:
        set_visibility(actor=actor, item_id=item.id, visibility=visibility)
    if editors_can_share is not None and editors_can_share != item.editors_can_share:
        set_editors_can_share(actor=actor, item_id=item.id, allowed=editors_can_share)
