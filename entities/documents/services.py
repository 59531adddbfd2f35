from typing import Any
from uuid import UUID

from django.core.files import File
from django.utils import timezone

from accounts import audit
from accounts.principal import Member, Principal, service
from core.db import fetch_value
from core.errors import Conflict, Forbidden
from entities.access.rule import can_create
from entities.access.selectors import lock_item
from entities.documents import formats, reading, results
from entities.documents.reader import Reading
from entities.documents.receiving import Received, receive
from entities.documents.selectors import file_of, has_clean_downloads
from entities.kinds import DOCUMENT
from entities.models import Entity
from entities.models.documents import WITH_PAGES, CleanDownloads, DocumentFile, PreviewStatus, TextStatus
from entities.records.services import create_entity
from entities.types.selectors import built_in_type


def can_upload(principal: Principal, workspace_id: UUID | None) -> bool:
    return can_create(principal, workspace_id) and principal.has("documents.own.create", workspace_id)


def require_can_upload(principal: Principal, workspace_id: UUID | None) -> None:
    if not can_upload(principal, workspace_id):
        principal.blame_key(lambda wider: can_upload(wider, workspace_id))
        raise Forbidden("Your role does not allow uploading documents here.")


@service
def upload_document(
    *,
    actor: Member,
    file: File,
    title: str = "",
    visibility: str | None = None,
    workspace_id: UUID | None = None,
    sender: str = "",
    **place: Any,
) -> Entity:
    """`place` is a parent_id, with inherits and held_back. `sender` is a link's visitor, if it came from one."""
    if not place.get("parent_id"):
        require_can_upload(actor, workspace_id)
    item = create_entity(
        actor=actor,
        entity_type=built_in_type(actor, DOCUMENT),
        title=title.strip() or formats.stem_of(file.name or ""),
        visibility=visibility,
        workspace_id=workspace_id,
        **place,
    )
    attach_file(actor=actor, item_id=item.id, file=file, sender=sender)
    return item


@service
def attach_file(*, actor: Member, item_id: UUID, file: File, sender: str = "") -> None:
    """Gives an item its first file."""
    item = lock_item(actor, item_id, "update").item
    require_can_upload(actor, item.workspace_id)
    _keep(actor, item, receive(file), number=1, sender=sender)


@service
def add_version(*, actor: Member, item_id: UUID, file: File) -> DocumentFile:
    """Every reader and link gets it from now on."""
    access = lock_item(actor, item_id, "update")
    return _replace(actor, access.item, file_of(access), receive(file), {})


@service
def restore_version(*, actor: Member, item_id: UUID, number: int) -> DocumentFile:
    """As a new version, so that nothing is lost."""
    access = lock_item(actor, item_id, "update")
    newest, earlier = file_of(access), file_of(access, number)
    if earlier == newest:
        raise Conflict("This is the newest version already.")
    again = Received(*(getattr(earlier, name) for name in Received._fields))
    return _replace(actor, access.item, newest, again, {"restored": number})


@service
def set_clean_downloads(*, actor: Member, item_id: UUID, is_on: bool) -> None:
    """Turning it off hands outsiders more, and so takes an owner."""
    access = lock_item(actor, item_id, "share" if is_on else "manage")
    if is_on == has_clean_downloads(access):
        return
    if not is_on:
        if not fetch_value("SELECT latchkey.can_hand_over_file(%s)", [item_id]):
            raise Forbidden(
                "Sharing outside is restricted here, so outsiders keep the clean PDF. End their access first."
            )
        CleanDownloads.objects.filter(entity_id=item_id).delete()
    elif file_of(access).kind in WITH_PAGES:
        CleanDownloads.objects.create(tenant_id=actor.tenant_id, entity_id=item_id)
    else:
        raise Conflict("This kind of file has no pages to make a PDF of.")
    before, after = {"cleanDownloads": not is_on}, {"cleanDownloads": is_on}
    audit.record(actor, "downloads.changed", entity_id=item_id, before=before, after=after)


@service
def read_again(*, actor: Member, item_id: UUID) -> None:
    file = file_of(lock_item(actor, item_id, "update"))
    if not file.can_be_read_again:
        raise Conflict("The text of this file has been read, or is being read now.")
    file.status, file.message, file.queued_at = TextStatus.READING, "", timezone.now()
    if file.preview_status == PreviewStatus.FAILED:
        file.preview_status, file.preview_message = PreviewStatus.WORKING, ""
    file.save(update_fields=["status", "message", "queued_at", "preview_status", "preview_message"])
    results.forget_pages(file.id)
    reading.queue("prepare_file", file.id, reading.FIRST_PAGE)


@service
def keep_reading(*, actor: Member, item_id: UUID, reading: Reading) -> None:
    """For text that the caller has read by other means."""
    results.keep_text(file_of(lock_item(actor, item_id, "update")).id, reading)


def _replace(actor: Member, item: Entity, newest: DocumentFile, received: Received, how: audit.Details) -> DocumentFile:
    DocumentFile.objects.filter(id=newest.id).update(entity=None)
    item.updated_at = timezone.now()
    item.save(update_fields=["updated_at"])
    audit.record(actor, "version.added", entity_id=item.id, after={"number": newest.number + 1, **how})
    return _keep(actor, item, received, newest.number + 1)


def _keep(actor: Member, item: Entity, received: Received, number: int, sender: str = "") -> DocumentFile:
    file = DocumentFile.objects.create(
        tenant_id=item.tenant_id,
        document=item,
        entity=item,
        number=number,
        author_name=sender[:100] or actor.user.display_name,
        preview_status=PreviewStatus.WORKING if received.kind in WITH_PAGES else PreviewStatus.NONE,
        **received._asdict(),
    )
    reading.queue("prepare_file", file.id, reading.FIRST_PAGE)
    return file
