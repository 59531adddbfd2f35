import operator
from functools import cached_property, lru_cache, reduce
from typing import TYPE_CHECKING, Self
from urllib.parse import quote
from uuid import UUID

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from accounts.models import TenantRow, User, Workspace
from accounts.models.base import BY_TENANT_KEY, tenant_key_target
from core.constraints import TenantKey
from entities.kinds import BUILT_IN_KINDS, CONVERSATION, DOCUMENT, RECORD, VIEW, ItemKind
from entities.types.fields import Field
from entities.types.plurals import plural_of

if TYPE_CHECKING:
    from accounts.principal import Principal


class Visibility(models.TextChoices):
    PRIVATE = "private", "Private"
    SHARED = "shared", "Shared"
    TENANT = "tenant", "Team"
    PUBLIC = "public", "Public"


TEAM_VISIBLE = (Visibility.TENANT, Visibility.PUBLIC)
_KEPT = models.Q(trashed_at=None)
_OPEN_TO_TEAM = _KEPT & models.Q(visibility__in=["tenant", "public"])
_RESTRICTED = _KEPT & ~models.Q(visibility__in=["tenant", "public"])
_JUDGED_BY = ("workspace", "type", "visibility", "team_audience", "owner")
_INHERITS_TEAM = ~models.Q(team_audience="")
# Release 0.1.0 offered this here, with the three slugs.
BUILT_IN_TYPES = (DOCUMENT, VIEW, CONVERSATION)


class TeamAudience(models.TextChoices):
    """Whom an item is open to because something above it is team-visible."""

    NOBODY = ""
    COLLEAGUES = "colleagues"
    GUESTS_TOO = "all"


