from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.principal import Member
from core.paging import Page, Window
from entities.access.listing import newest_visible
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selection import Selection
from entities.models import Entity
from entities.models.relations import Relation

MOST_SUGGESTIONS = 8


@dataclass(frozen=True)
class Related:
    """A relation as seen from one of its ends."""

    row: Relation
    seen_from: UUID

    @property
    def direction(self) -> str:
        return "outgoing" if self.row.source_id == self.seen_from else "incoming"

    @property
    def other(self) -> Entity:
        end: Entity = self.row.target if self.row.source_id == self.seen_from else self.row.source
        return end


def readable_relations(reader: Member, access: Access) -> QuerySet[Relation]:
    access.require("read")
    item_id, visible = access.item.id, Entity.objects.visible_to(reader)
    outgoing = Q(source_id=item_id) & Exists(visible.filter(id=OuterRef("target_id")))
    incoming = Q(target_id=item_id) & Exists(visible.filter(id=OuterRef("source_id")))
    return Relation.objects.filter(reader.in_tenant, outgoing | incoming)


def relations_of(reader: Member, access: Access, window: Window) -> Page[Related]:
    access.require("read")
    # The rule is put to the other ends as they are loaded. As a join it would take far longer to plan than to run.
    item = access.item
    page = window.page(Relation.objects.filter(reader.in_tenant, Q(source=item) | Q(target=item)), "created_at")
    others = {row.target_id if row.source_id == item.id else row.source_id for row in page.rows}
    ends = {item.id: item, **{each.item.id: each.item for each in load_readable(reader, list(others))}}
    rows = [row for row in page.rows if row.source_id in ends and row.target_id in ends]
    for row in rows:
        row.source, row.target = ends[row.source_id], ends[row.target_id]
    return Page([Related(row, item.id) for row in rows], page.next_cursor)


def suggest_targets(reader: Member, access: Access, text: str) -> list[Entity]:
    access.require("update")
    words = text.split()[:5]
    if not words:
        return []
    taken = readable_relations(reader, access).filter(source_id=access.item.id).values("target_id")
    in_title = Q(*(Q(title__icontains=word) for word in words))
    wanted, window = in_title & ~Q(id=access.item.id) & ~Q(id__in=taken), Window(size=MOST_SUGGESTIONS)
    # The index knows only the starts of words, so "donald" finds "McDonald" by the second way.
    found = (
        newest_visible(reader, Selection(words=" ".join(words), conditions=wanted), window).rows
        or newest_visible(reader, Selection(conditions=wanted, recent_only=True), window).rows
    )
    return [each.item for each in found]
