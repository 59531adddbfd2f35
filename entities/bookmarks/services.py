"""Neither stars nor views are logged: they are the person's own business."""

from uuid import UUID

from accounts.principal import Member, reading_as, service
from core.db import fetch_row
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.bookmarks.selectors import BOOKMARKS
from entities.models.bookmarks import Favourite

MOST_RECENT = 50


@service
def add_favourite(*, actor: Member, item_id: UUID) -> None:
    Favourite.objects.bulk_create([Favourite(**_star(actor, item_id))], ignore_conflicts=True)


@service
def remove_favourite(*, actor: Member, item_id: UUID) -> None:
    Favourite.objects.filter(**_star(actor, item_id)).delete()


def note_view(*, actor: Member, access: Access) -> None:
    access.require("read")
    if actor.has(BOOKMARKS):
        with reading_as(actor):
            fetch_row("SELECT latchkey.note_view(%s, %s)", [access.item.id, MOST_RECENT])


def _star(actor: Member, item_id: UUID) -> dict[str, UUID]:
    open_item(actor, item_id)
    actor.require(BOOKMARKS)
    return {"tenant_id": actor.tenant_id, "user_id": actor.user_id, "entity_id": item_id}