class EntityType(TenantRow):
    slug = models.CharField(max_length=50)
    name = models.CharField(max_length=100)
    plural = models.CharField(max_length=100, blank=True, help_text="Empty, unless the guessed plural is wrong.")
    fields = models.JSONField(default=list, blank=True)

    class Meta:
        verbose_name = "record type"
        constraints = [
            tenant_key_target("entitytype"),
            models.UniqueConstraint(name="entitytype_slug", fields=["tenant", "slug"]),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse(self.kind.list_route) if self.is_built_in else reverse("record-list", args=[self.slug])

    @property
    def kind(self) -> ItemKind:
        return BUILT_IN_KINDS.get(self.slug, RECORD)

    @property
    def list_name(self) -> str:
        """What the page at `get_absolute_url` is called."""
        return self.kind.plural or self.plural or plural_of(self.name)

    @property
    def is_built_in(self) -> bool:
        return self.kind is not RECORD

    @cached_property
    def fields_by_key(self) -> dict[str, Field]:
        return {definition["key"]: Field(**definition) for definition in self.fields}

    @property
    def shown_on_links(self) -> list[str]:
        if self.is_built_in:
            return ["Title", "Description", self.kind.shown_on_links]
        return [
            "Title",
            "Description",
            "Score",
            *(field.label for field in self.fields_by_key.values() if field.public),
        ]


@lru_cache(1000)
def _address_before_slug(type_slug: str) -> str:
    """A list would otherwise spend a fifth of its time in `reverse`."""
    return reverse("record", args=[type_slug, "x"]).removesuffix("x")


class EntityQuerySet(models.QuerySet["Entity"]):
    def visible_to(self, principal: "Principal") -> Self:
        from entities.access.rule import ways_to_read  # which needs these models

        ways = ways_to_read(principal)
        return self.filter(reduce(operator.or_, ways)) if ways else self.none()


class Entity(TenantRow):
    """The one shareable thing."""

    type = models.ForeignKey(EntityType, related_name="entities", **BY_TENANT_KEY)
    workspace = models.ForeignKey(Workspace, null=True, blank=True, related_name="entities", **BY_TENANT_KEY)
    owner = models.ForeignKey(User, related_name="+", **BY_TENANT_KEY)
    title = models.CharField(max_length=300)
    slug = models.CharField(max_length=100)
    description = models.TextField(blank=True)
    fields = models.JSONField(default=dict, blank=True)
    score = models.PositiveSmallIntegerField(null=True, blank=True)
    visibility = models.CharField(max_length=10, choices=Visibility, default=Visibility.TENANT)
    visibility_before_public = models.CharField(max_length=10, choices=Visibility, default=Visibility.TENANT)
    editors_can_share = models.BooleanField(default=False)
    name_locked = models.BooleanField(default=False, help_text="Only its owners can rename it.")
    # Moves with the content and, by a trigger, with general access, so a stale copy cannot undo either.
    version = models.PositiveIntegerField(default=1)
    # These two follow the content alone, so that sharing an item never gets in the way of editing it.
    content_version = models.PositiveIntegerField(default=1)
    updated_at = models.DateTimeField(default=timezone.now)
    # In the trash an item is hidden from everyone. Its shares wait here, in case it is restored.
    trashed_at = models.DateTimeField(null=True, blank=True)
    trashed_shares = models.JSONField(null=True, blank=True)
    parent = models.ForeignKey("self", null=True, blank=True, related_name="children", **BY_TENANT_KEY)
    inherits = models.BooleanField(default=True)
    held_back = models.BooleanField(default=False, help_text="It inherits its parent's colleagues, and no outsider.")
    # Triggers keep these two, for the sake of lists.
    team_audience = models.CharField(max_length=10, choices=TeamAudience, default="", editable=False)
    held_types = ArrayField(
        models.UUIDField(),
        null=True,
        editable=False,
        help_text="All that ever inherited from it. Null if it never held anything.",
    )

    # Set by `load_readable`. A parent that the reader cannot see must seem not to exist.
    sees_parent = False

    objects = EntityQuerySet.as_manager()

    class Meta:
        verbose_name = "item"
        # Their grants are the four share roles.
        default_permissions = ("view", "change")
        permissions = [("comment_entity", "Can comment on item"), ("own_entity", "Owns item")]
        indexes = [
            models.Index(name="entity_by_tenant", fields=["tenant", "-updated_at", "-id"]),
            models.Index(name="entity_by_type", fields=["type", "-updated_at", "-id"]),
            models.Index(name="entity_by_owner", fields=["owner", "tenant", "-updated_at", "-id"]),
            models.Index(
                name="entity_in_trash", fields=["owner", "-trashed_at"], condition=models.Q(trashed_at__isnull=False)
            ),
            models.Index(name="entity_by_workspace", fields=["workspace", "-updated_at", "-id"]),
            # For `access/shortcuts.sql`.
            models.Index(name="entity_alike", fields=["id"], include=_JUDGED_BY, condition=_KEPT),
            models.Index(name="entity_counted", fields=["type", "workspace"], condition=_OPEN_TO_TEAM),
            models.Index(name="entity_restricted", fields=["id"], include=_JUDGED_BY, condition=_RESTRICTED),
            models.Index(name="entity_by_score", fields=["tenant", "score", "updated_at", "id"], include=["type"]),
            models.Index("tenant", Lower("title"), name="entity_by_title"),
            GinIndex(models.Func("fields", function="latchkey_field_marks"), name="entity_by_values"),
            # One for each way of access, holding only what that way reaches. Its scan in `access/ways` reads it.
            models.Index(name="entity_owned", fields=["owner", "type", "-updated_at", "-id"], condition=_KEPT),
            models.Index(name="entity_of_team", fields=["type", "-updated_at", "-id"], condition=_OPEN_TO_TEAM),
            models.Index(
                name="entity_of_workspace", fields=["workspace", "type", "-updated_at", "-id"], condition=_OPEN_TO_TEAM
            ),
            models.Index(
                name="entity_by_parent",
                fields=["parent", "-updated_at", "-id"],
                condition=models.Q(parent__isnull=False),
            ),
            models.Index(
                name="entity_holders",
                fields=["owner"],
                include=["id", "held_types"],
                condition=models.Q(held_types__isnull=False),
            ),
            models.Index(name="entity_under_team", fields=["type", "-updated_at", "-id"], condition=_INHERITS_TEAM),
            models.Index(
                name="entity_under_workspace",
                fields=["workspace", "type", "-updated_at", "-id"],
                condition=_INHERITS_TEAM,
            ),
        ]
        constraints = [
            tenant_key_target("entity"),
            models.UniqueConstraint(name="entity_slug", fields=["tenant", "type", "slug"]),
            models.CheckConstraint(name="entity_score", condition=models.Q(score__lte=100)),
            models.CheckConstraint(name="entity_visibility", condition=models.Q(visibility__in=Visibility.values)),
            TenantKey(name="entity_type", column="type_id", to="entities_entitytype"),
            TenantKey(name="entity_parent", column="parent_id", to="entities_entity", set_null=True),
            TenantKey(name="entity_workspace", column="workspace_id", to="accounts_workspace"),
            TenantKey(name="entity_owner", column="owner_id", to="accounts_membership", to_column="user_id"),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.url

    @property
    def url(self) -> str:
        return _address_before_slug(self.type.slug) + quote(self.slug)

    @property
    def kind(self) -> ItemKind:
        return BUILT_IN_KINDS.get(self.type.slug, RECORD)

    @property
    def shown_parent_id(self) -> UUID | None:
        return self.parent_id if self.sees_parent else None


def ends_with_item(name: str, column: str = "entity_id") -> TenantKey:
    return TenantKey(name=f"{name}_item", column=column, to="entities_entity", cascade=True)


class FormerSlug(TenantRow):
    """Redirects those who may read the item."""

    entity = models.ForeignKey(Entity, related_name="former_slugs", **BY_TENANT_KEY)
    slug = models.CharField(max_length=100)

    class Meta:
        indexes = [models.Index(name="formerslug_by_slug", fields=["tenant", "slug"])]
        constraints = [
            models.UniqueConstraint(name="formerslug_once", fields=["entity", "slug"]),
            ends_with_item("formerslug"),
        ]

    def __str__(self) -> str:
        return self.slug
