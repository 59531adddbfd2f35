from dataclasses import replace
from functools import partial

from core.errors import Forbidden
from core.later import Later
from entities.access.rule import Access
from entities.folders.archive import Reader, zip_of
from sharing.models import LinkVisit
from sharing.visits import inside, visiting
from sharing.visits.visiting import Visit


def zip_through(visit: Visit) -> Later:
    """Each file in it counts as a download of that file."""
    door, item = visit.door, visit.access.item
    if not visit.access.can("export"):
        raise Forbidden("Downloads are turned off for this link.")

    def count(access: Access) -> None:
        inner_id = None if access.item.id == door.link.entity_id else access.item.id
        visiting.count(replace(door, inner_id=inner_id), LinkVisit.Kind.DOWNLOAD)

    reader = Reader(visit.principal, door.known_as, partial(inside.entering, door.link), count)
    return zip_of(reader, [item.id], item.title)
