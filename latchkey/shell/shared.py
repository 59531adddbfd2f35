"""What others shared with a person or their teams. A shared folder stands for all that is in it."""

import operator
from dataclasses import replace
from datetime import datetime
from functools import reduce
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q

from accounts.principal import Member
from core.errors import invalid
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selection import SHARED, Selection
from entities.access.ways import DIRECT
from entities.kinds import BUILT_IN_KINDS

RECORDS = "record"
MOST_SHOWN = 8
MOST_CONSIDERED = 60


class Share(NamedTuple):
    access: Access
    shared_at: datetime


def tabs() -> dict[str, str]:
    built_in = sorted(BUILT_IN_KINDS.values(), key=lambda kind: kind.plural)
    return {"": "All", RECORDS: "Records", **{kind.slug: kind.plural for kind in built_in}}


def shared_with(actor: Member, kind: str) -> Selection:
    if kind not in tabs():
        raise invalid("kind", f"Must be one of: {', '.join(filter(None, tabs()))}.")
    is_shared = reduce(operator.or_, (way.reaches(actor) for way in DIRECT))
    selection = Selection().where(is_shared & ~Q(owner_id=actor.user_id), (SHARED,))
    return replace(selection, records_only=True) if kind == RECORDS else replace(selection, type=kind or None)


def latest_shares(actor: Member) -> list[Share]:
    """By when they were shared. Each kind keeps a place, so that a batch of records does not push a folder out."""
    first, *others = (way.rows(actor).values_list("created_at", "item_id") for way in DIRECT)
    shared_at: dict[UUID, datetime] = {}
    for moment, item_id in first.union(*others, all=True).order_by("-created_at")[:MOST_CONSIDERED]:
        shared_at.setdefault(item_id, moment)
    found = [access for access in load_readable(actor, list(shared_at)) if access.item.owner_id != actor.user_id]
    newest_of_kind = {access.item.kind: access for access in reversed(found)}.values()
    shown = sorted(found, key=lambda access: access not in newest_of_kind)[:MOST_SHOWN]
    return [Share(access, shared_at[access.item.id]) for access in found if access in shown]
