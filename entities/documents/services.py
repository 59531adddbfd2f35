from uuid import UUID

from django.conf import settings
from django.core.files import File
from django.utils import timezone
from procrastinate.contrib.django import app

from accounts.principal import Member, Principal, service
from core.errors import Conflict, Forbidden, TooLarge
from entities.access.rule import can_create
from entities.access.selectors import lock_item
from entities.documents import formats, store
from entities.documents.reader import Reading
from entities.documents.selectors import file_of
from entities.kinds import DOCUMENT
from entities.models import Entity
from entities.models.documents import DocumentFile, DocumentPassage, TextStatus
from entities.records.services import create_entity
from entities.search.cutting import cut_into_passages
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
) -> Entity:
    require_can_upload(actor, workspace_id)
    item = create_entity(
        actor=actor,
        entity_type=built_in_type(actor, DOCUMENT),
        title=title.strip() or formats.stem_of(file.name or ""),
        visibility=visibility,
        workspace_id=workspace_id,
    )
    attach_file(actor=actor, item_id=item.id, file=file)
    return item


@service
def attach_file(*, actor: Member, item_id: UUID, file: File) -> None:
    item = lock_item(actor, item_id, "update").item
    require_can_upload(actor, item.workspace_id)
    if file.size > settings.UPLOAD_MAX_SIZE:
        most = settings.UPLOAD_MAX_SIZE // 2**20
        raise TooLarge(fields={"file": [f"The file is larger than the limit of {most} MB."]})
    name, content = file.name or "", b"".join(file.chunks())
    kind = formats.kind_of(name, content)
    row = DocumentFile.objects.create(
        tenant_id=item.tenant_id, entity=item, name=formats.safe_name(name, kind), kind=kind, size=len(content)
    )
    store.keep(row.id, content)
    _queue_reading(actor, item_id)


@service
def read_again(*, actor: Member, item_id: UUID) -> None:
    file = file_of(lock_item(actor, item_id, "update"))
    if not file.can_be_read_again:
        raise Conflict("The text of this file has been read, or is being read now.")
    file.status, file.message, file.queued_at = TextStatus.READING, "", timezone.now()
    file.save(update_fields=["status", "message", "queued_at"])
    _queue_reading(actor, item_id)


@service
def keep_reading(*, actor: Member, item_id: UUID, reading: Reading) -> None:
    file = file_of(lock_item(actor, item_id, "update"))
    # A job can run twice.
    if file.status != TextStatus.READING:
        return
    DocumentPassage.objects.bulk_create(
        DocumentPassage(tenant_id=file.tenant_id, entity_id=item_id, position=position, text=text)
        for position, text in enumerate(cut_into_passages(reading.text))
    )
    file.status = TextStatus.READY if reading.text else TextStatus.FAILED
    file.message, file.pages = reading.message, reading.pages
    file.save(update_fields=["status", "message", "pages"])


def _queue_reading(actor: Member, item_id: UUID) -> None:
    # By name, since the task imports this module. Mail goes first: a long file can keep the worker a minute.
    task = app.configure_task("entities.read_file", priority=-1)
    task.defer(item_id=str(item_id), user_id=str(actor.user_id), tenant_id=str(actor.tenant_id))
