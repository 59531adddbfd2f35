"""What a link shows inside its item: the numbered index, matches, and what is new. Act as the link first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.utils import timezone

from core.db import fetch_rows
from core.paging import Page, Span
from entities.access.rule import Access
from entities.folders.selectors import children_of, contents_of, files_of
from entities.models import Entity
from entities.models.documents import DocumentFile
from entities.records.content import public_copy
from entities.search.query import Hit, hits_among
from sharing.visits import inside
from sharing.visits.visiting import Visit

MOST_UNFOLDED = 300
MOST_NEW = 100
MOST_MATCHES = 200
NEWEST_MATCHES = "SELECT item FROM latchkey.newest_matches(%s, '{}', NULL, false, NULL, NULL, NULL, %s)"


@dataclass
class Entry:
    """`item` is a copy that holds only what a link shows."""

    item: Entity
    parent_id: UUID | None
    # As in "2.3". It counts only what the link shows, so nothing hidden leaves a gap.
    number: str = ""
    depth: int = 0
    # The titles above it, below the link's own item.
    place: str = ""
    file: DocumentFile | None = None
    hit: Hit | None = None


def entries_of(visit: Visit, span: Span) -> Page[Entry]:
    holder = visit.access.item
    principal = inside.entering(visit.door.link, visit.principal, holder)
    if principal is None:
        return Page([], None)
    page, prefix = contents_of(principal, holder, span), _number_of(visit)
    numbered = enumerate(page.rows, start=span.start + 1)
    return Page(
        _with_files([Entry(public_copy(each.item), holder.id, f"{prefix}{n}") for n, each in numbered]),
        page.next_cursor,
    )


def unfolded(visit: Visit, entries: Sequence[Entry]) -> list[Entry]:
    """With as many whole levels below them as keep the index short enough to read."""
    below: dict[UUID | None, list[Entry]] = defaultdict(list)
    level, room = list(entries), MOST_UNFOLDED - len(entries)
    while folders := {
        each.item.id: each for each in level if each.item.kind.is_room and each.item.held_types is not None
    }:
        principal = inside.opening(visit.principal, folders)
        found = list(children_of(principal, list(folders)).select_related("type")[: max(room, 0) + 1])
        if (room := room - len(found)) < 0:
            break
        level = []
        for item in found:
            folder, siblings = folders[item.parent_id], below[item.parent_id]  # type: ignore[index]
            siblings.append(
                Entry(public_copy(item), item.parent_id, f"{folder.number}.{len(siblings) + 1}", folder.depth + 1)
            )
            level.append(siblings[-1])
        _with_files(level)

    def walk(some: Sequence[Entry]) -> Iterator[Entry]:
        for entry in some:
            yield entry
            yield from walk(below[entry.item.id])

    return list(walk(entries))


def matches(visit: Visit, words: str) -> list[Entry]:
    """At any depth below the visit's item."""
    link = visit.door.link
    found = [item_id for (item_id,) in fetch_rows(NEWEST_MATCHES, [words, MOST_MATCHES])]
    paths = [path for path in inside.paths_to(link, visit.principal, found) if visit.access.item.id in _above(path)]
    hits = {hit.item.id: hit for hit in hits_among([public_copy(path[-1].item) for path in paths], words)}
    entries = sorted(map(_entry_at, paths), key=lambda entry: (entry.place, entry.item.title))
    for entry in entries:
        entry.hit = hits[entry.item.id]
    return _with_files(entries)


def new_entries(visit: Visit) -> list[Entry]:
    """Newest first."""
    door = visit.door
    asked = [door.proven_email, door.visitor, timezone.now(), MOST_NEW]
    ids = [item_id for (item_id,) in fetch_rows("SELECT latchkey.new_for_visitor(%s, %s, %s, %s)", asked)]
    return _with_files([_entry_at(path) for path in inside.paths_to(door.link, visit.principal, ids)])


def _above(path: list[Access]) -> list[UUID]:
    return [each.item.id for each in path[:-1]]


def _entry_at(path: list[Access]) -> Entry:
    item = path[-1].item
    return Entry(public_copy(item), item.parent_id, place=" / ".join(each.item.title for each in path[1:-1]))


def _number_of(visit: Visit) -> str:
    path = [*visit.trail, visit.access.item]
    siblings = (list(children_of(visit.principal, [holder.id]).values_list("id", flat=True)) for holder in visit.trail)
    return "".join(f"{ids.index(item.id) + 1}." for ids, item in zip(siblings, path[1:], strict=True) if item.id in ids)


def _with_files(entries: list[Entry]) -> list[Entry]:
    files = files_of([entry.item for entry in entries])
    for entry in entries:
        entry.file = files.get(entry.item.id)
    return entries
