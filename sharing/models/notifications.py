from django.db import models

from accounts.models import TenantRow, User
from accounts.models.base import BY_TENANT_KEY, ends_with_membership
from entities.models.items import Entity, ends_with_item


class Topic(models.TextChoices):
    """What a person chooses mail for."""

    SHARES = "shares", "Items shared with you"
    MENTIONS = "mentions", "Mentions of you"
    COMMENTS = "comments", "Comments"
    REQUESTS = "requests", "Requests, and answers to yours"
    OPENS = "opens", "First opens of your links"
    UPLOADS = "uploads", "Files sent through your links"
    VERSIONS = "versions", "New versions of documents"


class Frequency(models.TextChoices):
    IMMEDIATE = "immediate", "At once"
    DAILY = "daily", "Daily"
    NEVER = "never", "Never"


class NoticeKind(models.TextChoices):
    SHARE = "share"
    COMMENT = "comment"
    MENTION = "mention"
    ACCESS_REQUEST = "access_request"
    ACCESS_GRANTED = "access_granted"
    ACCESS_DECLINED = "access_declined"
    APPROVAL_REQUEST = "approval_request"
    APPROVAL_ANSWER = "approval_answer"
    APPROVAL_REVOKED = "approval_revoked"
    WORKSPACE_REQUEST = "workspace_request"
    WORKSPACE_GRANTED = "workspace_granted"
    WORKSPACE_DECLINED = "workspace_declined"
    LINK_OPENED = "link_opened"
    UPLOAD = "upload"
    VERSION = "version"


class Notice(TenantRow):
    """One event for one person. It copies nothing from the item: titles and comments are read when it is shown."""

    user = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    kind = models.CharField(max_length=20, choices=NoticeKind)
    entity = models.ForeignKey(Entity, null=True, related_name="+", **BY_TENANT_KEY)
    subject_id = models.UUIDField(null=True, help_text="The comment, request, link or uploaded document.")
    notification_id = models.UUIDField(help_text="Alike notices have the same, and are shown as one notification.")
    actor_name = models.TextField(blank=True)
    message = models.TextField(blank=True, help_text="What was written to this person with a share or an answer.")
    read_at = models.DateTimeField(null=True)
    mail_at = models.DateTimeField(null=True, help_text="When the worker is to mail it, or did.")
    is_mail_owed = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(name="notice_by_person", fields=["user", "tenant", "notification_id"]),
            models.Index(
                name="notice_unread", fields=["user", "tenant", "notification_id"], condition=models.Q(read_at=None)
            ),
            models.Index(name="notice_by_item", fields=["entity", "user", "kind", "-created_at"]),
            models.Index(name="notice_by_subject", fields=["subject_id"], condition=models.Q(subject_id__isnull=False)),
            models.Index(name="notice_to_mail", fields=["mail_at"], condition=models.Q(is_mail_owed=True)),
        ]
        constraints = [ends_with_item("notice"), ends_with_membership("notice")]

    def __str__(self) -> str:
        return f"Notice {self.id}"


class MailChoice(TenantRow):
    """Without a row, a topic is mailed at once."""

    user = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    topic = models.CharField(max_length=10, choices=Topic)
    frequency = models.CharField(max_length=10, choices=Frequency)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="mailchoice_once", fields=["user", "tenant", "topic"]),
            ends_with_membership("mailchoice"),
        ]

    def __str__(self) -> str:
        return f"{self.topic}: {self.frequency}"
