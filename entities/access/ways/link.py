"""A link gives its role on its own item and inside it, and shows what it pins. Only SQL judges whether it is live."""

from django.db.models import Q

from accounts.principal import HeldLink, Principal
from entities.models import Entity, ShareRole


def reaches(principal: Principal) -> Q | None:
    link = principal.link
    if link is None:
        return None
    return Q(id__in=link.items) | Q(parent_id__in=link.opened, inherits=True, held_back=False)


def allows(principal: Principal, item: Entity, action: str, needed: ShareRole) -> bool:
    link = principal.link
    if link is None or (action == "export" and not link.allows_download):
        return False
    if item.id == link.item_id or is_inside(link, item):
        return ShareRole(link.role).rank >= needed.rank
    return item.id in link.pinned and needed == ShareRole.VIEWER


def is_inside(link: HeldLink, item: Entity) -> bool:
    return item.parent_id in link.opened and item.inherits and not item.held_back
