from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from core.errors import Conflict, Invalid
from core.responses import form_page, go_to, is_htmx
from core.tables import Table
from entities.import_export import uploads
from entities.import_export.forms import NEW_TYPE, MappingForm, ProposedTypeForm, ReadingForm, UploadForm
from entities.import_export.options import Options
from entities.import_export.proposing import propose
from entities.import_export.uploads import State
from entities.models.uploads import ImportUpload


@require_http_methods(["GET", "POST"])
def upload_file(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    uploads.require_can_import(actor)
    form = UploadForm(actor, request.POST or None, request.FILES or None, initial={"type": request.GET.get("type")})
    if form.is_valid():
        file, type_slug = form.cleaned_data["file"], form.cleaned_data["type"]
        type_slug = "" if type_slug == NEW_TYPE else type_slug
        try:
            upload = uploads.store_upload(actor=actor, type=type_slug, data=file.read(), filename=file.name)
        except Invalid as problem:
            form.show(problem)
        else:
            return go_to(request, upload.get_absolute_url())
    return form_page(
        request, "import_export/upload.html", {"form": form, "unfinished": uploads.unfinished_uploads(actor)}
    )


@require_http_methods(["GET", "POST"])
def upload_detail(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    """The mapping, the progress or the result, whichever the upload has come to."""
    actor = require_sign_in(request)
    upload = uploads.open_upload(actor, upload_id)
    if upload.state != State.WAITING:
        if request.method == "POST":
            return go_to(request, upload.get_absolute_url())
        return render(request, "import_export/status.html", {"upload": upload})
    reading = ReadingForm(initial=upload.options)
    context: dict[str, Any] = {"upload": upload, "reading": reading}
    try:
        table = uploads.table_of(upload)
        reading.fields["sheet"].widget.choices = [(name, name) for name in table.sheets]
        reading.initial = {**upload.options, "sheet": table.sheet}
        step = _mapping if upload.type else _new_type
        return step(request, actor, upload, table, {**context, "table": table})
    except Invalid as problem:
        return form_page(request, "import_export/mapping.html", {**context, "unreadable": problem.sentence})


def _mapping(
    request: HttpRequest, actor: Member, upload: ImportUpload, table: Table, context: dict[str, Any]
) -> HttpResponse:
    form = MappingForm(request.POST or None, actor, upload, table)
    if form.is_valid():
        try:
            uploads.start_import(actor=actor, upload_id=upload.id, **form.choices())
        except Invalid as problem:
            form.show(problem)
        else:
            return go_to(request, upload.get_absolute_url())
    return form_page(request, "import_export/mapping.html", {**context, "form": form})


def _new_type(
    request: HttpRequest, actor: Member, upload: ImportUpload, table: Table, context: dict[str, Any]
) -> HttpResponse:
    proposal = propose(table, Options(**upload.options))
    form = ProposedTypeForm(request.POST or None, proposal)
    if form.is_valid():
        try:
            uploads.make_type(actor=actor, upload_id=upload.id, proposal=proposal, **form.definition())
        except (Invalid, Conflict) as problem:
            form.show(problem if problem.fields else Invalid(fields={"name": [problem.message]}))
        else:
            return go_to(request, upload.get_absolute_url())
    return form_page(request, "import_export/new_type.html", {**context, "form": form, "proposal": proposal})


@require_POST
def change_reading(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    upload = uploads.open_upload(actor, upload_id)
    reading: dict[str, Any] = {
        "encoding": "",
        "header_row": None,
        "sheet": "",
        "include_hidden": False,
        "every_row": False,
    }
    reading |= ReadingForm.read(request)
    uploads.set_reading(actor=actor, upload_id=upload_id, **reading)
    return go_to(request, upload.get_absolute_url())


@require_safe
def progress(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    upload = uploads.open_upload(require_sign_in(request), upload_id)
    if upload.state == State.RUNNING or not is_htmx(request):
        return render(request, "import_export/progress.html", {"upload": upload})
    return go_to(request, upload.get_absolute_url())


@require_POST
def discard(request: HttpRequest, upload_id: UUID) -> HttpResponse:
    uploads.discard_upload(actor=require_sign_in(request), upload_id=upload_id)
    messages.success(request, "Discarded. Nothing was imported.")
    return go_to(request, "/import")
