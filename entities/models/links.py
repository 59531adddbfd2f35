from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.urls import reverse

from accounts.models import TenantRow, User
from accounts.models.base import BY_TENANT_KEY, tenant_key_target
from core.constraints import TenantKey
from core.crypto import decrypt
from entities.models.grants import ShareRole
from entities.models.items import Entity, ends_with_item


class Link(TenantRow):
    """A principal that can read one item, and what inherits from it. It lives here because the access rule needs it."""

    entity = models.ForeignKey(Entity, related_name="links", **BY_TENANT_KEY)
    is_public = models.BooleanField(help_text="The item's one public link, and not a scoped one.")
    is_for_members = models.BooleanField(default=False, help_text="Its token can be guessed, so only members get in.")
    name = models.CharField(max_length=100, blank=True)
    role = models.CharField(max_length=10, choices=ShareRole, default=ShareRole.VIEWER)
    token_digest = models.CharField(max_length=64)
    encrypted_token = models.TextField()
    passcode_hash = models.CharField(max_length=200, blank=True)
    allowed_emails = ArrayField(models.TextField(), default=list, blank=True, help_text="Addresses and @domains.")
    allow_download = models.BooleanField(default=True)
    watermark = models.BooleanField(default=False)
    agreement = models.TextField(blank=True, help_text="Markdown that visitors accept before anything shows.")
    include_files = models.BooleanField(default=False, help_text="It shows records' attachments.")
    allow_upload = models.BooleanField(default=False)
    upload_only = models.BooleanField(default=False, help_text="It shows nothing of what its folder holds.")
    most_uploads = models.PositiveIntegerField(default=100)
    most_upload_mb = models.PositiveIntegerField(default=100)
    offers_workspace = models.BooleanField(default=False, help_text="Its page offers to ask for its item's workspace.")
    paused = models.BooleanField(default=False)
    maker = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    expires_at = models.DateTimeField(null=True, blank=True)
    suspended_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(name="link_by_item", fields=["entity"])]
        constraints = [
            tenant_key_target("link"),
            # A chosen slug is free again once its link is revoked.
            models.UniqueConstraint(
                name="link_token", fields=["token_digest", "tenant"], condition=models.Q(revoked_at=None)
            ),
            models.UniqueConstraint(
                name="link_one_public", fields=["entity"], condition=models.Q(is_public=True, revoked_at=None)
            ),
            ends_with_item("link"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def needs_sign_in(self) -> bool:
        """So that every comment and edit has an author."""
        return self.role != ShareRole.VIEWER or self.is_for_members

    @property
    def path(self) -> str:
        return reverse("shared-item", args=[self.token])

    @property
    def token(self) -> str:
        return decrypt(self.encrypted_token)

    @property
    def url(self) -> str:
        return settings.BASE_URL + self.path


class LinkPin(TenantRow):
    """A further item that a link shows, read-only: a row of a view, or a document of a conversation."""

    link = models.ForeignKey(Link, related_name="pins", **BY_TENANT_KEY)
    entity = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)
    position = models.PositiveIntegerField()
    is_approved = models.BooleanField(help_text="An admin saw it and agreed, which is enough for a team-visible item.")

    class Meta:
        indexes = [models.Index(name="linkpin_by_item", fields=["entity"])]
        constraints = [
            models.UniqueConstraint(name="linkpin_once", fields=["link", "entity"]),
            TenantKey(name="linkpin_link", column="link_id", to="entities_link", cascade=True),
            ends_with_item("linkpin"),
        ]

    def __str__(self) -> str:
        return str(self.id)
