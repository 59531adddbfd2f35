"""Reaching what is inside a link's item, one level at a time from the top. Call these while acting as the link."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import cast
from uuid import UUID

from accounts.principal import HeldLink, Principal
from core.db import fetch_rows
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.models import Entity, Link


def shows_contents_of(link: Link, holder: Entity) -> bool:
    return not link.upload_only and (holder.kind.is_room or link.include_files)


def entering(link: Link, principal: Principal, holder: Entity) -> Principal | None:
    """For a folder or a record that the principal has reached already."""
    return opening(principal, [holder.id]) if shows_contents_of(link, holder) else None


def opening(principal: Principal, holder_ids: Iterable[UUID]) -> Principal:
    held = cast(HeldLink, principal.link)
    return replace(principal, link=replace(held, opened=held.opened | set(holder_ids)))


def paths_to(link: Link, principal: Principal, ids: Sequence[UUID]) -> list[list[Access]]:
    """For each of these that the link shows inside its item: all from that item down to it."""
    found = fetch_rows("SELECT latchkey.paths_to(%s::uuid[])", [list(ids)])
    paths = [path for (path,) in found if len(path) > 1 and path[0] == link.entity_id]
    reaching = opening(principal, (holder_id for path in paths for holder_id in path[:-1]))
    loaded = {
        access.item.id: access for access in load_readable(reaching, list({each for path in paths for each in path}))
    }
    whole = [[loaded[each] for each in path] for path in paths if loaded.keys() >= set(path)]
    return [path for path in whole if all(shows_contents_of(link, holder.item) for holder in path[:-1])]
