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
from entities.import_export.importing import check_options, record_type
from entities.import_export.matching import matched_column
from entities.import_export.options import Options
from entities.import_export.plan import Plan
from entities.import_export.proposing import Proposal
from entities.models.uploads import ImportUpload
from entities.types.services import MANAGE_TYPES, create_type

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
    return Options(**upload.options).table_of(bytes(upload.data), upload.filename, upload.type)


def plan_of(upload: ImportUpload, table: Table, **choices: Any) -> Plan:
    if upload.type is None:
        raise Invalid("Make the record type first.")
    return Plan(table, upload.type, Options(**upload.options | choices))


@service
def store_upload(*, actor: Member, type: str, data: bytes, filename: str) -> ImportUpload:
    """Without a type, one is to be made from the file."""
    require_can_import(actor)
    if not type:
        actor.require(MANAGE_TYPES)
    if unfinished_uploads(actor).count() >= MOST_WAITING:
        raise Invalid(f"You have {MOST_WAITING} unfinished imports. Finish or discard one first.")
    name = clean_line("file", filename, most=255)
    entity_type = record_type(actor, type) if type else None
    upload = ImportUpload(tenant_id=actor.tenant_id, user_id=actor.user_id, type=entity_type, filename=name, data=data)
    try:
        table_of(upload)
    except Invalid as problem:
        # What an option can settle is asked on the next page.
        if "file" in problem.fields:
            raise
    upload.save()
    return upload


@service
def set_reading(
    *, actor: Member, upload_id: UUID, encoding: str, header_row: int | None, sheet: str, **rows_wanted: bool
) -> None:
    options = Options(**open_upload(actor, upload_id).options)
    # The columns may be others now.
    options = replace(options, mapping={}, title_column="", match_on="")
    reading: dict[str, Any] = {"encoding": encoding, "header_row": header_row, "sheet": sheet, **rows_wanted}
    _change_waiting(actor, upload_id, replace(options, **reading))


@service
def make_type(*, actor: Member, upload_id: UUID, proposal: Proposal, **definition: Any) -> None:
    options, made = Options(**open_upload(actor, upload_id).options), create_type(actor=actor, **definition)
    if not own_uploads(actor).filter(id=upload_id, type=None).update(type=made):
        raise Conflict("This import has a record type already.")
    _change_waiting(actor, upload_id, proposal.applied_to(options, made))


@service
def start_import(*, actor: Member, upload_id: UUID, **choices: Any) -> None:
    upload = open_upload(actor, upload_id)
    options = replace(Options(**upload.options), **choices)
    check_options(actor, options)
    _change_waiting(actor, upload_id, options, state=State.RUNNING, rows_done=0, rows_in_all=0)
    if (plan := plan_of(upload, table_of(upload), **choices)).match_on:
        matched_column(plan)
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
