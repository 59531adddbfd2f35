from typing import cast
from uuid import UUID

from accounts.principal import Member
from core.db import fetch_value
from core.errors import NotFound
from entities.access.rule import Access
from entities.access.selectors import open_item


def read_item(actor: Member, item_id: UUID, action: str = "read", *, of_type: str | None = None) -> Access:
    """Opens an item in order to show its content, which its owners then see in its history."""
    access = open_item(actor, item_id, action, of_type=of_type)
    note_open(actor, access)
    return access


def note_open(actor: Member, access: Access) -> None:
    minute = actor.now.replace(second=0, microsecond=0)
    values = [actor.tenant_id, access.item.id, actor.user_id, actor.user.display_name, minute]
    if not fetch_value("SELECT latchkey.note_open(%s, %s, %s, %s, %s)", values):
        raise NotFound


def note_open_by(access: Access) -> None:
    note_open(cast(Member, access.principal), access)
