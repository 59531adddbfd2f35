"""Who used a link and when, with their time on each page: in the dialog and in the API."""

from dataclasses import dataclass
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from core.api.schema import PAGING
from core.api.serializers import Choice, Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.errors import NotFound
from core.paging import Page, Window
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.models import Entity, Link
from sharing.dialog.rendering import render_panel
from sharing.links.selectors import report_on
from sharing.models import LinkVisit, ReadingTime

SHOWN_IN_DIALOG = 10


@dataclass(frozen=True)
class PageTime:
    page: int
    seconds: int


@dataclass(frozen=True)
class VisitReport:
    visit: LinkVisit
    # None for an item inside that the reader can no longer see.
    item: Entity | None
    reading: ReadingTime | None

    @property
    def pages(self) -> list[PageTime]:
        return [PageTime(*each) for each in enumerate(self.reading.seconds if self.reading else [], start=1)]

    @property
    def pages_read(self) -> list[PageTime]:
        return [page for page in self.pages if page.seconds]

    @property
    def longest(self) -> PageTime | None:
        return max(self.pages_read, key=lambda page: page.seconds, default=None)

    @property
    def seconds(self) -> int:
        return self.reading.total if self.reading else 0


def visits_of(access: Access, link_id: UUID, window: Window) -> Page[VisitReport]:
    """Newest first. They can still be read once the link is revoked."""
    access.require("share")
    visits = LinkVisit.objects.filter(link_id=link_id, link__entity_id=access.item.id).select_related("reading")
    page = window.page(visits, "created_at")
    inner = load_readable(access.principal, list({each.inner_id for each in page.rows if each.inner_id}))
    items: dict[UUID | None, Entity] = {None: access.item, **{each.item.id: each.item for each in inner}}
    reports = [VisitReport(each, items.get(each.inner_id), getattr(each, "reading", None)) for each in page.rows]
    return Page(reports, page.next_cursor)


@require_safe
def panel(request: HttpRequest, item_id: UUID, link_id: UUID) -> HttpResponse:
    access = open_item(require_sign_in(request), item_id, "share")
    report = report_on(access, link_id)
    page = visits_of(access, link_id, Window(SHOWN_IN_DIALOG, Window.of(request).after))
    return render_panel(
        request, access, "link_visits", report=report, visits=page.rows, next_url=page.next_url(request)
    )


class PageTimeSerializer(Serializer):
    page = Integer()
    seconds = Integer()


class VisitSerializer(Serializer):
    id = Id(source="visit.id")
    kind = Choice(LinkVisit.Kind.choices, source="visit.kind")
    email = Text(source="visit.email", help_text="Empty unless the link made the visitor prove it.")
    created_at = Moment(source="visit.created_at")
    name = Text(source="visit.name", help_text="As they typed it, to accept an agreement or to upload.")
    entity_id = Id(source="item.id", allow_null=True, help_text="The link's item, or one inside it.")
    title = Text(source="item.title", allow_null=True)
    version = Integer(source="reading.version", allow_null=True, help_text="Of the document that was read.")
    seconds = Integer(help_text="Without idle and background time.")
    pages = PageTimeSerializer(many=True, source="pages_read", help_text="Those that were in view.")


class VisitListView(MemberView):
    @extend_schema(
        summary="Who used a link, and their time on each page", parameters=PAGING, responses=page_of(VisitSerializer)
    )
    def get(self, request: Request, link_id: UUID) -> Response:
        if (link := Link.objects.filter(id=link_id).first()) is None:
            raise NotFound
        access = open_item(self.actor, link.entity_id, "share")
        return page_response(request, visits_of(access, link_id, Window.of(request._request)), VisitSerializer)
