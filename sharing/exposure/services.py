"""Changes to rows of the report: by the ordinary services, or for an admin who cannot use those, by narrowing only."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

from accounts.members.services import take_turn
from accounts.principal import Member, service
from accounts.workspaces.services import remove_place, set_place
from core.db import fetch_value
from core.errors import Conflict, Forbidden, NotFound
from core.text import require_future
from sharing.bulk.outcomes import AlreadySo, Outcome, distinct_ids, try_each
from sharing.exposure.report import LINKS, OVERSEE, WayOut, name_rows, ways_out_among
from sharing.links import services as links
from sharing.shares.services import change_share, remove_share

CHANGED_ELSEWHERE = {
    "pin": "The link is to another item. Ask its maker to revoke it, or make this item private.",
    "inherited": "It comes from a folder or record that this item is in. Take the item out, or stop it inheriting.",
    "guest_owner": "This guest owns the item. Transfer its ownership first.",
}


def chosen_rows(actor: Member, ids: Sequence[UUID]) -> dict[UUID, WayOut]:
    rows = ways_out_among(actor, ids)
    name_rows(actor, rows)
    return {row.id: row for row in rows}


@service
def revoke(*, actor: Member, ids: Sequence[UUID]) -> Outcome:
    def end(row: WayOut) -> None:
        if row.kind in LINKS:
            links.revoke_link(actor=actor, link_id=row.id)
        elif row.workspace_id and row.user_id:
            remove_place(actor=actor, workspace_id=row.workspace_id, user_id=row.user_id)
        elif row.access and not _acts_as_admin(actor, row, "manage"):
            remove_share(actor=actor, item_id=row.access.item.id, share_id=row.id)
        elif not fetch_value("SELECT latchkey.remove_share_as_admin(%s, %s)", [row.item_id, row.id]):
            raise NotFound

    return _change_each(actor, ids, end)


@service
def set_expiry(*, actor: Member, ids: Sequence[UUID], expires_at: datetime) -> Outcome:
    require_future("expiresAt", expires_at, actor.now)

    def change(row: WayOut) -> None:
        if row.kind in LINKS and row.kind != "link":
            raise Conflict("A link of this kind cannot have an end. Revoke it, and make a scoped link.")
        if row.expires_at == expires_at:
            raise AlreadySo("It already ends then.")
        if row.workspace_id and row.user_id:
            place: dict[str, Any] = {"workspace_id": row.workspace_id, "user_id": row.user_id, "role": row.role}
            set_place(actor=actor, expires_at=expires_at, **place)
        elif row.access is None or _acts_as_admin(actor, row, "manage" if row.role == "owner" else "share"):
            _bring_end_forward(row, expires_at)
        elif row.kind == "link":
            links.change_link(actor=actor, link_id=row.id, expires_at=expires_at)
        else:
            change_share(actor=actor, item_id=row.access.item.id, share_id=row.id, expires_at=expires_at)

    return _change_each(actor, ids, change)


@service
def adopt(*, actor: Member, ids: Sequence[UUID]) -> Outcome:
    def revive(row: WayOut) -> None:
        if row.status != "suspended":
            raise AlreadySo("It is not a suspended link.")
        if links.adopt_link(actor=actor, link_id=row.id) == "suspended":
            raise Conflict("The item\u2019s owner can no longer share it. Transfer its ownership first.")

    return _change_each(actor, ids, revive)


CHANGES: dict[str, Callable[..., Outcome]] = {"revoke": revoke, "expire": set_expiry, "adopt": adopt}


def _change_each(actor: Member, ids: Sequence[UUID], change: Callable[[WayOut], None]) -> Outcome:
    ids = distinct_ids(ids)
    # Before the rows are read: setting the end of a place that had just been removed would make it again.
    take_turn(actor)
    rows = chosen_rows(actor, ids)

    def change_one(row_id: UUID) -> None:
        if row_id not in rows:
            raise NotFound
        if reason := CHANGED_ELSEWHERE.get(rows[row_id].kind):
            raise Conflict(reason)
        change(rows[row_id])

    item_of = {row.id: row.item_id or row.id for row in rows.values()}
    return try_each(sorted(ids, key=lambda row_id: item_of.get(row_id, row_id)), change_one)


def _acts_as_admin(actor: Member, row: WayOut, action: str) -> bool:
    return actor.has(OVERSEE) and not (row.access and row.access.can(action))


def _bring_end_forward(row: WayOut, expires_at: datetime) -> None:
    done = fetch_value("SELECT latchkey.bring_end_forward_as_admin(%s, %s, %s)", [row.item_id, row.id, expires_at])
    if done is None:
        raise NotFound
    if not done:
        raise Forbidden("It already ends sooner, and only those who can share the item can prolong it.")
