from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.models import TenantRow, Workspace
from accounts.models.base import BY_TENANT_KEY
from core.constraints import TenantKey
from entities.models.comments import AuthoredRow
from entities.models.items import Entity, ends_with_item


class CriteriaSet(TenantRow):
    """Applies to every item of its workspace or, with none, of the tenant."""

    workspace = models.ForeignKey(Workspace, null=True, blank=True, related_name="+", **BY_TENANT_KEY)
    name = models.CharField(max_length=100)
    lost_workspace = models.BooleanField(db_default=False, help_text="It was deleted, so the set applies to nothing.")
    criteria = models.JSONField(help_text="Rows of key, label, weight and scale.")
    version = models.PositiveIntegerField(default=1)
    updated_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [models.Index(name="criteriaset_by_place", fields=["tenant", "workspace"])]
        constraints = [
            TenantKey(name="criteriaset_workspace", column="workspace_id", to="accounts_workspace", cascade=True)
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def applies_to(self) -> str:
        if self.lost_workspace:
            return "Nothing: its workspace was deleted"
        return self.workspace.name if self.workspace else "The whole organisation"

    def get_absolute_url(self) -> str:
        return reverse("criteria-set", args=[self.id])


class CriteriaResponse(AuthoredRow):
    """One version of one person's ratings. It never changes."""

    entity = models.ForeignKey(Entity, related_name="responses", **BY_TENANT_KEY)
    # A copy of the set as it was answered, so that the set can be edited or deleted.
    set_id = models.UUIDField()
    set_name = models.CharField(max_length=100)
    criteria = models.JSONField()
    version = models.PositiveIntegerField()
    values = models.JSONField()
    note = models.TextField(blank=True)
    score = models.PositiveSmallIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="response_version", fields=["entity", "set_id", "author_id", "version"]),
            models.CheckConstraint(name="response_score", condition=models.Q(score__lte=100)),
            ends_with_item("response"),
        ]

    def __str__(self) -> str:
        return f"{self.set_name}, version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("response", args=[self.entity_id, self.id])

    @property
    def ratings(self) -> list[dict[str, Any]]:
        return [{**criterion, "value": self.values[criterion["key"]]} for criterion in self.criteria]
