"""Shares, as guardian's direct-foreign-key rows. A row's permission is the share's role."""

from typing import Any, ClassVar

from django.contrib.auth.models import Permission
from django.contrib.postgres.fields import ArrayField
from django.db import models, transaction
from guardian.managers import BaseObjectPermissionManager
from guardian.models import GroupObjectPermissionBase, UserObjectPermissionBase

from accounts.models import Team, TenantRow, User
from accounts.models.base import BY_TENANT_KEY, ends_with_membership
from core.constraints import TenantKey
from entities.models.items import Entity, Visibility, ends_with_item


class ShareRole(models.TextChoices):
    VIEWER = "viewer"
    COMMENTER = "commenter"
    EDITOR = "editor"
    OWNER = "owner"

    @property
    def rank(self) -> int:
        return _RANKS[self]

    @property
    def codename(self) -> str:
        return _CODENAMES[self.rank - 1]

    @classmethod
    def from_codename(cls, codename: str) -> "ShareRole":
        if codename not in _CODENAMES:
            raise ValueError(f"{codename} is not a share role. Use one of: {', '.join(_CODENAMES)}.")
        return cls(cls.values[_CODENAMES.index(codename)])


_CODENAMES = ("view_entity", "comment_entity", "change_entity", "own_entity")
_RANKS = {role: rank for rank, role in enumerate(ShareRole, start=1)}
# True of every row. It keeps the planner from looking for one share by reading all that a grantee has.
_FOR_LISTS_ONLY = models.Q(item_updated_at__isnull=False)
_OF_HOLDERS: dict[str, Any] = {
    "include": ["content_object", "item_held_types", "expires_at"],
    "condition": models.Q(item_held_types__isnull=False),
}


class GrantManager(BaseObjectPermissionManager):
    """Keeps guardian's shortcuts to one row a grantee, with its tenant. They check and log nothing."""

    def assign_perm(self, perm: str | Permission, user_or_group: Any, obj: Any, **details: Any) -> Any:
        role = ShareRole.from_codename(perm if isinstance(perm, str) else perm.codename)
        permission = Permission.objects.get(content_type__app_label="entities", codename=role.codename)
        values = {"permission": permission, "expires_at": None, **details}
        key = {"tenant_id": obj.tenant_id, "content_object": obj, self.user_or_group_field: user_or_group}
        with transaction.atomic():
            # First, because the database refuses a share on a private item.
            if Entity.objects.filter(id=obj.id, visibility=Visibility.PRIVATE).exists():
                obj.visibility = Visibility.SHARED
                obj.save(update_fields=["visibility"])
            # update_or_create() would also write columns that the web's role may not change.
            return self.get(**key) if self.filter(**key).update(**values) else self.create(**key, **values)

    def bulk_assign_perm(self, perm: Any, user_or_group: Any, queryset: Any, ignore_conflicts: bool = False) -> list:
        return [self.assign_perm(perm, user_or_group, item) for item in queryset]

    def assign_perm_to_many(self, perm: Any, users_or_groups: Any, obj: Any, ignore_conflicts: bool = False) -> list:
        return [self.assign_perm(perm, grantee, obj) for grantee in users_or_groups]


class Grant(TenantRow):
    content_object = models.ForeignKey(Entity, related_name="%(class)ss", **BY_TENANT_KEY)
    permission = models.ForeignKey(Permission, on_delete=models.PROTECT, db_index=False)
    granted_by = models.ForeignKey(User, null=True, on_delete=models.SET_NULL, related_name="+", db_index=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    # Copies that triggers keep, so that an index holds each grantee's shares in the order of the list.
    item_type_id = models.UUIDField(null=True, editable=False)
    item_updated_at = models.DateTimeField(null=True, editable=False)
    item_held_types = ArrayField(models.UUIDField(), null=True, editable=False)

    objects: ClassVar[GrantManager] = GrantManager()

    class Meta:
        abstract = True

    @property
    def role(self) -> ShareRole:
        return ShareRole.from_codename(self.permission.codename)


class UserGrant(Grant, UserObjectPermissionBase):
    user = models.ForeignKey(User, **BY_TENANT_KEY)

    class Meta:
        indexes = [
            models.Index(name="usergrant_of_holders", fields=["user"], **_OF_HOLDERS),
            models.Index(name="usergrant_by_user", fields=["user", "tenant", "content_object"]),
            models.Index(
                name="usergrant_newest",
                fields=["user", "item_type_id", "-item_updated_at", "-content_object"],
                include=["expires_at"],
                condition=_FOR_LISTS_ONLY,
            ),
        ]
        constraints = [
            models.UniqueConstraint(name="usergrant_once", fields=["content_object", "user"]),
            ends_with_item("usergrant", "content_object_id"),
            ends_with_membership("usergrant"),
        ]


class TeamGrant(Grant, GroupObjectPermissionBase):
    group = models.ForeignKey(Team, **BY_TENANT_KEY)

    class Meta:
        indexes = [
            models.Index(name="teamgrant_of_holders", fields=["group"], **_OF_HOLDERS),
            models.Index(name="teamgrant_by_team", fields=["group", "content_object"]),
            models.Index(name="teamgrant_by_type", fields=["group", "item_type_id"], condition=_FOR_LISTS_ONLY),
            models.Index(
                name="teamgrant_newest",
                fields=["group", "-item_updated_at", "-content_object"],
                include=["item_type_id", "expires_at"],
                condition=_FOR_LISTS_ONLY,
            ),
        ]
        constraints = [
            models.UniqueConstraint(name="teamgrant_once", fields=["content_object", "group"]),
            ends_with_item("teamgrant", "content_object_id"),
            TenantKey(name="teamgrant_team", column="group_id", to="accounts_team", cascade=True),
        ]


class PendingShare(TenantRow):
    """A share with an outsider's address. It gives nothing until they prove the address, and then becomes a grant."""

    entity = models.ForeignKey(Entity, related_name="pending_shares", **BY_TENANT_KEY)
    email = models.EmailField()
    role = models.CharField(max_length=10, choices=ShareRole)
    granted_by = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+", db_index=False)
    expires_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(name="pendingshare_by_email", fields=["tenant", "email"])]
        constraints = [
            models.UniqueConstraint(name="pendingshare_once", fields=["entity", "email"]),
            ends_with_item("pendingshare"),
        ]

    def __str__(self) -> str:
        return self.email
