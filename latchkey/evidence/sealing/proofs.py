"""The sealed entries about some items, with what proves them and nothing of any other item."""

import json
from collections.abc import Collection
from itertools import groupby
from typing import Any, NamedTuple
from uuid import UUID

from accounts.principal import Member, reading_as
from core.db import fetch_row, fetch_rows
from core.errors import Conflict
from latchkey.evidence.sealing.format.entries import Entry, ProvenEntry
from latchkey.evidence.sealing.format.seals import Seal
from latchkey.evidence.sealing.format.tree import Tree
from latchkey.evidence.sealing.kinds import fields_of
from latchkey.evidence.sealing.signing import current_signer

# People's own words are never withheld for what they say, or anyone could hide by typing an item's id as their name.
TYPED = {"name", "email", "words", "actor_name", "subject.name", "after.reason"}


class LogAltered(Conflict):
    code = "log_altered"
    message = "The log no longer matches its seals, so it cannot serve as evidence. Ask an admin to check the log."


class Proven(NamedTuple):
    """Entries and seals are in the order of sealing. The seals are those that hold an entry."""

    entries: list[ProvenEntry]
    seals: list[Seal]


def entries_about(actor: Member, item_ids: Collection[UUID]) -> Proven:
    """Call `seal_now` first. `proofs.sql` says what the actor gets of each item; a hidden one gives nothing."""
    database_pass, inside = current_signer().database_pass, set(map(str, item_ids))
    with reading_as(actor):
        rows = fetch_rows(
            "SELECT * FROM latchkey.sealed_entries_about(%s, %s::uuid[])", [database_pass, list(item_ids)]
        )
    entries, seals = [], []
    for number, of_seal in groupby(rows, lambda row: row[0]):
        found = fetch_row(
            "SELECT * FROM latchkey.seal_with_leaves(%s, %s, %s)", [database_pass, actor.tenant_id, number]
        )
        if not found:
            raise LogAltered
        seal, leaves = Seal.from_json(json.loads(found[0])), found[1]
        tree = Tree(leaves)
        if tree.root.hex() != seal.root:
            raise LogAltered
        seals.append(seal)
        for _, position, kind, row_key, written_at, secret, content, other_items, is_by_other_link in of_seal:
            fields = fields_of(kind, row_key, written_at, content)
            entry = Entry.of(fields, secret).withholding(_to_withhold(fields, inside, other_items, is_by_other_link))
            if leaves[position : position + 1] != [entry.leaf]:
                raise LogAltered
            entries.append(ProvenEntry(entry, number, position, tree.proof(position)))
    return Proven(entries, seals)


def _to_withhold(fields: dict[str, Any], inside: set[str], other_items: list[str], is_by_other_link: bool) -> set[str]:
    # A browser's mark is as good as a cookie, and a place in a list tells of the list.
    names = {"visitor", "data.position"}
    names |= {name for name in fields.keys() - TYPED if any(other in str(fields[name]) for other in other_items)}
    # Even when it is null, or withholding it would show that there is a parent.
    if fields.get("data.parent_id") not in inside:
        names.add("data.parent_id")
    # History's ids count the changes of every organisation.
    if fields["entry"].startswith("access_"):
        names.add("id")
    if is_by_other_link:
        names.add("words")
    return names
