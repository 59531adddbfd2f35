import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspace
from core.db import fetch_value
from core.errors import Invalid, NotFound
from core.responses import form_page, go_to
from core.text import as_uuid
from entities.access.exposure import exposure_of
from entities.access.opens import note_open
from entities.access.rule import Access, require_can_create
from entities.access.selectors import open_at, open_item
from entities.activity.selectors import RECENT, activity_of
from entities.bookmarks.services import note_view
from entities.records import services
from entities.records.content import shown_fields
from entities.records.forms import NewRecordForm, RecordForm
from entities.types.selectors import open_type


@require_safe
def record_detail(request: HttpRequest, type_slug: str, reference: str) -> HttpResponse:
    """The page of an item of any kind."""
    actor = require_sign_in(request)
    try:
        access = open_at(actor, type_slug, reference)
    except NotFound:
        # Built from the address alone, so it is the same whether or not the item exists.
        address = {"problem": NotFound(), "type_slug": type_slug, "reference": reference}
        return render(request, "records/not_found.html", address, status=NotFound.status)
    item = access.item
    if reference != item.slug and not as_uuid(reference):
        return redirect(item)
    if item.kind.is_kept_in_recent:
        note_view(actor=actor, access=access)
    note_open(actor, access)
    if own_page := item.kind.page(request, actor, access):
        return own_page
    context = {
        **sharing_state(actor, access),
        "fields": shown_fields(item),
        "empty": json.loads(fetch_value("SELECT latchkey.empty_parts(%s)", [item.id])),
        "workspace": item.workspace_id and visible_workspace(actor, item.workspace_id),
    }
    return render(request, "records/detail.html", context)


def sharing_state(actor: Member, access: Access) -> dict[str, Any]:
    """What the parts of an item's page that follow its sharing need."""
    return {
        "access": access,
        "item": access.item,
        "exposure": exposure_of(access.item),
        "activity": activity_of(actor, access, RECENT),
    }


@require_http_methods(["GET", "POST"])
def record_create(request: HttpRequest, type_slug: str) -> HttpResponse:
    actor = require_sign_in(request)
    entity_type = open_type(actor, type_slug)
    workspace_id = as_uuid(request.GET.get("workspaceId") or request.POST.get("workspace_id", ""))
    require_can_create(actor, workspace_id)
    form = NewRecordForm(request.POST or None, entity_type, actor, workspace_id)
    if form.is_valid():
        try:
            start = {name: form.cleaned_data[name] for name in ("visibility", "workspace_id")}
            item = services.create_record(actor=actor, type=type_slug, **start, **form.content())
        except Invalid as problem:
            form.show(problem)
        else:
            return go_to(request, item.get_absolute_url())
    return form_page(request, "records/form.html", {"form": form, "entity_type": entity_type})


@require_http_methods(["GET", "POST"])
def record_edit(request: HttpRequest, type_slug: str, reference: str) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_at(actor, type_slug, reference, "update")
    note_open(actor, access)
    item = access.item
    form = RecordForm(request.POST or None, item)
    by_id = reverse("record-edit", args=[type_slug, item.id])
    context = {"form": form, "item": item, "entity_type": item.type, "post_to": by_id}
    if form.is_valid():
        try:
            version = form.cleaned_data["version"]
            item = services.update_record(actor=actor, item_id=item.id, version=version, **form.content())
        except Invalid as problem:
            form.show(problem)
        except services.StaleVersion as conflict:
            form, clashes = form.carried_over_to(open_item(actor, item.id).item)
            context |= {"form": form, "conflict": True, "clashes": clashes}
            return form_page(request, "records/form.html", context, conflict.status)
        else:
            messages.success(request, "Saved.")
            return go_to(request, item.get_absolute_url())
    return form_page(request, "records/form.html", context)


@require_POST
def record_delete(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    item = open_item(actor, item_id).item
    services.delete_record(actor=actor, item_id=item_id)
    whose = "the" if item.owner_id == actor.user_id else "its owner\u2019s"
    messages.success(request, f"Moved to {whose} trash.")
    return go_to(request, item.type.get_absolute_url())
