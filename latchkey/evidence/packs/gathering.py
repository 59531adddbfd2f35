"""Collects all that a pack says, as it stood at one instant."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple
from uuid import UUID

from django.utils import timezone

from accounts.models import Role
from accounts.principal import Member, acting_as, member_with_id
from core.db import fetch_value
from core.errors import Invalid
from entities.models import Link
from entities.models.documents import DocumentFile
from latchkey.evidence.packs.contents import AccessNarrowed, Item, require_rights, rights_behind
from latchkey.evidence.packs.periods import History, Period
from latchkey.evidence.sealing.format.entries import ProvenEntry
from latchkey.evidence.sealing.format.seals import Seal
from latchkey.evidence.sealing.proofs import entries_about
from latchkey.evidence.sealing.sealer import hash_files_of, seal_now

# Items to a transaction, and to a report of progress.
STEP = 10
MOST_PERIODS = 500_000


class Sealed(NamedTuple):
    """An entry, with the fields of it that the pack shows."""

    proven: ProvenEntry
    seal: Seal
    values: dict[str, Any]

    @property
    def at(self) -> datetime:
        return datetime.fromisoformat(self.values.get("uploaded_at") or self.values["at"])

    @property
    def place(self) -> str:
        return f"S{self.proven.seal}.{self.proven.position}"

    def part(self, column: str) -> dict[str, Any]:
        prefix = f"{column}."
        return {name.removeprefix(prefix): value for name, value in self.values.items() if name.startswith(prefix)}


class Version(NamedTuple):
    id: UUID
    document_id: UUID
    number: int
    name: str
    size: int
    author_name: str
    created_at: datetime


@dataclass
class Evidence:
    actor: Member
    until: datetime
    items: Sequence[Item]
    periods: dict[UUID, list[Period]]
    versions: list[Version]
    sealed: list[Sealed]
    link_names: dict[str, str]
    role_names: dict[str, str]

    @cached_property
    def by_id(self) -> dict[str, Item]:
        return {str(item.id): item for item in self.items}

    @cached_property
    def seals(self) -> list[Seal]:
        return list(dict.fromkeys(each.seal for each in self.sealed))

    @cached_property
    def digests(self) -> dict[UUID, Sealed]:
        """By version. A file that was missing from the store has none."""
        return {UUID(each.values["id"]): each for each in self.of_kind("file")}

    def of_kind(self, *kinds: str) -> list[Sealed]:
        return sorted((each for each in self.sealed if each.values["entry"] in kinds), key=lambda each: each.at)


def gather(actor: Member, items: Sequence[Item], on_progress: Callable[[int], object] = lambda done: None) -> Evidence:
    """Call it outside a transaction, since it seals what is pending."""
    until = max(timezone.now(), fetch_value("SELECT clock_timestamp()"))
    periods: dict[UUID, list[Period]] = {}
    history, oldest_first = History(until), sorted(items, key=lambda item: item.created_at)
    for start in range(0, len(items), STEP):
        ids = [item.id for item in oldest_first[start : start + STEP]]
        hash_files_of(actor.tenant_id, ids)
        with acting_as(actor):
            periods |= {item_id: history.periods_of(item_id) for item_id in ids}
        if sum(map(len, periods.values())) > MOST_PERIODS:
            raise Invalid(
                f"A pack lists {MOST_PERIODS:,} periods of access at most. Make one for each folder in this one."
            )
        on_progress(len(periods))
    seal_now(actor.tenant_id)
    with acting_as(actor):
        files = DocumentFile.objects.filter(document_id__in=periods, created_at__lte=until).order_by("number")
        # A link for members is named after its address, which is all that it takes to open it.
        links = Link.objects.filter(entity_id__in=periods, is_for_members=False, is_public=False)
        evidence = Evidence(
            actor,
            until,
            items,
            periods,
            versions=[Version(*row) for row in files.values_list(*Version._fields)],
            sealed=[each for each in _sealed(actor, list(periods)) if each.at <= until],
            link_names={str(key): name for key, name in links.values_list("id", "name")},
            role_names=dict(Role.objects.values_list("slug", "name")),
        )
    # An item that was hidden meanwhile gave no rows, which would read as "nobody".
    require_rights(afresh(actor), rights_behind(items, with_files=False))
    return evidence


def afresh(actor: Member) -> Member:
    """With the role and places that they have now, and a key's scopes as before."""
    member = member_with_id(actor.user_id, actor.tenant_id)
    if member is None:
        raise AccessNarrowed
    return member if actor.limit is None else member.within(actor.limit)


def _sealed(actor: Member, item_ids: list[UUID]) -> list[Sealed]:
    proven = entries_about(actor, item_ids)
    seals = {seal.number: seal for seal in proven.seals}
    return [Sealed(each, seals[each.seal], each.entry.values) for each in proven.entries]
