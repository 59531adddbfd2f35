"""The sharing rules in plain Python, written from the docs. It imports nothing of the product."""

from tests.access.model.parts import (
    ACTIONS,
    BY_LINK,
    BY_SCOPE,
    HOLDS,
    SHARE_ROLES,
    TENANT_ROLES,
    VISIBILITIES,
    Item,
    Link,
)
from tests.access.model.placing import Placing
from tests.access.model.reach import Reach
from tests.access.model.sharing import Sharing
from tests.access.model.trash import Trash

__all__ = [
    "ACTIONS",
    "BY_LINK",
    "BY_SCOPE",
    "HOLDS",
    "SHARE_ROLES",
    "TENANT_ROLES",
    "VISIBILITIES",
    "Item",
    "Link",
    "World",
]


class World(Reach, Sharing, Placing, Trash):
    pass
