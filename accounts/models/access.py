"""Ways in that are not a person's own sign-in: invitations, API keys and recovery."""

from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from accounts.models.base import BY_TENANT_KEY, TenantRow, ends_with_membership
from accounts.models.organisation import Role, Workspace
from accounts.models.people import User
from core.constraints import TenantKey


class Invitation(TenantRow):
    class Origin(models.TextChoices):
        ADMIN = "admin"
        OPERATOR = "operator"
        SIGN_UP = "sign_up"
        SHARE = "share"

    email = models.EmailField("e-mail address")
    role = models.ForeignKey(Role, on_delete=models.PROTECT, related_name="+", db_index=False)
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.ADMIN)
    invited_by = models.ForeignKey(User, null=True, on_delete=models.SET_NULL, related_name="+", db_index=False)
    workspace = models.ForeignKey(Workspace, null=True, blank=True, related_name="+", **BY_TENANT_KEY)
    workspace_expires_at = models.DateTimeField(null=True, blank=True)
    allow_download = models.BooleanField(default=True)
    watermark = models.BooleanField(default=False)
    view_id = models.UUIDField(null=True, blank=True, help_text="The view that the new guest is confined to.")
    token_digest = models.CharField(max_length=64)
    expires_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(name="invitation_by_email", fields=["email"]),
            models.Index(name="invitation_by_tenant", fields=["tenant", "-created_at"]),
        ]
        constraints = [
            models.UniqueConstraint(name="invitation_token", fields=["token_digest"]),
            TenantKey(name="invitation_workspace", column="workspace_id", to="accounts_workspace", cascade=True),
        ]

    def __str__(self) -> str:
        return self.email

    @property
    def status(self) -> str:
        if self.accepted_at:
            return "accepted"
        return _status(self.withdrawn_at, "withdrawn", self.expires_at, "pending")


class ApiKey(TenantRow):
    """It ends with its maker's membership, so no key is ever without a maker."""

    user = models.ForeignKey(User, verbose_name="maker", related_name="+", **BY_TENANT_KEY)
    name = models.CharField(max_length=100)
    scopes = ArrayField(models.TextField())
    token_digest = models.CharField(max_length=64)
    hint = models.CharField(max_length=10, help_text="The key's first characters, to tell keys apart.")
    ancestors = ArrayField(models.UUIDField(), default=list, help_text="The keys through which this one was made.")
    expires_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "API key"
        indexes = [models.Index(name="apikey_by_maker", fields=["tenant", "user"])]
        constraints = [
            models.UniqueConstraint(name="apikey_token", fields=["token_digest"]),
            ends_with_membership("apikey"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return _status(self.revoked_at, "revoked", self.expires_at, "active")


class AccountRecovery(TenantRow):
    """A request to turn off two-step sign-in without a code, as put to one of the person's organisations."""

    user = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    confirmed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="accountrecovery_once", fields=["user", "tenant"]),
            ends_with_membership("accountrecovery"),
        ]

    def __str__(self) -> str:
        return str(self.id)


def _status(ended_at: datetime | None, ended: str, expires_at: datetime | None, otherwise: str) -> str:
    if ended_at:
        return ended
    return "expired" if expires_at and expires_at <= timezone.now() else otherwise
