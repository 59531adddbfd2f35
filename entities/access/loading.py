"""Items by id, each with what the principal may do to it, in one query."""

import json
from collections.abc import Sequence
from functools import cache
from uuid import UUID

from django.db.models import CharField, Func

from accounts.principal import Principal, is_acting
from core.db import fetch_rows
from core.rows import columns_of, from_columns, from_json
from entities.access.rule import Access, access_given, access_to_each
from entities.models import Entity, EntityType, ShareRole

LOAD = f"SELECT type, owner_name, shared_as, sees_parent, {columns_of(Entity, '(item)')} FROM latchkey.items(%s)"  # noqa: S608
ROLE_BY_RANK = {role.rank: role for role in ShareRole}


class DisplayName(Func):
    """A person's name alone, for callers who may not read their row: guests and links."""

    function = "latchkey.display_name"
    output_field = CharField()


def load_readable(principal: Principal, ids: Sequence[UUID]) -> list[Access]:
    """In the order of `ids`, with their types and `owner_name`. What the rule hides is left out."""
    if not ids:
        return []
    type_of = cache(lambda text: from_json(EntityType, json.loads(text)))
    wanted = "{" + ",".join(map(str, ids)) + "}"
    items, shared_as = [], []
    for type_text, owner_name, rank, sees_parent, *values in fetch_rows(LOAD, [wanted]):
        item = from_columns(Entity, values)
        item._state.fields_cache["type"] = type_of(type_text)
        item.owner_name = owner_name  # type: ignore[attr-defined]
        item.sees_parent = sees_parent
        items.append(item)
        shared_as.append(ROLE_BY_RANK.get(rank))
    # The query gives the shares of whoever is acting, which must not be credited to someone else.
    if is_acting(principal.user_id):
        judged = [access_given(principal, item, role) for item, role in zip(items, shared_as, strict=True)]
    else:
        judged = access_to_each(principal, items)
    return [access for access in judged if access.can("read")]
