"""Responding, which never changes the record, and promoting, which does."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from accounts import audit
from accounts.principal import Member, service
from core.db import lock_until_commit
from core.errors import invalid
from core.text import clean_text
from entities.access.selectors import open_item
from entities.comments.authors import signed_by
from entities.criteria.scoring import score_of
from entities.criteria.selectors import HeldResponse, open_response, own_latest
from entities.criteria.sets import SetChanged, sets_to_answer
from entities.models import Entity
from entities.models.criteria import CriteriaResponse
from entities.records.content import Content
from entities.records.services import update_record
from entities.types.fields import Field, Kind

MOST_NOTE = 10_000
# The kinds of field that can hold a rating, and how each stores it.
RATING_AS: dict[str, type] = {Kind.NUMBER: int, Kind.TEXT: str, Kind.LONG_TEXT: str}


@service
def submit_response(
    *,
    actor: Member,
    item_id: UUID,
    set_id: UUID,
    values: Mapping[str, Any],
    note: str = "",
    set_version: int | None = None,
) -> HeldResponse:
    access = open_item(actor, item_id, "respond")
    answered = next((each for each in sets_to_answer(access) if each.id == set_id), None)
    if answered is None:
        raise invalid("setId", "No such criteria set applies to this item.")
    if set_version not in (None, answered.version):
        raise SetChanged
    # A commenter cannot lock the item's row, and two submissions must not take the same number.
    lock_until_commit(f"respond {actor.user_id} {item_id}")
    previous = own_latest(actor, access, set_id)
    row = CriteriaResponse.objects.create(
        **signed_by(actor),
        entity_id=item_id,
        set_id=set_id,
        set_name=answered.name,
        criteria=answered.criteria,
        version=previous.version + 1 if previous else 1,
        score=score_of(answered.criteria, values),
        values=dict(values),
        note=clean_text("note", note.replace("\r\n", "\n"), most=MOST_NOTE),
    )
    audit.record(actor, "response.submitted", entity_id=item_id, subject=_subject(row))
    return HeldResponse.by(actor, row)


@service
def promote_response(
    *,
    actor: Member,
    item_id: UUID,
    response_id: UUID,
    criterion: str = "",
    field: str = "",
    version: int | None = None,
) -> Entity:
    """Copies one rating, or with no `criterion` the score, into a field, or with no `field` the record's score."""
    access = open_item(actor, item_id, "update")
    row = open_response(actor, access, response_id).row
    if criterion and criterion not in row.values:
        raise invalid("criterion", "This response has no such criterion.")
    value = row.values[criterion] if criterion else row.score
    target = fields_for_ratings(access.item).get(field)
    if target:
        content = Content(fields={field: RATING_AS[target.kind](value)})
    elif field or criterion:
        raise invalid("field", "Choose a number or text field of this record's type.")
    else:
        content = Content(score=value)
    item = update_record(actor=actor, item_id=item_id, version=version, **content)
    audit.record(actor, "response.promoted", entity_id=item_id, subject=_subject(row), after={"field": field or None})
    return item


def fields_for_ratings(item: Entity) -> dict[str, Field]:
    return {key: field for key, field in item.type.fields_by_key.items() if field.kind in RATING_AS}


def _subject(row: CriteriaResponse) -> audit.Details:
    return {"responseId": row.id, "setId": row.set_id, "name": row.author_name, "version": row.version}
