"""Who reads which questions and answers. `conversations.sql` states it again for the database."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import QueryDict

from accounts.principal import Member, Principal, acting_as
from assistant.models.conversations import Answer, Question
from core.db import fetch_value
from core.paging import Page, Window
from entities.access.listing import newest_visible
from entities.access.loading import DisplayName
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.kinds import CONVERSATION
from entities.models import Entity
from entities.records.filters import selection_of

CHAT = "chats.own.create"


@dataclass(frozen=True)
class Exchange:
    """A question and its answer, as one reader gets them."""

    question: Question
    answer: Answer | None
    is_withheld: bool = False
    is_own: bool = False
    asked_by: str = ""

    @property
    def status(self) -> str:
        return "answered" if self.answer else "withheld" if self.is_withheld else "unanswered"

    @property
    def citations(self) -> list[dict[str, Any]]:
        # Release 0.1.0 stored no page.
        return [{"page": None, **each} for each in self.answer.citations] if self.answer else []

    @property
    def can_retry(self) -> bool:
        return self.is_own and self.question.answered_at is None

    @property
    def is_under_way(self) -> bool:
        return self.can_retry and self.question.is_being_answered

    @property
    def failure(self) -> str:
        return self.question.failure if self.can_retry else ""


def open_conversation(actor: Member, item_id: UUID) -> Access:
    return open_item(actor, item_id, of_type=CONVERSATION)


def newest_conversations(actor: Member, query: QueryDict, window: Window) -> Page[Access]:
    return newest_visible(actor, selection_of(actor, query).of_type(CONVERSATION), window)


def readable_among(principal: Principal, item_ids: Collection[UUID]) -> set[UUID]:
    return set(Entity.objects.visible_to(principal).filter(id__in=item_ids).values_list("id", flat=True))


def own_questions(item_id: UUID) -> QuerySet[Question]:
    """The conversation's own thread, without guests' follow-ups."""
    return Question.objects.filter(entity_id=item_id, link=None).order_by("created_at")


def thread_of(actor: Member, access: Access) -> list[Exchange]:
    access.require("read")
    return _for_member(actor, list(_named(own_questions(access.item.id))))


def exchange_of(actor: Member, access: Access, question_id: UUID) -> Exchange | None:
    access.require("read")
    return next(iter(_for_member(actor, list(_named(own_questions(access.item.id).filter(id=question_id))))), None)


def thread_for_both(actor: Member, access: Access, onlooker: Member) -> list[Exchange]:
    """As `actor` gets it, less the answers that `onlooker` may not read."""
    thread = thread_of(actor, access)
    with acting_as(onlooker):
        answers = {each.answer for each in thread_of(onlooker, open_item(onlooker, access.item.id))}
    return [each if each.answer in answers else replace(each, answer=None) for each in thread]


def newest_exchanges(actor: Member, access: Access, window: Window, *, guests_only: bool = False) -> Page[Exchange]:
    """Guests' follow-ups are for the conversation's owners alone."""
    access.require("read")
    questions = Question.objects.filter(entity=access.item) if access.can("manage") else own_questions(access.item.id)
    page = window.page(_named(questions.exclude(link=None) if guests_only else questions), "created_at")
    return Page(_for_member(actor, page.rows), page.next_cursor)


def snapshot_of(item_id: UUID, taken_at: datetime, pinned: Collection[UUID]) -> list[Exchange]:
    """The thread as a link shows it, given the items that the link reaches."""
    questions = list(own_questions(item_id).filter(created_at__lte=taken_at))
    answers = {
        answer.question_id: answer for answer in for_outsiders(questions, pinned) if answer.created_at <= taken_at
    }
    return [
        Exchange(each, answers.get(each.id), is_withheld=bool(each.answered_at and each.answered_at <= taken_at))
        for each in questions
    ]


def for_outsiders(questions: Sequence[Question], pinned: Collection[UUID]) -> list[Answer]:
    answers = Answer.objects.filter(question__in=questions, is_internal=False)
    return [answer for answer in answers if set(answer.drew_on).issubset(pinned) and not _may_betray(answer)]


def _may_betray(answer: Answer) -> bool:
    return answer.quotes_raw_text and fetch_value("SELECT latchkey.may_conceal_text(%s)", [answer.drew_on])


def _named(questions: QuerySet[Question]) -> QuerySet[Question]:
    return questions.annotate(author_name=DisplayName("author_id")).select_related("link")


def _for_member(actor: Member, questions: Sequence[Question]) -> list[Exchange]:
    answers = list(Answer.objects.filter(question__in=questions))
    if actor.role.is_outsider:
        answers = [answer for answer in answers if not _may_betray(answer)]
    readable = readable_among(actor, {item_id for answer in answers for item_id in answer.drew_on})
    shown = {answer.question_id: answer for answer in answers if readable.issuperset(answer.drew_on)}
    return [
        Exchange(
            each,
            shown.get(each.id),
            is_withheld=each.answered_at is not None,
            is_own=each.author_id == actor.user_id,
            asked_by=_asker(actor, each),
        )
        for each in questions
    ]


def _asker(actor: Member, question: Question) -> str:
    if question.link:
        return f"Guest {question.visitor[:6]}, through “{question.link.name}”"
    # A guest must not learn who else has access.
    name: str | None = getattr(question, "author_name", None)
    return name if name and actor.has("members.team.read") else ""
