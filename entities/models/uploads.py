from django.db import models

from accounts.models import TenantRow, User
from accounts.models.base import BY_TENANT_KEY, ends_with_membership
from core.constraints import TenantKey
from entities.models.items import EntityType


class ImportUpload(TenantRow):
    """A file on its way through the import pages. Only its uploader can see it."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"

    user = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    # None until a type has been made from the file.
    type = models.ForeignKey(EntityType, null=True, related_name="+", **BY_TENANT_KEY)
    filename = models.CharField(max_length=255)
    # Emptied in the transaction that creates the records.
    data = models.BinaryField()
    options = models.JSONField(default=dict)
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    rows_done = models.PositiveIntegerField(default=0)
    rows_in_all = models.PositiveIntegerField(default=0)
    # Why the last attempt was refused.
    refusal = models.TextField(blank=True)
    errors = models.JSONField(default=list)
    # Of the rows done, and what the finished import chose and left out.
    rows_updated = models.PositiveIntegerField(default=0)
    notices = models.JSONField(default=list)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(name="importupload_by_user", fields=["user", "tenant"])]
        constraints = [
            ends_with_membership("importupload"),
            TenantKey(name="importupload_type", column="type_id", to="entities_entitytype", cascade=True),
        ]

    def __str__(self) -> str:
        return self.filename

    @property
    def rows_created(self) -> int:
        return self.rows_done - self.rows_updated

    def get_absolute_url(self) -> str:
        return f"/import/{self.id}"
