"""A role in the organisation, or in an item's workspace, reaches what is team-visible and what inherits from that."""

from django.db.models import Q

from accounts.principal import Principal
from entities.access.ways.folder import team_audiences
from entities.models import TEAM_VISIBLE, Entity, ShareRole


def reaches(principal: Principal, permission: str) -> Q | None:
    is_open = Q(visibility__in=TEAM_VISIBLE) | Q(team_audience__in=team_audiences(principal))
    if principal.has(permission):
        return is_open
    workspaces = principal.workspaces_with(permission)
    return is_open & Q(workspace_id__in=workspaces) if workspaces else None


def allows(principal: Principal, item: Entity, permission: str, needed: ShareRole = ShareRole.VIEWER) -> bool:
    is_inherited = needed != ShareRole.OWNER and item.team_audience in team_audiences(principal)
    return (item.visibility in TEAM_VISIBLE or is_inherited) and principal.has(permission, item.workspace_id)
