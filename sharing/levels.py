"""Writes an item's visibility. `sharing.visibility` decides what else a change brings with it."""

from accounts import audit
from accounts.principal import Member
from entities.models import Entity, Visibility


def store_visibility(actor: Member, item: Entity, visibility: Visibility) -> None:
    before, item.visibility = item.visibility, visibility
    if visibility == Visibility.PUBLIC:
        item.visibility_before_public = before
    item.save(update_fields=["visibility", "visibility_before_public"])
    audit.record(
        actor,
        "visibility.changed",
        entity_id=item.id,
        before={"visibility": before},
        after={"visibility": visibility},
    )
