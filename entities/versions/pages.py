from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from core.forms import ServiceForm
from core.paging import DEFAULT_SIZE, Span
from core.responses import go_to
from entities.access.opens import read_item
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.records.content import shown_fields
from entities.records.services import StaleVersion
from entities.versions.comparison import as_item, compare, label_of, misfits
from entities.versions.selectors import newest_number, open_version, versions_of
from entities.versions.services import restore_version

TABS = {"changes": "What changed", "restoring": "If you restore it", "whole": "Whole version"}


class RestoreForm(ServiceForm):
    version = forms.IntegerField()


@require_safe
def history(request: HttpRequest, item_id: UUID, number: int | None = None) -> HttpResponse:
    """One version, the newest unless `number` names another, beside the list of versions."""
    actor = require_sign_in(request)
    access = read_item(actor, item_id, "update")
    item, newest = access.item, newest_number(access)
    version = open_version(actor, access, newest if number is None else number)
    then = as_item(version, item.type)
    restorable = compare(item, then)
    offered = {"changes": version.number > 1, "restoring": bool(restorable), "whole": True}
    tabs = {name: label for name, label in TABS.items() if offered[name]}
    tab = request.GET.get("show", "")
    if tab not in tabs:
        tab = "changes" if "changes" in tabs else "whole"
    changes = restorable
    if tab == "changes":
        changes = compare(as_item(open_version(actor, access, version.number - 1), item.type), then)
    context = {"item": item, "version": version, "newest": newest, "tabs": tabs, "tab": tab, "changes": changes}
    context |= {"restorable": restorable, "misfits": misfits(then, item), "fields": shown_fields(then)}
    return render(request, "versions/history.html", context | _list_around(actor, access, version.number, newest))


@require_POST
def restore(request: HttpRequest, item_id: UUID, number: int) -> HttpResponse:
    actor = require_sign_in(request)
    open_item(actor, item_id, "update")
    try:
        item = restore_version(actor=actor, item_id=item_id, number=number, **RestoreForm.read(request))
    except StaleVersion:
        return go_to(request, reverse("version", args=[item_id, number]) + "?show=restoring&stale=1")
    messages.success(request, f"Restored version {number}.")
    return go_to(request, item.get_absolute_url())


def _list_around(actor: Member, access: Access, number: int, newest: int) -> dict[str, Any]:
    """The page of the list that holds this version, and the nearest version on each page beside it."""
    start = max(newest - number, 0) // DEFAULT_SIZE * DEFAULT_SIZE
    rows = versions_of(actor, access, Span(start)).rows
    return {
        "rows": [(row, [label_of(name, access.item.type) for name in row.changed]) for row in rows],
        "later": rows[0].number + 1 if start else None,
        "earlier": rows[-1].number - 1,
    }
