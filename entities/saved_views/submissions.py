"""A view as a form. The record is made as the view's owner, within the owner's own rights."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Unpack
from uuid import UUID

from accounts import audit
from accounts.principal import Member, acting_as, member_with_id, service
from core.errors import Conflict, Forbidden, NotFound, invalid
from core.ratelimit import Limit
from entities.access.rule import Access, can_create
from entities.models import TEAM_VISIBLE, Entity, EntityType, Visibility
from entities.records.conditions import FIELD
from entities.records.content import Content
from entities.records.services import create_record
from entities.saved_views.services import is_form, open_view, payload_of
from entities.saved_views.state import State
from entities.types.selectors import open_type

SUBMISSIONS = Limit("form submission", 100, timedelta(hours=1))


class FormClosed(Conflict):
    message = "This form is not taking answers at the moment. Tell the person who sent it."


def can_submit(actor: Member, access: Access) -> bool:
    """Whoever can read a form may answer it, unless their role is read-only."""
    return is_form(access.item) and actor.has("responses.own.create", access.item.workspace_id)


def questions_of(actor: Member, access: Access) -> EntityType:
    """The form's record type with only the fields among the view's columns, in their order."""
    if not is_form(access.item):
        raise NotFound("This view is not a form.")
    state = State.of_payload(payload_of(access.item))
    with _as_owner(actor, access.item) as owner:
        try:
            entity_type = open_type(owner, state.type)
        except NotFound as error:
            raise FormClosed from error
    by_column = {FIELD + definition["key"]: definition for definition in entity_type.fields}
    fields = [by_column[key] for key in dict.fromkeys(state.columns) if key in by_column]
    return EntityType(slug=entity_type.slug, name=entity_type.name, fields=fields)


@service
def submit(*, actor: Member, view_id: UUID, **content: Unpack[Content]) -> UUID:
    """An answer starts as any new record would, unless the team cannot see the form: then it is private."""
    access = open_view(actor, view_id)
    view, questions = access.item, questions_of(actor, access)
    if not can_submit(actor, access):
        actor.blame_key(lambda wider: can_submit(wider, access))
        raise Forbidden("Your role is read-only, so you cannot answer a form.")
    if unasked := content.get("fields", {}).keys() - questions.fields_by_key.keys():
        raise invalid(f"fields.{min(unasked)}", "This form has no such field.")
    SUBMISSIONS.spend(str(actor.user_id))
    visibility = None if view.visibility in TEAM_VISIBLE else Visibility.PRIVATE
    with _as_owner(actor, view) as owner:
        item = create_record(
            actor=owner, type=questions.slug, visibility=visibility, workspace_id=view.workspace_id, **content
        )
        sender = {
            "userId": actor.user_id,
            "name": actor.user.display_name,
            "email": actor.user.email,
            "viewId": view.id,
        }
        audit.record(owner, "form.submitted", entity_id=item.id, subject=sender)
    return item.id


@contextmanager
def _as_owner(actor: Member, view: Entity) -> Iterator[Member]:
    owner = member_with_id(view.owner_id, actor.tenant_id)
    if owner is None or not can_create(owner, view.workspace_id):
        raise FormClosed
    with acting_as(owner):
        yield owner
