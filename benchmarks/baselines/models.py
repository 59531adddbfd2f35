from django.db import models
from guardian.models import GroupObjectPermissionAbstract

from accounts.models import Team


class PlainItem(models.Model):
    """The items' table again. guardian would find the direct foreign keys to `Entity`, and use those."""

    id = models.UUIDField(primary_key=True)
    tenant_id = models.UUIDField()
    workspace_id = models.UUIDField()
    owner_id = models.UUIDField()
    title = models.TextField()
    description = models.TextField()
    fields = models.JSONField()
    visibility = models.TextField()
    updated_at = models.DateTimeField()

    class Meta:
        managed = False
        db_table = "entities_entity"

    def __str__(self) -> str:
        return self.title


class TeamObjectPermission(GroupObjectPermissionAbstract):
    """guardian's generic table with its own indexes, for teams in place of Django's groups."""

    group = models.ForeignKey(Team, on_delete=models.DO_NOTHING, related_name="+", db_constraint=False)

    class Meta(GroupObjectPermissionAbstract.Meta):
        indexes = [
            models.Index(fields=["permission", "group", "content_type", "object_pk"]),
            models.Index(fields=["group", "content_type", "object_pk"]),
            models.Index(fields=["content_type", "object_pk"]),
        ]
