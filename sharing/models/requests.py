from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.contrib.postgres.fields import ArrayField
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from accounts.models import TenantRow, User, Workspace
from accounts.models.base import BY_TENANT_KEY, ends_with_membership
from core.constraints import TenantKey
from entities.models import Entity, ShareRole
from entities.models.items import ends_with_item


class Status(models.TextChoices):
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"


class Request(TenantRow):
    message = models.TextField(blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    reply = models.TextField(blank=True)
    decided_by_name = models.CharField(max_length=100, blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True


class Decision(Request):
    entity = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)

    class Meta:
        abstract = True


class WorkspaceRequest(Request):
    """A link's visitor asks the managers of its item's workspace for a place there."""

    workspace = models.ForeignKey(Workspace, related_name="+", **BY_TENANT_KEY)
    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+", db_index=False)
    name = models.CharField(max_length=100)
    email = models.EmailField()

    class Meta:
        indexes = [models.Index(name="workspacerequest_by_place", fields=["workspace"])]
        constraints = [
            TenantKey(name="workspacerequest_workspace", column="workspace_id", to="accounts_workspace", cascade=True)
        ]

    def __str__(self) -> str:
        return self.name


class AccessRequest(Decision):
    """Someone asks an item's owners to let them in, or to raise their role."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="+", db_index=False)
    # Copied, since someone who asks through a link may be no member, and their row unreadable.
    name = models.CharField(max_length=100)
    email = models.EmailField()
    role = models.CharField(max_length=10, choices=ShareRole)
    knew_item = models.BooleanField(help_text="They could read it, so a refusal tells them nothing new.")

    class Meta:
        indexes = [
            models.Index(name="accessrequest_by_item", fields=["entity"]),
            models.Index(name="accessrequest_pending", fields=["tenant"], condition=models.Q(status="pending")),
        ]
        constraints = [ends_with_item("accessrequest")]

    def __str__(self) -> str:
        return self.name


# A request that release 0.1.0 stored has none of these.
LATER_TERMS = ("watermark", "include_files", "allow_upload", "upload_only", "agreement")


@dataclass(frozen=True)
class Wanted:
    """What a request asks for, with nothing secret in it."""

    role: str
    name: str
    email: str | None
    expires_at: datetime | None
    lasts: timedelta | None
    has_password: bool
    allowed_emails: list[str]
    allow_download: bool
    recipients: list[str]
    pinned: list[UUID]
    watermark: bool = False
    include_files: bool = False
    allow_upload: bool = False
    upload_only: bool = False
    agreement: str = ""

    @classmethod
    def of(cls, terms: dict[str, Any]) -> "Wanted":
        return cls(
            role=terms.get("role", "viewer"),
            name=terms.get("name", ""),
            email=terms.get("email"),
            expires_at=datetime.fromisoformat(terms["expires_at"]) if terms.get("expires_at") else None,
            lasts=timedelta(seconds=terms["lasts_seconds"]) if "lasts_seconds" in terms else None,
            has_password=bool(terms.get("passcode_hash")),
            allowed_emails=terms.get("allowed_emails", []),
            allow_download=terms.get("allow_download", True),
            **{name: terms[name] for name in LATER_TERMS if name in terms},
            recipients=terms.get("recipients", []),
            pinned=[UUID(each) for each in terms.get("pinned", [])],
        )


class ShareRequest(Decision):
    """Someone who may share an item asks the admins to let it go outside."""

    class Kind(models.TextChoices):
        LINK = "link"
        PUBLIC = "public"
        SHARE = "share"
        # Lets the outsiders of the item's parent see it.
        RELEASE = "release"
        # A new pinned list for a link that exists.
        LIST = "list"

    user = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    kind = models.CharField(max_length=10, choices=Kind)
    terms = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    # Copied for admins, who may be unable to read the item. Asking is what lets them see these.
    title = models.CharField(max_length=300)
    workspace_name = models.CharField(max_length=100, blank=True)
    struck = ArrayField(models.UUIDField(), default=list, help_text="What the admin took off the pinned list.")
    is_being_fulfilled = models.BooleanField(default=False, help_text="True only inside the approving transaction.")
    is_proposal = models.BooleanField(default=False, help_text="From a reader to the item's owners. No admin sees it.")
    link_id = models.UUIDField(null=True, help_text="The link that approving it made.")
    revoked_at = models.DateTimeField(null=True, help_text="When an admin took the approval back.")

    class Meta:
        indexes = [
            models.Index(name="sharerequest_by_item", fields=["entity"]),
            models.Index(name="sharerequest_by_status", fields=["tenant", "status", "-created_at"]),
        ]
        constraints = [ends_with_item("sharerequest"), ends_with_membership("sharerequest")]

    def __str__(self) -> str:
        return self.title

    @property
    def wanted(self) -> Wanted:
        return Wanted.of(self.terms)

    @property
    def agreed_pins(self) -> list[UUID]:
        return [each for each in self.wanted.pinned if each not in self.struck]

    @property
    def can_be_revoked(self) -> bool:
        is_traceable = self.link_id is not None or self.kind == self.Kind.SHARE
        return self.status == Status.APPROVED and is_traceable and not self.revoked_at
