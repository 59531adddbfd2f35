"""A folder as its link shows it."""

from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts.principal import acting_as
from core.paging import LARGEST_SIZE, Span
from sharing.rooms import index, uploads
from sharing.rooms.archive import has_anything_to_zip, zip_through
from sharing.visits import visiting
from sharing.visits.door import Door
from sharing.visits.pages import link_page
from sharing.visits.visiting import Visit

MOST_NEW_SHOWN = 10


def page(request: HttpRequest, visit: Visit) -> HttpResponse:
    door, words = visit.door, request.GET.get("q", "").strip()[:200]
    context: dict[str, Any] = {"words": words, "takes_files": door.link.allow_upload and not door.inner_id}
    with acting_as(visit.principal):
        if words:
            context["entries"] = index.matches(visit, words)
        else:
            span = Span(Span.of(request).start, LARGEST_SIZE)
            listed, new = index.entries_of(visit, span), index.new_entries(visit)
            context |= {"entries": index.unfolded(visit, listed.rows), "next_url": listed.next_url(request)}
            is_whole = listed.next_cursor is None and not span.start
            context["offers_zip"] = not is_whole or has_anything_to_zip(visit, context["entries"])
            context["new"] = [] if door.inner_id else new[:MOST_NEW_SHOWN]
            context["new_ids"] = {entry.item.id for entry in new}
        if context["takes_files"]:
            context |= {"uploads_left": uploads.left(), "most_bytes": uploads.most_bytes(door.link)}
    context |= {"item": visit.access.item, "abilities": visit.access.abilities, "shared_by": visit.shared_by}
    context |= {"visit": visit, "base": door.path, "root": door.link.path, "upload_only": door.link.upload_only}
    return HttpResponse(render_to_string("share/room.html", context))


def for_api(request: HttpRequest, visit: Visit) -> dict[str, Any]:
    return {"allowUpload": visit.door.link.allow_upload, "uploadOnly": visit.door.link.upload_only}


@require_safe
@link_page
def download(request: HttpRequest, door: Door) -> HttpResponseBase:
    return zip_through(visiting.enter(door))
