from django.db.models import Q

from accounts.principal import Principal
from entities.models import Entity


def reaches(principal: Principal) -> Q:
    return Q(owner_id=principal.user_id)


def holds(principal: Principal, item: Entity) -> bool:
    return item.owner_id == principal.user_id
