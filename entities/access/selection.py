from dataclasses import dataclass, field, replace
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL

from entities.kinds import BUILT_IN_KINDS
from entities.models import Entity

OWNED, SHARED, TEAM, INHERITED = WAYS = ("owned", "shared", "team", "inherited")


@dataclass(frozen=True)
class Selection:
    """Which items a list is about. It never decides access: `listing.py` combines it with the rule."""

    type: str | None = None
    records_only: bool = False
    # Each must start a word of the item.
    words: str = ""
    conditions: Q = field(default_factory=Q)
    # Give up on the conditions after the newest few thousand items, where speed matters more than finding all.
    recent_only: bool = False
    # Where the conditions allow matches to be. These two only spare looking elsewhere.
    ways: tuple[str, ...] = WAYS
    workspace_id: UUID | None = None
    # An index finds what meets the conditions, so the ways need not be scanned.
    is_indexed: bool = False
    # Fields that the conditions hold to one value, or to containing one, in any case of letters.
    # These too only spare looking elsewhere.
    exact_values: tuple[tuple[str, str], ...] = ()
    partial_values: tuple[tuple[str, str], ...] = ()

    def of_type(self, slug: str) -> "Selection":
        return replace(self, type=slug) if self.type in (None, slug) else NOTHING

    def in_workspace(self, workspace_id: UUID) -> "Selection":
        return replace(self.where(Q(workspace_id=workspace_id)), workspace_id=workspace_id)

    def inside(self, parent_id: UUID) -> "Selection":
        return replace(self.where(Q(parent_id=parent_id)), is_indexed=True)

    def where(self, condition: Q, ways: tuple[str, ...] = WAYS) -> "Selection":
        """`ways` are the only ways of access by which the caller can reach an item that meets `condition`."""
        return replace(self, conditions=self.conditions & condition, ways=tuple(filter(ways.__contains__, self.ways)))

    @property
    def reach(self) -> list[Any]:
        """As the functions in `listing.sql` take it."""
        return ["{" + ",".join(self.ways) + "}", self.type, self.records_only, self.workspace_id]

    def items(self) -> QuerySet[Entity]:
        items = Entity.objects.filter(self.conditions)
        if self.type:
            items = items.filter(type__slug=self.type)
        if self.records_only:
            items = items.exclude(type__slug__in=BUILT_IN_KINDS)
        if self.words:
            items = items.filter(id__in=RawSQL("SELECT item FROM latchkey.search(%s)", [self.words]))
        return items


NOTHING = Selection(conditions=Q(id__isnull=True), ways=())
