from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.models import TenantRow
from accounts.models.base import BY_TENANT_KEY, tenant_key_target
from core.constraints import TenantKey
from entities.models import Link


class LinkVisit(TenantRow):
    """A row for each use, and no counter: readers of one link would queue on a counter's lock.

    It outlives the link, so that deleting an item for good does not erase who opened it.
    """

    class Kind(models.TextChoices):
        OPEN = "open"
        DOWNLOAD = "download"
        UPLOAD = "upload"

    link = models.ForeignKey(Link, related_name="visits", **BY_TENANT_KEY)
    kind = models.CharField(max_length=10, choices=Kind)
    email = models.EmailField(blank=True, help_text="Only where the link made the visitor prove it.")
    name = models.CharField(
        max_length=100, blank=True, help_text="As they typed it, to accept an agreement or to upload."
    )
    visitor = models.CharField(max_length=32, blank=True, help_text="In a room, a random mark of their browser.")
    inner_id = models.UUIDField(null=True, help_text="The item, if it is one inside the link's own.")

    class Meta:
        indexes = [
            models.Index(name="linkvisit_by_link", fields=["link", "-created_at"]),
            models.Index(name="linkvisit_by_item", fields=["inner_id"], condition=models.Q(inner_id__isnull=False)),
        ]
        constraints = [tenant_key_target("linkvisit")]

    def __str__(self) -> str:
        return self.kind


class ReadingTime(TenantRow):
    """How long one visitor had each page of a document in view, as their browser reports it."""

    visit = models.OneToOneField(LinkVisit, related_name="reading", **BY_TENANT_KEY)
    version = models.PositiveIntegerField()
    seconds = ArrayField(models.IntegerField(), help_text="For each page, from the first.")
    total = models.PositiveIntegerField()

    class Meta:
        constraints = [TenantKey(name="readingtime_visit", column="visit_id", to="sharing_linkvisit", cascade=True)]

    def __str__(self) -> str:
        return f"{self.total} seconds"


class Acceptance(TenantRow):
    """Who accepted a link's agreement, and its exact words. Like a visit, it outlives the link."""

    link = models.ForeignKey(Link, related_name="+", **BY_TENANT_KEY)
    name = models.CharField(max_length=100, help_text="As they typed it.")
    email = models.EmailField(blank=True, help_text="Only where the link made the visitor prove it.")
    words = models.TextField()

    class Meta:
        indexes = [models.Index(name="acceptance_by_link", fields=["link", "-created_at"])]

    def __str__(self) -> str:
        return self.name


class LinkCode(TenantRow):
    """A mailed code that is waiting to be typed in. Both values are keyed hashes."""

    link = models.ForeignKey(Link, related_name="+", **BY_TENANT_KEY)
    visitor = models.CharField(max_length=64)
    code = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(name="linkcode_by_visitor", fields=["link", "visitor"])]
        constraints = [TenantKey(name="linkcode_link", column="link_id", to="entities_link", cascade=True)]

    def __str__(self) -> str:
        return str(self.id)
