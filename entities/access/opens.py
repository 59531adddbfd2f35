from accounts.principal import Member
from core.db import fetch_value
from core.errors import NotFound
from entities.access.rule import Access


def note_open(actor: Member, access: Access) -> None:
    minute = actor.now.replace(second=0, microsecond=0)
    values = [actor.tenant_id, access.item.id, actor.user_id, actor.user.display_name, minute]
    if not fetch_value("SELECT latchkey.note_open(%s, %s, %s, %s, %s)", values):
        raise NotFound
