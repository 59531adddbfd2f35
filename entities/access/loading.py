"""Items by id, each with what the principal may do to it, in one query."""

import json
from collections.abc import Sequence
from functools import cache
from uuid import UUID

from django.db.models import CharField, Func

from accounts.principal import Principal
from core.db import fetch_rows
from core.rows import columns_of, from_columns, from_json
from entities.access.rule import Access, access_given
from entities.models import Entity, EntityType, ShareRole

LOAD = f"SELECT type, owner_name, shared_as, {columns_of(Entity, '(item)')} FROM latchkey.items(%s)"  # noqa: S608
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
    found = []
    for type_text, owner_name, rank, *values in fetch_rows(LOAD, [wanted]):
        item = from_columns(Entity, values)
        item._state.fields_cache["type"] = type_of(type_text)
        item.owner_name = owner_name  # type: ignore[attr-defined]
        if (access := access_given(principal, item, ROLE_BY_RANK.get(rank))).can("read"):
            found.append(access)
    return found
