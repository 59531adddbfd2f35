"""Asking for a pack: at once, or from a job that keeps it for a day."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import QuerySet, Sum
from django.http import HttpResponseBase
from procrastinate.contrib.django import app

from accounts import audit
from accounts.principal import Member, service
from core.errors import Conflict, NotFound
from core.later import Later
from core.ratelimit import Limit
from entities.access.selectors import lock_item, open_item
from entities.documents import store
from entities.documents.formats import plain_name
from entities.documents.showing import attachment
from entities.models.documents import DocumentFile
from latchkey.evidence.models import Pack
from latchkey.evidence.packs.contents import Item, contents_of, require_rights
from latchkey.evidence.packs.gathering import gather
from latchkey.evidence.packs.writing import written

JOB, REMOVAL = "evidence.make_pack", "evidence.remove_pack"
KEPT_FOR = timedelta(hours=24)
PACKS = Limit("evidence pack", 120, timedelta(hours=1))
# Up to these, the page sends a pack at once.
FEW_ITEMS, FEW_BYTES = 40, 100 * 2**20


def size_of_files(items: Sequence[Item]) -> int:
    """Of every version that the caller can see. Act as the asker first."""
    files = DocumentFile.objects.filter(document_id__in=[item.id for item in items if item.has_file])
    return files.aggregate(size=Sum("size", default=0))["size"] or 0


def is_large(items: Sequence[Item], *, with_files: bool) -> bool:
    return len(items) > FEW_ITEMS or (with_files and size_of_files(items) > FEW_BYTES)


@service
def send_pack(*, actor: Member, item_id: UUID, with_files: bool) -> Later:
    return _send(actor, contents_of(actor, item_id), with_files)


@service
def start_pack(*, actor: Member, item_id: UUID, with_files: bool = False) -> Pack:
    return _start(actor, contents_of(actor, item_id), with_files)


@service
def send_or_start_pack(*, actor: Member, item_id: UUID, with_files: bool) -> Later | None:
    """None if it is large, and so left to a job."""
    items = contents_of(actor, item_id)
    if not is_large(items, with_files=with_files):
        return _send(actor, items, with_files)
    _start(actor, items, with_files)
    return None


def _send(actor: Member, items: Sequence[Item], with_files: bool) -> Later:
    """It is made once the request has committed, and so holds its own log entry."""
    _log(actor, items[0].id, with_files)

    def respond() -> HttpResponseBase:
        evidence = gather(actor, items)
        return _as_download(written(evidence, with_files=with_files), items[0].title, evidence.until)

    return Later(respond)


def _start(actor: Member, items: Sequence[Item], with_files: bool) -> Pack:
    """It takes the place of the asker's earlier pack of that item."""
    item_id = lock_item(actor, items[0].id, "manage").item.id
    _log(actor, item_id, with_files)
    _remove(_own(actor).filter(entity_id=item_id))
    pack = Pack.objects.create(
        tenant_id=actor.tenant_id,
        user_id=actor.user_id,
        entity_id=item_id,
        with_files=with_files,
        expires_at=actor.now + KEPT_FOR,
        steps=steps_for(items, with_files=with_files),
    )
    app.configure_task(JOB).defer(pack_id=str(pack.id), user_id=str(actor.user_id), tenant_id=str(actor.tenant_id))
    return pack


def steps_for(items: Sequence[Item], *, with_files: bool) -> int:
    """One for each item's history, one for its files, and one to write the rest."""
    return len(items) * (1 + with_files) + 1


def own_packs(actor: Member) -> QuerySet[Pack]:
    return _own(actor).filter(expires_at__gt=actor.now)


def open_pack(actor: Member, pack_id: UUID) -> Pack:
    pack = own_packs(actor).filter(id=pack_id).first()
    if pack is None:
        raise NotFound
    open_item(actor, pack.entity_id, "manage")
    return pack


def download_pack(actor: Member, pack_id: UUID) -> Later:
    pack = open_pack(actor, pack_id)
    if pack.state != Pack.State.READY or pack.made_at is None:
        raise Conflict(pack.failure or "This pack is still being made. Try again in a moment.")
    require_rights(actor, pack.rights)
    title, made_at = open_item(actor, pack.entity_id).item.title, pack.made_at

    def respond() -> HttpResponseBase:
        if not store.exists(pack.stored_as):
            raise NotFound("This pack is no longer in the file store. Make a new one.")
        response = _as_download(store.chunks(pack.stored_as, 0, pack.size), title, made_at)
        response["Content-Length"] = pack.size
        return response

    return Later(respond)


@service
def discard_pack(*, actor: Member, pack_id: UUID) -> Pack:
    """A job that is running finds it gone, and stops."""
    pack = open_pack(actor, pack_id)
    _remove(_own(actor).filter(id=pack_id))
    return pack


def _own(actor: Member) -> QuerySet[Pack]:
    return Pack.objects.filter(actor.in_tenant, user_id=actor.user_id)


def _remove(packs: QuerySet[Pack]) -> None:
    for path in packs.exclude(stored_as="").values_list("stored_as", flat=True):
        app.configure_task(REMOVAL).defer(path=path)
    packs.delete()


def _log(actor: Member, item_id: UUID, with_files: bool) -> None:
    PACKS.spend(str(actor.user_id))
    audit.record(actor, "evidence.made", entity_id=item_id, after={"withFiles": with_files})


def _as_download(content: Iterator[bytes], title: str, made_at: datetime) -> HttpResponseBase:
    return attachment(content, f"Evidence for {plain_name(title)[:150]}, {made_at:%Y-%m-%d}.zip", "application/zip")
