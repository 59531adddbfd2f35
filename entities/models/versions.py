from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY
from entities.models.items import Entity, ends_with_item


class RecordVersion(TenantRow):
    """What an item said after one edit. A trigger writes these, from the item's first edit on."""

    entity = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=300)
    description = models.TextField(blank=True)
    fields = models.JSONField(default=dict, blank=True)
    score = models.PositiveSmallIntegerField(null=True, blank=True)
    # So that a list of versions need not read their texts.
    changed = ArrayField(models.TextField(), help_text="Of title, description, score and fields.<key>.")
    # A plain id and a copied name: the author may leave, and a link's visitor was never a member.
    author_id = models.UUIDField(null=True)
    author_name = models.CharField(max_length=200)
    through_link = models.BooleanField(default=False)
    restored_from = models.PositiveIntegerField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="recordversion_number", fields=["entity", "number"]),
            ends_with_item("recordversion"),
        ]

    def __str__(self) -> str:
        return f"Version {self.number}"
