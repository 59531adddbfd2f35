from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from accounts.auth import require_sign_in
from core.paging import Page, Window
from entities.access.exposure import exposure_of_each
from entities.access.rule import Access
from entities.bookmarks import services
from entities.bookmarks.selectors import favourites_of, recently_viewed_by


@require_safe
def favourites(request: HttpRequest) -> HttpResponse:
    return _list(request, "bookmarks/favourites.html", favourites_of(require_sign_in(request), Window.of(request)))


@require_safe
def recent(request: HttpRequest) -> HttpResponse:
    return _list(request, "bookmarks/recent.html", recently_viewed_by(require_sign_in(request), Window.of(request)))


@require_POST
def star(request: HttpRequest, item_id: UUID) -> HttpResponse:
    is_starred = request.POST.get("starred") == "true"
    change = services.add_favourite if is_starred else services.remove_favourite
    change(actor=require_sign_in(request), item_id=item_id)
    return render(request, "bookmarks/star.html#button", {"item_id": item_id, "is_starred": is_starred})


def _list(request: HttpRequest, template: str, page: Page[Access]) -> HttpResponse:
    items = [access.item for access in page.rows]
    exposures = exposure_of_each(items)
    rows = [(item, exposures[item.id]) for item in items]
    return render(request, template, {"rows": rows, "next_url": page.next_url(request)})
