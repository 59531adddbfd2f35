"""Asking in a conversation. The question commits first, so that it outlives whatever happens to the answer."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import Truncator

from accounts import audit
from accounts.models import Workspace
from accounts.principal import Member, Principal, acting_as, service
from accounts.workspaces.selectors import visible_workspaces
from assistant.connections.chat import ProviderFailed
from assistant.conversations import answers
from assistant.conversations.threads import CHAT, Exchange, open_conversation, own_questions, thread_of
from assistant.models.conversations import Answer, Question
from core.db import races_as_conflicts
from core.errors import Conflict, NotFound
from entities.access.rule import Access
from entities.access.selectors import lock_item
from entities.kinds import CONVERSATION
from entities.models import Entity, Visibility
from entities.records.services import create_entity
from entities.types.selectors import built_in_type

MOST_QUESTIONS = 200
REMEMBERED = 8
# Refusals that are noted on the question, where a page shows them beside a retry.
SHOWN_IN_THREAD = (ProviderFailed, answers.SourcesChanged)


class AlreadyAnswered(Conflict):
    message = "This question has been answered already. Reload to see the answer."


def workspaces_to_ask(actor: Member) -> list[Workspace]:
    return [workspace for workspace in visible_workspaces(actor) if actor.has(CHAT, workspace.id)]


places_to_ask = workspaces_to_ask  # its name in release 0.1.0


def can_ask(actor: Member, access: Access) -> bool:
    workspace_id = access.item.workspace_id
    return workspace_id is not None and access.can("update") and actor.has(CHAT, workspace_id)


@service
def create_conversation(*, actor: Member, title: str, workspace_id: UUID) -> Entity:
    actor.require(CHAT, workspace_id)
    return create_entity(
        actor=actor,
        entity_type=built_in_type(actor, CONVERSATION),
        visibility=Visibility.PRIVATE,
        workspace_id=workspace_id,
        title=title,
    )


@service
def start_with_question(*, actor: Member, workspace_id: UUID, content: str) -> Question:
    """A new conversation, named after its first question. That is still to be answered."""
    line = " ".join(answers.clean_question(content).split())
    item = create_conversation(actor=actor, title=Truncator(line).chars(80), workspace_id=workspace_id)
    return add_question(actor=actor, item_id=item.id, content=content)


def ask(*, actor: Member, item_id: UUID, content: str) -> Exchange:
    """Call with no transaction open."""
    question = add_question(actor=actor, item_id=item_id, content=content)
    return answer(actor=actor, item_id=item_id, question_id=question.id)


def retry(*, actor: Member, item_id: UUID, question_id: UUID) -> Exchange:
    """Call with no transaction open."""
    answers.QUESTIONS_BY_MEMBER.spend(str(actor.user_id))
    return answer(actor=actor, item_id=item_id, question_id=question_id)


@service
def add_question(*, actor: Member, item_id: UUID, content: str) -> Question:
    _lock_for_asking(actor, item_id)
    text = answers.clean_question(content)
    if own_questions(item_id).count() >= MOST_QUESTIONS:
        raise Conflict(f"A conversation holds {MOST_QUESTIONS} questions. Start a new one.")
    answers.QUESTIONS_BY_MEMBER.spend(str(actor.user_id))
    question = Question.objects.create(tenant_id=actor.tenant_id, entity_id=item_id, author_id=actor.user_id, text=text)
    Entity.objects.filter(id=item_id).update(updated_at=question.created_at)
    audit.record(actor, "conversation.asked", entity_id=item_id, subject={"questionId": question.id})
    return question


def answer(*, actor: Member, item_id: UUID, question_id: UUID) -> Exchange:
    """Answers the actor's own stored question. Call with no transaction open."""
    with acting_as(actor):
        access, workspace_id = _lock_for_asking(actor, item_id)
        question = unanswered(own_questions(item_id).filter(author_id=actor.user_id), question_id)
        earlier = [each for each in thread_of(actor, access) if each.question.created_at < question.created_at]
        material = answers.gather(actor, question.text, answers.sources_in(workspace_id), earlier[-REMEMBERED:])

    @contextmanager
    def again() -> Iterator[Principal]:
        later = answers.after_waiting(actor)
        with acting_as(later):
            _lock_for_asking(later, item_id)
            yield later

    return settle(question, material, again)


def unanswered(questions: QuerySet[Question], question_id: UUID) -> Question:
    question = questions.filter(id=question_id).first()
    if question is None:
        raise NotFound
    if question.answered_at:
        raise AlreadyAnswered
    return question


def settle(
    question: Question, material: answers.Material, again: Callable[[], AbstractContextManager[Principal]]
) -> Exchange:
    """Composes the answer and stores it, or why there is none. `again` checks afresh that the asker may ask."""
    waiting = Question.objects.filter(id=question.id, answered_at=None)
    try:
        material = answers.widened(material, again)
        composed = answers.compose(material)
        with races_as_conflicts(), again() as asker:
            answers.require_sources(asker, material)
            question.answered_at = now = timezone.now()
            if not waiting.update(answered_at=now, failure=""):
                raise AlreadyAnswered
            stored = Answer.objects.create(
                tenant_id=question.tenant_id,
                question=question,
                created_at=now,
                is_internal=material.is_internal,
                quotes_raw_text=material.quotes_raw_text,
                **asdict(composed),
            )
    except SHOWN_IN_THREAD as problem:
        with again():
            waiting.update(failure=problem.message)
        raise
    return Exchange(question, stored, is_own=True)


def _lock_for_asking(actor: Member, item_id: UUID) -> tuple[Access, UUID]:
    """Sharing takes the same lock, so each message falls wholly before or after a snapshot."""
    open_conversation(actor, item_id)
    access = lock_item(actor, item_id, "update")
    workspace_id = access.item.workspace_id
    actor.require(CHAT, workspace_id)
    if workspace_id is None:
        raise Conflict("This conversation is in no workspace, so there is nothing to ask about. Move it into one.")
    return access, workspace_id
