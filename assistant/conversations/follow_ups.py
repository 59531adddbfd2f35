"""A guest's side of a shared conversation. All of it runs as the link."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple, cast
from uuid import UUID

from django.core import signing
from django.db.models import QuerySet

from accounts.principal import HeldLink, Principal, acting_as
from assistant.conversations import answers
from assistant.conversations.services import REMEMBERED, Pending, claim, unanswered
from assistant.conversations.threads import Exchange, for_outsiders, snapshot_of
from assistant.models.conversations import Question, Snapshot
from core.crypto import digest, new_token
from core.db import fetch_value, races_as_conflicts
from core.errors import NotFound
from core.ratelimit import Limit
from entities.models import Link
from sharing.visits import visiting
from sharing.visits.door import Door

MOST_SHOWN = 200
BY_VISITOR = Limit("follow-up", 20, timedelta(hours=1))
# A new visitor id costs nothing, so one address is also kept from using up the link's share.
BY_ADDRESS = Limit("follow-up address", 40, timedelta(hours=1))
BY_LINK = Limit("follow-ups", 200, timedelta(days=1))


@dataclass(frozen=True)
class Visitor:
    """One guest of one link. The id is signed, so that nobody can pick one that is easy to guess."""

    id: str

    @classmethod
    def new(cls, door: Door) -> "Visitor":
        return cls(_signer(door).sign(new_token()))

    @classmethod
    def known_as(cls, door: Door, claimed: str) -> "Visitor | None":
        try:
            _signer(door).unsign(claimed)
        except signing.BadSignature:
            return None
        return cls(claimed)

    @property
    def digest(self) -> str:
        return digest(self.id)


class SharedThread(NamedTuple):
    snapshot: Snapshot
    thread: list[Exchange]
    follow_ups: list[Exchange]


def read(visit: visiting.Visit, visitor: Visitor) -> SharedThread:
    with _as_guest(visit, visitor) as guest:
        return _read(guest, visit.door.link, visitor)


def read_one(visit: visiting.Visit, visitor: Visitor, question_id: UUID) -> Exchange | None:
    with _as_guest(visit, visitor) as guest:
        asked = list(_asked_by(visit.door.link, visitor).filter(id=question_id))
        return next(iter(_with_answers(guest, asked)), None)


def ask(door: Door, visitor: Visitor, content: str) -> Exchange:
    """Call with no transaction open."""
    return prepare(door, visitor, content).wait()


def retry(door: Door, visitor: Visitor, question_id: UUID) -> Exchange:
    """Call with no transaction open."""
    return prepare_retry(door, visitor, question_id).wait()


def prepare(door: Door, visitor: Visitor, content: str) -> Pending:
    link, visit = door.link, visiting.enter(door)
    with races_as_conflicts(), _as_guest(visit, visitor) as guest:
        shared, text = _read(guest, link, visitor), answers.clean_question(content)
        material = _gather(guest, door, visitor, shared, text)
        question = Question.objects.create(
            tenant_id=link.tenant_id, entity_id=link.entity_id, link=link, visitor=visitor.digest, text=text
        )
        claim(question)
    return _pending(door, visitor, question, material)


def prepare_retry(door: Door, visitor: Visitor, question_id: UUID) -> Pending:
    with _as_guest(visiting.enter(door), visitor) as guest:
        question = unanswered(_asked_by(door.link, visitor), question_id)
        material = _gather(guest, door, visitor, _read(guest, door.link, visitor), question.text)
        claim(question)
    return _pending(door, visitor, question, material)


def _gather(guest: Principal, door: Door, visitor: Visitor, shared: SharedThread, text: str) -> answers.Material:
    BY_VISITOR.spend(visitor.digest)
    BY_ADDRESS.spend(f"{door.link.id} {door.client_address}")
    BY_LINK.spend(str(door.link.id))
    earlier = [*shared.thread[-REMEMBERED:], *shared.follow_ups[-REMEMBERED:]]
    return answers.gather(guest, text, _pinned(guest), earlier)


def _pending(door: Door, visitor: Visitor, question: Question, material: answers.Material) -> Pending:
    @contextmanager
    def again() -> Iterator[Principal]:
        with _as_guest(visiting.enter(door.afresh()), visitor) as guest:
            yield guest

    return Pending(question, material, again)


def _read(guest: Principal, link: Link, visitor: Visitor) -> SharedThread:
    snapshot = Snapshot.objects.filter(link=link).first()
    if snapshot is None:
        raise NotFound("This link is not to a conversation.")
    own = list(_asked_by(link, visitor).order_by("-created_at")[:MOST_SHOWN])[::-1]
    return SharedThread(
        snapshot, snapshot_of(link.entity_id, snapshot.taken_at, _pinned(guest)), _with_answers(guest, own)
    )


def _with_answers(guest: Principal, own: list[Question]) -> list[Exchange]:
    shown = {answer.question_id: answer for answer in for_outsiders(own, _pinned(guest))}
    return [Exchange(each, shown.get(each.id), is_withheld=bool(each.answered_at), is_own=True) for each in own]


@contextmanager
def _as_guest(visit: visiting.Visit, visitor: Visitor) -> Iterator[Principal]:
    guest, tell = visiting.with_pins(visit).principal, "SELECT set_config('latchkey.visitor', %s, true)"
    with acting_as(guest):
        fetch_value(tell, [visitor.digest])
        yield guest
        fetch_value(tell, [""])


def _asked_by(link: Link, visitor: Visitor) -> QuerySet[Question]:
    return Question.objects.filter(link=link, visitor=visitor.digest)


def _pinned(guest: Principal) -> frozenset[UUID]:
    return cast(HeldLink, guest.link).pinned


def _signer(door: Door) -> signing.Signer:
    return signing.Signer(salt=f"visitor {door.link.id} {door.proven_email}", sep=".")
