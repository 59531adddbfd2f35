"""A link gives its role on its own item, and shows those that it pins. Only SQL judges whether it is live."""

from django.db.models import Q

from accounts.principal import Principal
from entities.models import Entity, ShareRole


def reaches(principal: Principal) -> Q | None:
    return Q(id__in=principal.link.items) if principal.link else None


def allows(principal: Principal, item: Entity, action: str, needed: ShareRole) -> bool:
    link = principal.link
    if link is None or (action == "export" and not link.allows_download):
        return False
    if item.id == link.item_id:
        return ShareRole(link.role).rank >= needed.rank
    return item.id in link.pinned and needed == ShareRole.VIEWER
