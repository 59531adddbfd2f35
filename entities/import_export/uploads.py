"""An upload's life: it waits for its mapping, a job imports it, and its content is removed."""

from dataclasses import asdict, replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from procrastinate.contrib.django import app

from accounts.principal import Member, Principal, service
from core.errors import Conflict, Forbidden, Invalid, NotFound
from core.tables import Table
from core.text import clean_line
from entities.access.rule import can_create
from entities.import_export.columns import choose_targets
from entities.import_export.importing import Options, check_options, record_type
from entities.models.uploads import ImportUpload

JOB = "entities.import_upload"
MOST_WAITING = 10
State = ImportUpload.State


def can_import(principal: Principal) -> bool:
    return any(can_create(principal, each) for each in (None, *principal.workspace_permissions))


def require_can_import(principal: Principal) -> None:
    if not can_import(principal):
        principal.blame_key(can_import)
        raise Forbidden("Your role does not allow creating records, so it does not allow importing them.")


def own_uploads(actor: Member) -> QuerySet[ImportUpload]:
    return ImportUpload.objects.filter(actor.in_tenant, user_id=actor.user_id).defer("data").order_by("-created_at")


def unfinished_uploads(actor: Member) -> QuerySet[ImportUpload]:
    return own_uploads(actor).exclude(state=State.DONE)


def open_upload(actor: Member, upload_id: UUID) -> ImportUpload:
    if upload := own_uploads(actor).select_related("type").filter(id=upload_id).first():
        return upload
    raise NotFound


def table_of(upload: ImportUpload) -> Table:
    return Options(**upload.options).table_of(bytes(upload.data), upload.filename)


@service
def store_upload(*, actor: Member, type: str, data: bytes, filename: str) -> ImportUpload:
    require_can_import(actor)
    if unfinished_uploads(actor).count() >= MOST_WAITING:
        raise Invalid(f"You have {MOST_WAITING} unfinished imports. Finish or discard one first.")
    name = clean_line("file", filename, most=255)
    upload = ImportUpload(
        tenant_id=actor.tenant_id, user_id=actor.user_id, type=record_type(actor, type), filename=name, data=data
    )
    try:
        table_of(upload)
    except Invalid as problem:
        # What an option can settle is asked on the next page.
        if "file" in problem.fields:
            raise
    upload.save()
    return upload


@service
def set_reading(*, actor: Member, upload_id: UUID, encoding: str, header_row: int | None, sheet: str) -> None:
    options = Options(**open_upload(actor, upload_id).options)
    # The columns may be others now.
    options = replace(options, encoding=encoding, header_row=header_row, sheet=sheet, mapping={})
    _change_waiting(actor, upload_id, options)


@service
def start_import(*, actor: Member, upload_id: UUID, **choices: Any) -> None:
    upload = open_upload(actor, upload_id)
    options = replace(Options(**upload.options), **choices)
    check_options(actor, options)
    _change_waiting(actor, upload_id, options, state=State.RUNNING, rows_done=0, rows_in_all=0)
    choose_targets(table_of(upload).columns, upload.type, options.title_column, options.mapping)
    app.configure_task(JOB).defer(upload_id=str(upload_id), user_id=str(actor.user_id), tenant_id=str(actor.tenant_id))


@service
def discard_upload(*, actor: Member, upload_id: UUID) -> None:
    """A job that is running finds it gone, and takes its records back."""
    open_upload(actor, upload_id)
    if not unfinished_uploads(actor).filter(id=upload_id).delete()[0]:
        raise Conflict("This import has already finished.")


def _change_waiting(actor: Member, upload_id: UUID, options: Options, **changes: Any) -> None:
    waiting = own_uploads(actor).filter(id=upload_id, state=State.WAITING)
    if not waiting.update(options=asdict(options), refusal="", errors=[], **changes):
        raise Conflict("This import has already started.")
