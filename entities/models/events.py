from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY, ends_with_membership, tenant_key_target
from core.constraints import TenantKey


class Subscription(TenantRow):
    """A webhook or an agent that listens for events. It has that one's id, and that one's trigger writes it."""

    user_id = models.UUIDField(help_text="The listener, who hears only what they may know.")
    workspace_id = models.UUIDField(null=True, help_text="Null is the whole organisation.")
    kinds = ArrayField(models.CharField(max_length=50))
    job = models.CharField(max_length=100, help_text="The task that is queued when there are events to take.")

    class Meta:
        constraints = [
            tenant_key_target("subscription"),
            ends_with_membership("subscription"),
            TenantKey(name="subscription_workspace", column="workspace_id", to="accounts_workspace", cascade=True),
        ]

    def __str__(self) -> str:
        return self.job


class EventFacts(models.Model):
    """What happened, in ids alone. They are plain ids, since an event may outlive what it names."""

    kind = models.CharField(max_length=50)
    item_id = models.UUIDField(null=True)
    type_id = models.UUIDField(null=True)
    workspace_id = models.UUIDField(null=True)
    actor_id = models.UUIDField(null=True, help_text="A person or an agent. Null for a link's visitor, and for a job.")
    details = models.JSONField(default=dict, help_text="Further ids: userId, teamId, linkId, commentId.")

    class Meta:
        abstract = True


class QueuedEvent(TenantRow, EventFacts):
    """One event that waits for one subscription to take it. Triggers write these."""

    subscription = models.ForeignKey(Subscription, related_name="+", **BY_TENANT_KEY)

    class Meta:
        indexes = [models.Index(name="queuedevent_in_order", fields=["subscription", "created_at"])]
        constraints = [
            TenantKey(
                name="queuedevent_subscription", column="subscription_id", to="entities_subscription", cascade=True
            )
        ]

    def __str__(self) -> str:
        return self.kind
