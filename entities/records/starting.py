"""How a new item starts. Every way of making one asks here."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from accounts.principal import Member
from accounts.settings.selectors import setting, setting_in_each
from core.errors import invalid
from entities.models import EntityType, Visibility

DEFAULT_VISIBILITY = "default_visibility"


def starting_values(
    actor: Member, entity_type: EntityType, workspace_id: UUID | None, visibility: str | None
) -> dict[str, Any]:
    """An item's columns, but for its content. Without a visibility, it takes the default of its workspace."""
    visibility = visibility or setting(actor, DEFAULT_VISIBILITY, workspace_id)
    if visibility not in (Visibility.PRIVATE, Visibility.SHARED, Visibility.TENANT):
        raise invalid("visibility", "An item starts private, shared or visible to the team.")
    return {
        "tenant_id": actor.tenant_id,
        "type": entity_type,
        "owner_id": actor.user_id,
        "workspace_id": workspace_id,
        "visibility": visibility,
        "editors_can_share": entity_type.kind.editors_can_share or setting(actor, "editors_can_share", workspace_id),
    }


def default_visibilities(actor: Member, workspace_ids: Iterable[UUID | None]) -> dict[UUID | None, str]:
    return setting_in_each(actor, DEFAULT_VISIBILITY, workspace_ids)
