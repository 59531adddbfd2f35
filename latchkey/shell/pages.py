from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspaces
from core.paging import Window
from entities.access.listing import newest_visible
from entities.access.rule import Access, can_create
from entities.access.selection import Selection
from entities.bookmarks.selectors import BOOKMARKS, recently_viewed_by
from entities.custom_pages.selectors import listed_pages, manages_any
from entities.documents.services import can_upload
from entities.folders.selectors import rows_of
from entities.saved_views.pages import record_list
from latchkey.administration.site import site
from latchkey.shell import shared
from latchkey.shell.needs import needs_of

MOST_OPENED = MOST_UPDATED = 6
MOST_PLACES = 200


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    # Release 0.1.0 listed all records here, so an address with a list's parameters still does.
    if request.GET.keys() - {"tenant"}:
        return record_list(request)
    actor = require_sign_in(request)
    shares, opened = shared.latest_shares(actor), _opened_by(actor)
    above = {access.item.id for access in (*(share.access for share in shares), *opened)}
    newest = newest_visible(actor, Selection(), Window(size=MOST_UPDATED + len(above))).rows
    context = {
        "needs": needs_of(actor),
        "shares": shares,
        "opened": opened,
        "updated": [access for access in newest if access.item.id not in above][:MOST_UPDATED],
        "can_create": can_create(actor, None),
    }
    return render(request, "home/home.html", context)


@require_safe
def shared_with_me(request: HttpRequest) -> HttpResponse:
    actor, kind = require_sign_in(request), request.GET.get("kind", "")
    page = newest_visible(actor, shared.shared_with(actor, kind), Window.of(request))
    context = {"rows": rows_of(page.rows), "next_url": page.next_url(request), "tabs": shared.tabs(), "kind": kind}
    return render(request, "home/shared.html", context)


@require_safe
def palette(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    context = {
        "opened": _opened_by(actor),
        "workspaces": visible_workspaces(actor)[:MOST_PLACES],
        "pages": listed_pages(actor)[:MOST_PLACES],
        "sections": site.each_context(request)["sections"] if site.has_permission(request) else [],
        "can_create": can_create(actor, None),
        "can_upload": any(can_upload(actor, each) for each in (None, *actor.workspace_permissions)),
        "manages_pages": manages_any(actor),
    }
    return render(request, "palette/start.html", context)


def _opened_by(actor: Member) -> list[Access]:
    return list(recently_viewed_by(actor, Window(size=MOST_OPENED)).rows) if actor.has(BOOKMARKS) else []
