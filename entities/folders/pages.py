"""Documents, which is the top of the tree, and a folder's own page."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspace
from core.errors import Invalid, TooLarge
from core.paging import LARGEST_SIZE, Span, Window
from core.responses import form_page, go_to
from core.text import as_uuid
from entities.access.rule import Access, can_create
from entities.access.selectors import open_item
from entities.documents import services as documents
from entities.documents.forms import UploadForm
from entities.folders import selectors
from entities.folders.archive import zip_of
from entities.folders.forms import FolderForm
from entities.folders.parents import mode_of_adding, reaches_outside
from entities.folders.services import create_folder
from entities.kinds import DOCUMENT, FOLDER
from entities.records.filters import selection_of
from entities.records.pages import sharing_state
from entities.workspaces.naming import name_workspaces


@require_http_methods(["GET", "HEAD", "POST"])
def top(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    workspace_id = as_uuid(request.POST.get("workspace_id") or request.GET.get("workspaceId", ""))
    form = UploadForm(actor, initial={"workspace_id": workspace_id})
    if request.method == "POST":
        documents.require_can_upload(actor, workspace_id)
        form = UploadForm(actor, request.POST, request.FILES)
        if len(request.FILES.getlist("file")) > 1:
            form.add_error("file", "Send one file at a time.")
    if form.is_valid():
        try:
            return go_to(request, documents.upload_document(actor=actor, **form.cleaned_data).get_absolute_url())
        except (Invalid, TooLarge) as problem:
            form.show(problem)
    selection, window = selection_of(actor, request.GET), Window.of(request)
    selection = selection if selection.words else selectors.at_the_top(selection)
    listed = selectors.documents_among(actor, selection, window)
    folders = [] if window.after else selectors.folders_among(actor, selection)
    if not workspace_id:
        name_workspaces(actor, folders)
    workspace_ids = [workspace_id] if workspace_id else [None, *actor.workspace_permissions]
    context: dict[str, Any] = {
        "form": form,
        "folder_form": FolderForm(actor, initial={"workspace_id": workspace_id}),
        "most_bytes": settings.DOCUMENT_MAX_SIZE,
        "can_upload": any(documents.can_upload(actor, each) for each in workspace_ids),
        "can_add_folder": any(can_create(actor, each) for each in workspace_ids),
        "workspace": workspace_id and visible_workspace(actor, workspace_id),
        "rows": selectors.rows_of([*folders, *listed.rows]),
        "next_url": listed.next_url(request),
    }
    return form_page(request, "documents/list.html", context)


def folder_page(request: HttpRequest, actor: Member, access: Access) -> HttpResponse:
    item, words = access.item, request.GET.get("q", "").strip()[:200]
    if words:
        listed = selectors.matches_within(actor, item, words, Window.of(request))
    else:
        listed = selectors.contents_of(actor, item, Span(Span.of(request).start, LARGEST_SIZE))
    context = {**sharing_state(actor, access), **adding_to(actor, access)}
    context |= {"rows": selectors.rows_of(listed.rows), "next_url": listed.next_url(request)}
    return render(request, "folders/folder.html", context)


def adding_to(actor: Member, access: Access) -> dict[str, Any]:
    """What the page of a folder or a record says of adding to it."""
    item = access.item
    if not (access.can("update") and can_create(actor, item.workspace_id)):
        return {}
    is_outside = reaches_outside(item.id)
    added = (DOCUMENT, FOLDER) if item.kind.is_room else (DOCUMENT,)
    return {
        "can_upload": documents.can_upload(actor, item.workspace_id),
        "can_add_folder": True,
        "is_outside": is_outside,
        "holds_back": is_outside and mode_of_adding(actor, item, *added) != "allowed",
        "most_bytes": settings.DOCUMENT_MAX_SIZE,
    }


@require_POST
def new_folder(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    details = FolderForm(actor, request.POST).details()
    return go_to(request, create_folder(actor=actor, **details).get_absolute_url())


@require_safe
def download(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_item(actor, item_id, "export")
    return zip_of(actor, [item_id], access.item.title)


@require_POST
def download_chosen(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    ids = [item_id for each in request.POST.getlist("ids") if (item_id := as_uuid(each))]
    if not ids:
        raise Invalid("Tick some rows in the list first.")
    return zip_of(actor, list(dict.fromkeys(ids)), "Documents")
