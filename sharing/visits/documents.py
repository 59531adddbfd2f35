"""A document's file and text, through a link."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import acting_as
from core.errors import Forbidden
from entities.documents import selectors
from entities.documents.api import FILE_RESPONSES, PART, DocumentTextSerializer, text_response
from sharing.models import LinkVisit
from sharing.visits import visiting
from sharing.visits.api import PROOF, LinkView
from sharing.visits.door import Door
from sharing.visits.pages import link_page


def download(request: HttpRequest, door: Door) -> HttpResponseBase:
    visit = visiting.enter(door)
    if not visit.access.can("export"):
        raise Forbidden("Downloads are turned off for this link.")
    with acting_as(visit.principal):
        response = selectors.download(visit.access)
    if request.method == "GET":
        visit.count(LinkVisit.Kind.DOWNLOAD)
    return response


download_page = require_safe(link_page(download))


@require_safe
@link_page
def text(request: HttpRequest, door: Door) -> HttpResponse:
    visit = visiting.enter(door)
    with acting_as(visit.principal):
        file, part = selectors.file_of(visit.access), selectors.text_of(visit.access, selectors.part_asked_for(request))
    if request.method == "GET":
        visit.count(LinkVisit.Kind.OPEN)
    context = {"item": visit.access.item, "file": file, "text": part, "base": door.link.path}
    return HttpResponse(render_to_string("documents/shared_reading.html", context))


class FileView(LinkView):
    @extend_schema(summary="Download a link's document, if it allows that", parameters=PROOF, responses=FILE_RESPONSES)
    def get(self, request: Request, token: str) -> HttpResponseBase:
        return download(request._request, self.door)


class TextView(LinkView):
    @extend_schema(
        summary="Read the text of a link's document", parameters=[*PROOF, PART], responses=DocumentTextSerializer
    )
    def get(self, request: Request, token: str) -> Response:
        visit = visiting.enter(self.door)
        with acting_as(visit.principal):
            response = text_response(request, visit.access)
        if request.method == "GET":
            visit.count(LinkVisit.Kind.OPEN)
        return response
