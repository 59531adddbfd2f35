"""A role in the organisation, or in an item's workspace, reaches the item while it is team-visible."""

from django.db.models import Q

from accounts.principal import Principal
from entities.models import TEAM_VISIBLE, Entity


def reaches(principal: Principal, permission: str) -> Q | None:
    if principal.has(permission):
        return Q(visibility__in=TEAM_VISIBLE)
    workspaces = principal.workspaces_with(permission)
    return Q(visibility__in=TEAM_VISIBLE, workspace_id__in=workspaces) if workspaces else None


def allows(principal: Principal, item: Entity, permission: str) -> bool:
    return item.visibility in TEAM_VISIBLE and principal.has(permission, item.workspace_id)
