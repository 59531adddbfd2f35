"""A saved view is an item whose one field is its payload. It holds no rows, so sharing it shares none."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import QueryDict

from accounts import audit
from accounts.members.services import MANAGE_MEMBERS
from accounts.principal import Actor, Member, Principal, service
from core.errors import Forbidden, Invalid, invalid
from core.paging import LARGEST_SIZE, Window
from core.text import check_json, clean_line
from entities.access.listing import newest_visible
from entities.access.rule import RULES, Access
from entities.access.selection import Selection
from entities.access.selectors import lock_item, open_item
from entities.kinds import VIEW
from entities.models import Entity, Visibility
from entities.records.content import MOST_TITLE, Content, as_text
from entities.records.filters import selection_of
from entities.records.services import create_entity, update_record
from entities.saved_views.rows import readable_rows
from entities.saved_views.state import State
from entities.types.selectors import built_in_type

CREATE_VIEWS = "views.own.create"
MOST_PAYLOAD = 20_000


def payload_of(item: Entity) -> dict[str, Any]:
    return dict(item.fields.get("payload", {}))


def is_form(item: Entity) -> bool:
    return payload_of(item).get("form") is True


def can_invite_to(actor: Member, access: Access) -> bool:
    """An admin invites a guest to a view that they may share, or to any form that they can open."""
    as_admin = is_form(access.item) and actor.has(RULES["share"].own)
    return actor.has(MANAGE_MEMBERS) and (access.can("share") or as_admin)


def state_of(principal: Principal, item: Entity) -> State:
    state = State.of_payload(payload_of(item))
    try:
        selection_of(principal, state.filters)
    except Invalid:
        state.is_understood = False
    return state


def payload_with(item: Entity, query: str) -> dict[str, Any]:
    """Its payload with the filters, order and columns that a list's query string sets."""
    payload = payload_of(item)
    return payload | State.of_query(QueryDict(query), State.of_payload(payload).type).as_payload()


def rows_of_view(principal: Principal, item: Entity) -> QuerySet[Entity]:
    return readable_rows(principal, state_of(principal, item))


def open_view(principal: Principal, view_id: UUID, action: str = "read") -> Access:
    return open_item(principal, view_id, action, of_type=VIEW)


def every_view() -> Selection:
    return Selection(type=VIEW)


def all_views(principal: Principal) -> list[Access]:
    """For a menu: the most recently changed, by name."""
    views = newest_visible(principal, every_view(), Window(LARGEST_SIZE)).rows
    return sorted(views, key=lambda access: access.item.title.casefold())


@service
def create_view(
    *,
    actor: Member,
    name: str,
    payload: dict[str, Any],
    description: str | None = None,
    workspace_id: UUID | None = None,
) -> Entity:
    actor.require(CREATE_VIEWS, workspace_id)
    return create_entity(
        actor=actor,
        entity_type=built_in_type(actor, VIEW),
        visibility=Visibility.PRIVATE,
        workspace_id=workspace_id,
        **_content(name, description, payload),
    )


@service
def update_view(
    *,
    actor: Actor,
    view_id: UUID,
    name: str | None = None,
    name_locked: bool | None = None,
    description: str | None = None,
    payload: dict[str, Any] | None = None,
    version: int | None = None,
) -> Entity:
    open_view(actor, view_id, "update")
    access = lock_item(actor, view_id, "update")
    before = payload_of(access.item)
    # A form makes records in its owner's name, so only an owner says that it does, and with what.
    changed = {key for key in ("form", "type", "columns") if payload and payload.get(key) != before.get(key)}
    opens_a_form = payload and payload.get("form") is True and changed
    if opens_a_form and not access.can("manage"):
        access.blame_key("manage")
        raise Forbidden("Only an owner of the view can make it a form, or change a form's type or columns.")
    if name_locked not in (None, access.item.name_locked):
        _switch_name_lock(actor, access)
    return update_record(actor=actor, item_id=view_id, version=version, **_content(name, description, payload))


def _switch_name_lock(actor: Actor, access: Access) -> None:
    access.require("manage")
    item = access.item
    item.name_locked = not item.name_locked
    item.save(update_fields=["name_locked"])
    audit.record(actor, "name.locked" if item.name_locked else "name.unlocked", entity_id=item.id)


def _content(name: str | None, description: str | None, payload: dict[str, Any] | None) -> Content:
    content: Content = {} if description is None else {"description": description}
    if name is not None:
        content["title"] = clean_line("name", name, most=MOST_TITLE)
    if payload is not None:
        check_json(payload, ("payload",))
        if len(as_text(payload)) > MOST_PAYLOAD:
            raise invalid("payload", f"Must be at most {MOST_PAYLOAD:,} characters as JSON.")
        content["fields"] = {"payload": payload}
    return content
