"""What is in a folder and what is above an item, as far as the reader can see. Act as the reader first."""

from collections.abc import Sequence
from typing import NamedTuple
from uuid import UUID

from django.db.models import BooleanField, Case, F, Func, Q, QuerySet, TextField, When
from django.db.models.functions import Lower

from accounts.principal import Principal
from core.db import fetch_value
from core.paging import Page, Span, Window
from entities.access.exposure import Exposure, exposure_of_each
from entities.access.listing import every_visible, newest_visible
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selection import OWNED, SHARED, TEAM, Selection
from entities.kinds import DOCUMENT, FOLDER
from entities.models import Entity
from entities.models.documents import DocumentFile

MOST_FOLDERS_AT_TOP = 500
MOST_SEARCHED_IN_TURN = 5_000


class InNumericOrder(Func):
    """Pads each number, so that "2 Finance" comes before "10 Tax"."""

    template = r"regexp_replace(regexp_replace(%(expressions)s, '\d+', '00000000\&', 'g'), '0*(\d{9})', '\1', 'g')"
    output_field = TextField()


class Row(NamedTuple):
    access: Access
    file: DocumentFile | None
    exposure: Exposure


def in_index_order(items: QuerySet[Entity]) -> QuerySet[Entity]:
    return items.order_by(Case(When(type__slug=FOLDER, then=0), default=1), InNumericOrder(Lower("title")), "id")


def children_of(principal: Principal, parent_ids: Sequence[UUID]) -> QuerySet[Entity]:
    return in_index_order(Entity.objects.visible_to(principal).filter(parent_id__in=parent_ids))


def contents_of(principal: Principal, parent: Entity, span: Span) -> Page[Access]:
    if parent.held_types is None:
        return Page([], None)
    ids = children_of(principal, [parent.id]).values_list("id", flat=True)[span.start : span.start + span.size + 1]
    page = span.cut(list(ids))
    return Page(load_readable(principal, page.rows), page.next_cursor)


def matches_within(principal: Principal, folder: Entity, words: str, window: Window) -> Page[Access]:
    """A small folder is searched item by item. A large one has enough of a common word among the newest matches."""
    is_within = Q(parent_id__in=fetch_value("SELECT latchkey.parents_within(%s)", [folder.id]))
    ids = list(Entity.objects.filter(is_within).values_list("id", flat=True)[: MOST_SEARCHED_IN_TURN + 1])
    if len(ids) > MOST_SEARCHED_IN_TURN:
        return newest_visible(principal, Selection(words=words).where(is_within), window)
    matching = fetch_value("SELECT ARRAY(SELECT latchkey.matches_among(%s, %s::uuid[]))", [words, ids])
    return newest_visible(principal, Selection(conditions=Q(id__in=matching), is_indexed=True), window)


def at_the_top(selection: Selection) -> Selection:
    """What has no parent, or one that the reader cannot see. Whoever inherits an item can see its parent."""
    sees_parent = Func(F("parent_id"), function="latchkey.can_see", output_field=BooleanField())
    return selection.where(Q(parent=None) | ~Q(sees_parent), (OWNED, SHARED, TEAM))


def folders_among(principal: Principal, selection: Selection, most: int = MOST_FOLDERS_AT_TOP) -> list[Access]:
    found = in_index_order(every_visible(principal, selection.of_type(FOLDER)))
    return load_readable(principal, list(found.values_list("id", flat=True)[:most]))


def documents_among(principal: Principal, selection: Selection, window: Window) -> Page[Access]:
    return newest_visible(principal, selection.of_type(DOCUMENT), window)


def trail_of(principal: Principal, item: Entity) -> list[Access]:
    """From the highest folder that the reader can see, down to the item's parent."""
    return (
        load_readable(principal, fetch_value("SELECT latchkey.paths_to(ARRAY[%s::uuid])", [item.parent_id]))
        if item.sees_parent
        else []
    )


def files_of(items: Sequence[Entity]) -> dict[UUID | None, DocumentFile]:
    ids = [item.id for item in items if item.kind.has_file]
    files = DocumentFile.objects.filter(entity_id__in=ids).defer("page_sizes") if ids else ()
    return {file.entity_id: file for file in files}


def rows_of(found: Sequence[Access]) -> list[Row]:
    items = [access.item for access in found]
    files, exposures = files_of(items), exposure_of_each(items) if items else {}
    return [Row(access, files.get(access.item.id), exposures[access.item.id]) for access in found]
