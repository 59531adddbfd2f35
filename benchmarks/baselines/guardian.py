"""Stock guardian: `get_objects_for_user` on the generic tables, joined with the visibility filter. No row security."""

from uuid import UUID

from django.contrib.auth.models import Permission
from django.contrib.contenttypes.models import ContentType
from django.db import connection
from django.db.models import Q
from guardian.shortcuts import get_objects_for_user

from accounts.principal import Member
from benchmarks.baselines.models import PlainItem, TeamObjectPermission
from core.paging import DEFAULT_SIZE
from entities.models import TEAM_VISIBLE

COPY = """
INSERT INTO {to} (content_type_id, permission_id, {holder}, object_pk)
SELECT %s, %s, {holder}, content_object_id::text FROM {source}
"""


def copy_shares() -> None:
    """Every share becomes the one permission to view, which spares guardian the roles and the expiry."""
    kind = ContentType.objects.get_for_model(PlainItem)
    permission, _ = Permission.objects.get_or_create(content_type=kind, codename="view_plainitem")
    with connection.schema_editor() as editor:
        editor.create_model(TeamObjectPermission)
    with connection.cursor() as cursor:
        for to, holder, source in (
            ("guardian_userobjectpermission", "user_id", "entities_usergrant"),
            (TeamObjectPermission._meta.db_table, "group_id", "entities_teamgrant"),
        ):
            cursor.execute(COPY.format(to=to, holder=holder, source=source), [kind.id, permission.id])


def first_page(member: Member) -> list[UUID]:
    by_role = Q(owner_id=member.user_id)
    if member.has("entities.team.read"):
        by_role |= Q(visibility__in=TEAM_VISIBLE)
    elif workspaces := member.workspaces_with("entities.team.read"):
        by_role |= Q(visibility__in=TEAM_VISIBLE, workspace_id__in=workspaces)
    shared = get_objects_for_user(member.user, "view_plainitem", PlainItem, accept_global_perms=False)
    items = (shared | PlainItem.objects.filter(by_role)).filter(tenant_id=member.tenant_id)
    return [item.id for item in items.order_by("-updated_at", "-id")[:DEFAULT_SIZE]]
