from typing import cast

from django.db.models import F, QuerySet

from accounts.models.base import unexpired
from accounts.principal import Principal
from entities.access.ways.granted import Granted, Table
from entities.models import Grant, UserGrant

# They follow the item, for the sake of lists.
COPIES = "{item_type_id,item_updated_at,item_held_types}"


def live_grants(model: type[Grant], principal: Principal) -> QuerySet:
    live = model.objects.filter(unexpired(principal.now), principal.in_tenant)
    return cast(QuerySet, live.annotate(item_id=F("content_object_id")))


def rows(principal: Principal) -> QuerySet:
    return live_grants(UserGrant, principal).filter(user_id=principal.user_id)


GRANTS = Table(
    "entities_usergrant", "content_object_id", "user_id", "UPDATE OF user_id, permission_id, expires_at", COPIES
)
WAY = Granted("share", rows, (GRANTS,))
