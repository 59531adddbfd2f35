from contextlib import nullcontext
from typing import Any, Unpack
from uuid import UUID

from django.utils import timezone

from accounts import audit
from accounts.brand.letterhead import letterhead_of
from accounts.principal import Actor, Member, service
from accounts.workspaces.selectors import get_workspace
from core import mail
from core.db import fetch_rows, fetch_value
from core.errors import Conflict, Forbidden, NotFound, invalid
from entities.access.rule import Access, require_can_create
from entities.access.selectors import lock_item
from entities.folders.notices import tell_owners, tell_taken_out
from entities.folders.parents import starting_place, tree_refusals
from entities.models import Entity, EntityType, Visibility
from entities.records.content import Content, apply_content
from entities.records.slugs import save_with_new_slug, slug_words
from entities.records.starting import starting_values
from entities.types.selectors import open_type


class StaleVersion(Conflict):
    code = "stale_version"
    message = "Someone else saved this item after you opened it. Read it again, then make your change."


class NameLocked(Forbidden):
    code = "name_locked"
    message = "An owner has locked this name, so only an owner can change it."


@service
def create_record(*, actor: Member, type: str, **details: Any) -> Entity:
    if not details.get("parent_id"):
        require_can_create(actor, details.get("workspace_id"))
    try:
        entity_type = open_type(actor, type)
    except NotFound as error:
        raise invalid("type", "There is no such record type.") from error
    item = create_entity(actor=actor, entity_type=entity_type, **details)
    if actor.user.is_agent and item.visibility == Visibility.PRIVATE:
        raise invalid("visibility", "It would be private, and nobody could read an agent\u2019s private record.")
    return item


@service
def create_entity(
    *,
    actor: Member,
    entity_type: EntityType,
    visibility: str | None = None,
    workspace_id: UUID | None = None,
    parent_id: UUID | None = None,
    inherits: bool | None = None,
    held_back: bool = False,
    **content: Unpack[Content],
) -> Entity:
    """An item of any type. Documents, views and conversations add their own part to it."""
    place: dict[str, Any] = {"workspace_id": workspace_id, "visibility": visibility}
    if parent_id:
        place = starting_place(actor, entity_type, parent_id, inherits=inherits, held_back=held_back, **place)
    require_can_create(actor, place["workspace_id"])
    if workspace_id:
        get_workspace(actor, workspace_id)
    item = Entity(**place | starting_values(actor, entity_type, place["workspace_id"], place["visibility"]))
    apply_content(item, {"title": "", **content})
    with tree_refusals() if parent_id else nullcontext():
        save_with_new_slug(item)
    audit.record(actor, "item.created", entity_id=item.id, after={"visibility": item.visibility})
    return item


@service
def update_record(*, actor: Actor, item_id: UUID, version: int | None = None, **content: Unpack[Content]) -> Entity:
    access = lock_item(actor, item_id, "update")
    item = access.item
    require_fresh(item, version)
    old_title = item.title
    if changed := apply_content(item, content):
        save_edit(actor, access, old_title, {"changed": changed})
    return item


def require_fresh(item: Entity, version: int | None) -> None:
    if version is not None and not item.content_version <= version <= item.version:
        raise StaleVersion


def save_edit(actor: Actor, access: Access, old_title: str, edit: audit.Details) -> None:
    """For a service that has locked the item. `edit` is what the log says, and its `changed` names what to save."""
    item = access.item
    if "title" in edit["changed"] and not access.can_rename:
        access.blame_key("manage")
        raise NameLocked
    item.version = item.content_version = item.version + 1
    item.updated_at = timezone.now()
    columns = [*edit["changed"], "version", "content_version", "updated_at"]
    if slug_words(item.title) == slug_words(old_title):
        item.save(update_fields=columns)
    else:
        save_with_new_slug(item, columns)
    audit.record(actor, "item.updated", entity_id=item.id, after=edit)


@service
def delete_record(*, actor: Member, item_id: UUID) -> None:
    """Into its primary owner's trash. Its links end for good; see `trash.sql`."""
    item = lock_item(actor, item_id, "delete").item
    if item.held_types is not None:
        _trash_contents(actor, item)
    audit.record(actor, "item.deleted", entity_id=item.id, before={"visibility": item.visibility})
    owner_email = fetch_value("SELECT latchkey.trash_item(%s)", [item.id])
    if item.owner_id != actor.user_id:
        what = f"{actor.user} ({actor.user.email}) deleted “{item.title}”. You can restore it for 30 days."
        button = mail.Button("Open your trash", f"/trash?tenant={actor.tenant.slug}")
        mail.send(
            owner_email, f"“{item.title}” is in your trash", [what], button, letterhead=letterhead_of(actor.tenant_id)
        )


def _trash_contents(actor: Member, item: Entity) -> None:
    rows = fetch_rows("SELECT * FROM latchkey.trash_contents(%s)", [item.id])
    holder = "a folder" if item.kind.is_room else "a record"
    tell_taken_out(
        actor, [(address, title) for address, title, is_trashed in rows if not is_trashed], f"deleted {holder}"
    )
    what = f"deleted {holder}, and with it these items of yours. You can restore them for 30 days:"
    button = mail.Button("Open your trash", f"/trash?tenant={actor.tenant.slug}")
    trashed = [(address, title) for address, title, is_trashed in rows if is_trashed]
    tell_owners(actor, trashed, "Items of yours are in your trash", what, button)
