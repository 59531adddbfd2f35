from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import retarget

from accounts.auth import require_sign_in
from accounts.workspaces.selectors import visible_workspaces
from core.errors import Invalid, TooLarge
from core.paging import Window
from core.responses import form_page, go_to
from core.text import as_uuid
from entities.access.exposure import exposure_of_each
from entities.access.opens import read_item
from entities.access.selectors import open_item
from entities.documents import selectors, services
from entities.documents.forms import UploadForm


@require_http_methods(["GET", "HEAD", "POST"])
def document_list(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    workspace_id = as_uuid(request.POST.get("workspace_id") or request.GET.get("workspaceId", ""))
    form = UploadForm(actor, initial={"workspace_id": workspace_id})
    if request.method == "POST":
        services.require_can_upload(actor, workspace_id)
        form = UploadForm(actor, request.POST, request.FILES)
    if form.is_valid():
        try:
            return go_to(request, services.upload_document(actor=actor, **form.cleaned_data).get_absolute_url())
        except (Invalid, TooLarge) as problem:
            form.show(problem)
    page = selectors.newest_documents(actor, request.GET, Window.of(request))
    exposures = exposure_of_each([access.item for access, _ in page.rows])
    workspace_ids = [workspace_id] if workspace_id else [None, *actor.workspace_permissions]
    context: dict[str, Any] = {
        "form": form,
        "can_upload": any(services.can_upload(actor, each) for each in workspace_ids),
        "workspace": workspace_id and visible_workspaces(actor).filter(id=workspace_id).first(),
        "rows": [(access.item, file, exposures[access.item.id]) for access, file in page.rows],
        "next_url": page.next_url(request),
    }
    return form_page(request, "documents/list.html", context)


@require_safe
def to_document_list(request: HttpRequest) -> HttpResponse:
    """A record's page leads back to its type's list, and this type's is elsewhere."""
    require_sign_in(request)
    return redirect("documents")


@require_safe
def download(request: HttpRequest, item_id: UUID) -> HttpResponseBase:
    return selectors.download(read_item(require_sign_in(request), item_id))


@require_safe
def text(request: HttpRequest, item_id: UUID) -> HttpResponse:
    access = read_item(require_sign_in(request), item_id)
    file, part = selectors.file_of(access), selectors.text_of(access, selectors.part_asked_for(request))
    return render(request, "documents/reading.html", {"item": access.item, "file": file, "text": part})


@require_safe
def progress(request: HttpRequest, item_id: UUID) -> HttpResponse:
    access = open_item(require_sign_in(request), item_id)
    if selectors.file_of(access).is_being_read:
        return render(request, "documents/section.html#poll", {"item": access.item})
    response = render(request, "documents/section.html#contents", {"access": access, "item": access.item})
    return retarget(response, "#document")


@require_POST
def read_again(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    services.read_again(actor=actor, item_id=item_id)
    return go_to(request, open_item(actor, item_id).item.get_absolute_url())
