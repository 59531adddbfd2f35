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


def goes_up_to(principal: Principal, item: Entity) -> ShareRole | None:
    """The team's permissions count on this item for the actions of this role."""
    if item.visibility in TEAM_VISIBLE:
        return ShareRole.OWNER
    return ShareRole.EDITOR if item.team_audience in team_audiences(principal) else None
