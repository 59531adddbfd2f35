"""Who a change would let in or shut out: found by making it, asking the rule, and taking it back."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from uuid import UUID

from django.db import transaction
from django.template.defaultfilters import pluralize

from accounts import people
from accounts.models import Membership
from accounts.principal import Member, acting_as
from core.db import fetch_rows
from entities.access.rule import Access


class Forecast(NamedTuple):
    gain: list[Membership]
    lose: list[Membership]
    # Of live links that reach it, those of other items that pin it included.
    links_gained: int = 0
    links_lost: int = 0
    # They could read it, and can now edit it.
    raised: Sequence[Membership] = ()
    # Addresses that were invited to something above it, and will reach it once they accept.
    invited: Sequence[str] = ()
    # What else widens, in sentences.
    further: Sequence[str] = ()

    @property
    def changes_something(self) -> bool:
        return any(self)

    @property
    def widenings(self) -> list[str]:
        return [
            *(f"{each.user} ({each.role}) will be able to read it." for each in self.gain),
            *(f"{each.user} will be able to edit it." for each in self.raised),
            *(f"{address}, who is invited, will be able to read it." for address in self.invited),
            *[f"{self.links_gained} more link{pluralize(self.links_gained)} will show it."] * bool(self.links_gained),
            *self.further,
        ]

    @property
    def narrowings(self) -> list[str]:
        return [
            *(f"{each.user} ({each.role}) will lose it." for each in self.lose),
            *[f"{self.links_lost} link{pluralize(self.links_lost)} will stop showing it."] * bool(self.links_lost),
        ]


class Reach(NamedTuple):
    """Who reaches an item at one moment."""

    readers: set[UUID]
    editors: set[UUID]
    links: set[str]
    invited: set[str]
    sharers: set[UUID]
    dormant_links: set[UUID]

    @classmethod
    def of(cls, item_id: UUID) -> "Reach":
        return cls(
            reader_ids(item_id),
            _found("SELECT latchkey.editor_ids(%s)", item_id),
            _found("SELECT link ->> 'id' FROM latchkey.links_to(%s) link", item_id),
            _found("SELECT email FROM latchkey.inherited_access(%s) WHERE kind = 'pending'", item_id),
            _found("SELECT latchkey.sharer_ids(%s)", item_id),
            _found("SELECT latchkey.dormant_links_above(%s)", item_id),
        )

    def since(self, before: "Reach", actor: Member, further: Sequence[str] = ()) -> Forecast:
        sharers, dormant = self.sharers - before.sharers, len(self.dormant_links - before.dormant_links)
        raised = (self.editors - before.editors) & before.readers
        affected = people.members(actor).filter(user_id__in=(before.readers ^ self.readers) | raised | sharers)
        ordered = list(affected.order_by("role__rank", "user__display_name"))
        return Forecast(
            [each for each in ordered if each.user_id not in before.readers],
            [each for each in ordered if each.user_id not in self.readers],
            len(self.links - before.links),
            len(before.links - self.links),
            [each for each in ordered if each.user_id in raised and "entities.own.update" in each.role.permissions],
            sorted(self.invited - before.invited),
            [
                *(f"{each.user} will be able to share it." for each in ordered if each.user_id in sharers),
                *[f"{dormant} link{pluralize(dormant)} would show it on being resumed."] * bool(dormant),
                *further,
            ],
        )


def reader_ids(item_id: UUID) -> set[UUID]:
    return _found("SELECT latchkey.reader_ids(%s)", item_id)


def _found(statement: str, item_id: UUID) -> set[Any]:
    return {value for (value,) in fetch_rows(statement, [item_id])}


def forecast(actor: Member, access: Access, change: Callable[[], object]) -> Forecast:
    """Raises whatever the change itself would."""
    access.require("share")
    with acting_as(actor):
        before = Reach.of(access.item.id)
        with transaction.atomic():
            change()
            after = Reach.of(access.item.id)
            transaction.set_rollback(True)
        return after.since(before, actor)
