from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from accounts.principal import Principal, acting_as
from core.db import fetch_value
from core.errors import Forbidden
from core.later import Later
from entities.access.rule import Access
from entities.folders.archive import Reader, zip_of
from sharing.links.terms import Terms
from sharing.models import LinkVisit
from sharing.rooms.index import Entry
from sharing.visits import inside, visiting
from sharing.visits.door import LinkGone
from sharing.visits.visiting import Visit


def has_anything_to_zip(visit: Visit, entries: Sequence[Entry]) -> bool:
    """Under a watermark, a file that has no pages is left out. A folder that is not unfolded may hold anything."""
    unfolded = {entry.parent_id for entry in entries}
    ends = [entry for entry in entries if entry.item.id not in unfolded]
    if any(entry.file is None or entry.file.has_pages for entry in ends):
        return True
    return bool(entries) and not fetch_value("SELECT watermark FROM latchkey.safeguards(%s)", [visit.access.item.id])


def zip_through(visit: Visit) -> Later:
    """Each file in it counts as a download of that file."""
    door, item = visit.door, visit.access.item
    if not visit.access.can("export"):
        raise Forbidden("Downloads are turned off for this link.")

    def count(access: Access) -> None:
        inner_id = None if access.item.id == door.link.entity_id else access.item.id
        visiting.count(replace(door, inner_id=inner_id), LinkVisit.Kind.DOWNLOAD)

    def is_unchanged() -> bool:
        with suppress(LinkGone), acting_as(Principal()):
            return Terms.of(door.afresh().link) == Terms.of(door.link)
        return False

    reader = Reader(visit.principal, door.known_as, partial(inside.entering, door.link), count, is_unchanged)
    return zip_of(reader, [item.id], item.title)
