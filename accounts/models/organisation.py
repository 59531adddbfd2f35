from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models.base import BY_TENANT_KEY, TenantRow, ends_with_membership, tenant_key_target
from accounts.models.people import User
from core.constraints import TenantKey


class Role(models.Model):
    """Kept equal to `accounts.roles` by `migrate`."""

    slug = models.CharField(primary_key=True, max_length=30)
    name = models.CharField(max_length=30)
    rank = models.PositiveSmallIntegerField()
    is_outsider = models.BooleanField()
    permissions = ArrayField(models.TextField())
    withheld = ArrayField(models.TextField(), help_text="What no workspace role can add to this tenant role.")

    class Meta:
        ordering = ["-rank"]

    def __str__(self) -> str:
        return self.name


class Membership(TenantRow):
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="memberships")
    role = models.ForeignKey(Role, on_delete=models.PROTECT, related_name="+", db_index=False)

    confined_to = models.UUIDField(null=True, blank=True, help_text="For a guest: the one view that they are kept to.")
    workspace_only = models.BooleanField(
        default=False, db_default=False, help_text="For a workspace's agent: the role counts only through its place."
    )

    class Meta:
        verbose_name = "member"
        constraints = [models.UniqueConstraint(name="membership_once", fields=["tenant", "user"])]

    def __str__(self) -> str:
        return str(self.user)


class Workspace(TenantRow):
    name = models.CharField(max_length=100)

    class Meta:
        constraints = [
            tenant_key_target("workspace"),
            models.UniqueConstraint(name="workspace_name", fields=["tenant", "name"]),
        ]

    def __str__(self) -> str:
        return self.name


class WorkspaceMembership(TenantRow):
    workspace = models.ForeignKey(Workspace, related_name="memberships", **BY_TENANT_KEY)
    user = models.ForeignKey(User, related_name="workspace_memberships", **BY_TENANT_KEY)
    role = models.ForeignKey(Role, on_delete=models.PROTECT, related_name="+", db_index=False)
    expires_at = models.DateTimeField(null=True, blank=True)
    allow_download = models.BooleanField(default=True)
    watermark = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(name="workspacemember_by_user", fields=["user", "tenant"])]
        constraints = [
            models.UniqueConstraint(name="workspacemember_once", fields=["workspace", "user"]),
            TenantKey(name="workspacemember_workspace", column="workspace_id", to="accounts_workspace", cascade=True),
            ends_with_membership("workspacemember"),
        ]

    def __str__(self) -> str:
        return f"{self.user} in {self.workspace}"


class Team(TenantRow):
    """guardian's "group". Django's own has names that are unique across tenants."""

    name = models.CharField(max_length=100)

    class Meta:
        constraints = [
            tenant_key_target("team"),
            models.UniqueConstraint(name="team_name", fields=["tenant", "name"]),
        ]

    def __str__(self) -> str:
        return self.name


class TeamMember(TenantRow):
    team = models.ForeignKey(Team, related_name="places", **BY_TENANT_KEY)
    user = models.ForeignKey(User, related_name="team_places", **BY_TENANT_KEY)

    class Meta:
        indexes = [models.Index(name="teammember_by_user", fields=["user", "team"])]
        constraints = [
            models.UniqueConstraint(name="teammember_once", fields=["team", "user"]),
            TenantKey(name="teammember_team", column="team_id", to="accounts_team", cascade=True),
            ends_with_membership("teammember"),
        ]

    def __str__(self) -> str:
        return f"{self.user} in {self.team}"
