"""The sweep's routes for who can see an item, and for the trash."""

from accounts.principal import acting_as
from entities.access.opens import note_open
from entities.access.selectors import open_item
from entities.records.services import delete_record

TRASH_ROUTES = {
    *(f"trash/<uuid:item_id>/{tail}" for tail in ("restore", "purge")),
    *(f"api/trash/<uuid:item_id>{tail}" for tail in ("", "/restore")),
}
TARGETS = {"trashed_id": TRASH_ROUTES}
ITEM_ROUTES = {
    *(
        f"items/<uuid:item_id>/{tail}"
        for tail in ("readers", "preview/person/<uuid:reader_id>", "preview/link/<uuid:link_id>")
    ),
    *(f"api/entities/<uuid:item_id>/access{tail}" for tail in ("", "/forecast")),
    *TRASH_ROUTES,
}
# Admins learn from these who could read a hidden item, and nothing of what it says.
ADMIN_ITEM_ROUTES = {"items/<uuid:item_id>/history", "api/entities/<uuid:item_id>/access/history"}
TOKEN_ROUTES = set()
MEMBER_ROUTES = {"trash", "api/trash"}


def furnish(cast, item):
    guest = cast.guest.actor
    with acting_as(guest):
        note_open(guest, open_item(guest, item.id))
    trashed = cast.member.creates("Zebra discard")
    delete_record(actor=cast.member.actor, item_id=trashed.id)
    return {"reader_id": cast.guest.id, "trashed_id": trashed.id}
