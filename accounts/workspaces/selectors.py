from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.models import Workspace, WorkspaceMembership
from accounts.models.base import unexpired
from accounts.principal import Principal
from core.db import fetch_row
from core.errors import NotFound, invalid
from core.rows import columns_of, from_columns

BY_ID = f"SELECT {columns_of(Workspace, 'one')} FROM accounts_workspace one WHERE tenant_id = %s AND id = %s"  # noqa: S608


def visible_workspaces(principal: Principal) -> QuerySet[Workspace]:
    workspaces, only = Workspace.objects.filter(principal.in_tenant).order_by("name"), _only_these(principal)
    return workspaces if only is None else workspaces.filter(id__in=only)


def visible_workspace(principal: Principal, workspace_id: UUID) -> Workspace | None:
    """Without the ORM, since each item's page names its workspace."""
    only = _only_these(principal)
    row = fetch_row(BY_ID, [principal.tenant_id, workspace_id]) if only is None or workspace_id in only else None
    return from_columns(Workspace, row) if row else None


def _only_these(principal: Principal) -> list[UUID] | None:
    return None if principal.has("workspaces.team.read") else principal.workspaces_with("entities.team.read")


def open_workspace(principal: Principal, workspace_id: UUID) -> Workspace:
    if workspace := visible_workspaces(principal).filter(id=workspace_id).first():
        return workspace
    raise NotFound


def get_workspace(principal: Principal, workspace_id: UUID) -> Workspace:
    """For a workspace named in a request's body."""
    try:
        return open_workspace(principal, workspace_id)
    except NotFound as error:
        raise invalid("workspaceId", "There is no such workspace in this organisation.") from error


def places_in(principal: Principal, workspace: Workspace) -> QuerySet[WorkspaceMembership]:
    principal.require("members.team.read")
    places = WorkspaceMembership.objects.filter(unexpired(principal.now), workspace=workspace, user__is_agent=False)
    return places.select_related("user", "role").order_by("user__display_name")


def own_places(principal: Principal) -> QuerySet[WorkspaceMembership]:
    mine = Q(user_id=principal.user_id) & principal.in_tenant
    return WorkspaceMembership.objects.filter(mine, unexpired(principal.now)).select_related("role")
