import json
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple
from uuid import UUID

from accounts.principal import Member, acting_as, member_with_id, service
from core.db import fetch_rows, fetch_value
from core.errors import Forbidden, NotFound, Problem
from core.paging import Page, Span
from entities.access.loading import load_readable
from entities.access.selectors import open_item
from entities.models import Entity
from sharing.approvals.services import ask_to_share
from sharing.outside import ApprovalRequired
from sharing.shares.grantees import find_grantee
from sharing.shares.services import share_quietly

KEPT_FOR = timedelta(days=30)  # as in `trash.sql`


class Trashed(NamedTuple):
    id: UUID
    title: str
    type: str
    type_name: str
    trashed_at: datetime

    @property
    def purged_at(self) -> datetime:
        return self.trashed_at + KEPT_FOR


class Restored(NamedTuple):
    item: Entity
    shares_not_restored: int


def trash_of(actor: Member, span: Span) -> Page[Trashed]:
    return span.cut(
        [Trashed(*row) for row in fetch_rows("SELECT * FROM latchkey.trash(%s, %s)", [span.start, span.size + 1])]
    )


@service
def restore(*, actor: Member, item_id: UUID) -> Restored:
    """Colleagues' shares come back, and those of a form's confined guests, who have nothing else here.

    Links and other outsiders' shares do not: letting those in is decided anew.
    """
    waiting = fetch_value("SELECT latchkey.restore_item(%s)", [item_id])
    if waiting is None:
        raise NotFound
    item, shares = open_item(actor, item_id).item, json.loads(waiting)
    if shares and not actor.within_limit("entities.own.share"):
        actor.blame_key(lambda wider: wider.has("entities.own.share", item.workspace_id))
        raise Forbidden("Restoring this would lose its shares. Use a key that may share.")
    # The database has given colleagues theirs. An invited address may have become a colleague's.
    hopeful = sorted((each for each in shares if each["email"] or each["is_confined"]), key=itemgetter("item_id"))
    given = sum(_share_all_again(actor, list(own)) for _, own in groupby(hopeful, itemgetter("item_id")))
    return Restored(open_item(actor, item_id).item, len(shares) - given)


def _share_all_again(actor: Member, shares: list[dict[str, Any]]) -> int:
    """One item's, as its owner, who may be someone else if it came back with a folder. Returns how many are back."""
    item_id, owner_id = UUID(shares[0]["item_id"]), UUID(shares[0]["owner_id"])
    sharer = actor if owner_id == actor.user_id else member_with_id(owner_id, actor.tenant_id)
    if sharer is None:
        return 0
    with acting_as(sharer):
        return sum(
            _share_again(sharer, each.item, share) for each in load_readable(sharer, [item_id]) for share in shares
        )


@service
def purge(*, actor: Member, item_id: UUID) -> None:
    if not fetch_value("SELECT latchkey.purge_item(%s)", [item_id]):
        raise NotFound


def _share_again(actor: Member, item: Entity, share: dict[str, Any]) -> bool:
    who: dict[str, Any] = {name: UUID(share[name]) for name in ("user_id", "team_id") if share[name]}
    who = who or {"email": share["email"]}
    ends = share["expires_at"] and datetime.fromisoformat(share["expires_at"])
    terms = {"actor": actor, "item_id": item.id, "role": share["role"], "expires_at": ends, **who}
    try:
        if find_grantee(actor, **who).is_outsider and not share["is_confined"]:
            return False
        share_quietly(**terms)
    except ApprovalRequired:
        with suppress(Problem):
            ask_to_share(**terms, message="This form was restored from the trash. They were confined to it.")
        return False
    except Problem:  # they have left, the share has expired, or the owner may no longer share
        return False
    return True
