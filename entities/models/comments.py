from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY
from core.constraints import TenantKey
from entities.models.items import Entity, ends_with_item
from entities.models.links import Link


class AuthoredRow(TenantRow):
    # A plain id and a copied name: the author may leave, and a link's visitor was never a member.
    author_id = models.UUIDField()
    author_name = models.CharField(max_length=200)
    by_guest = models.BooleanField(default=False)

    class Meta:
        abstract = True


class Comment(AuthoredRow):
    entity = models.ForeignKey(Entity, related_name="comments", **BY_TENANT_KEY)
    link = models.ForeignKey(Link, null=True, blank=True, related_name="+", **BY_TENANT_KEY)
    body = models.TextField()
    team_only = models.BooleanField(default=False, db_default=False, help_text="No guest and no link reads it.")
    edited_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(name="comment_by_item", fields=["entity", "-created_at", "-id"]),
            models.Index(name="comment_by_link", fields=["link"], condition=models.Q(link__isnull=False)),
        ]
        constraints = [
            ends_with_item("comment"),
            TenantKey(name="comment_link", column="link_id", to="entities_link", cascade=True),
            models.CheckConstraint(
                name="comment_team_only_by_no_link", condition=models.Q(team_only=False) | models.Q(link__isnull=True)
            ),
        ]

    def __str__(self) -> str:
        return f"Comment {self.id}"

    @property
    def is_from_outside(self) -> bool:
        return self.link_id is not None
