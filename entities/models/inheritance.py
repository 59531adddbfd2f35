from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY
from entities.models.items import Entity, ends_with_item


class Inheritance(TenantRow):
    """An item inherits the access of `source`, which is anywhere above it. Triggers keep these rows."""

    item = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)
    source = models.ForeignKey(Entity, related_name="+", **BY_TENANT_KEY)
    is_held_back = models.BooleanField(help_text="The item, or a folder between the two, is held back from outsiders.")
    is_attachment = models.BooleanField(help_text="Its parent is a record.")
    # Copies, so that an index holds a folder's contents in the order of the list.
    item_type_id = models.UUIDField()
    item_updated_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(
                name="inheritance_newest",
                fields=["source", "-item_updated_at", "-item"],
                include=["item_type_id", "is_held_back", "is_attachment"],
            )
        ]
        constraints = [
            models.UniqueConstraint(name="inheritance_once", fields=["item", "source"]),
            ends_with_item("inheritance", "item_id"),
            ends_with_item("inheritance_source", "source_id"),
        ]

    def __str__(self) -> str:
        return str(self.id)
