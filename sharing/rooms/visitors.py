"""For those who may share an item: who read what through its links, and who accepted which agreement."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from uuid import UUID

from django.db.models import Count, Max, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.auth import require_sign_in
from core.api.schema import PAGING
from core.api.serializers import Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Span, Window
from core.spreadsheets import csv_response
from entities.access.api import ItemActionView
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.models import Entity
from sharing.models import Acceptance, LinkVisit

MOST_USES = 20_000
VISITORS_A_PAGE = 12


@dataclass
class Use:
    """Of one item, by one visitor."""

    item: Entity
    opens: int = 0
    seconds: int = 0
    downloads: int = 0
    uploads: int = 0


@dataclass
class Visitor:
    link_id: UUID
    link_name: str
    email: str
    name: str
    last_at: datetime
    uses: dict[UUID, Use] = field(default_factory=dict)

    @property
    def items(self) -> list[Use]:
        return list(self.uses.values())

    @property
    def seconds(self) -> int:
        return sum(use.seconds for use in self.items)


def visitors_of(access: Access) -> list[Visitor]:
    """The most recent first, on revoked links too. An item that the reader can no longer see is left out."""
    access.require("share")
    counts = {f"{kind}s": Count("id", filter=Q(kind=kind)) for kind in LinkVisit.Kind.values}
    visits = LinkVisit.objects.filter(link__entity_id=access.item.id)
    grouped: Any = visits.values("link_id", "link__name", "email", "name", "visitor", "inner_id")
    rows = list(
        grouped.annotate(**counts, seconds=Sum("reading__total", default=0), last=Max("created_at")).order_by("-last")[
            :MOST_USES
        ]
    )
    inner = load_readable(access.principal, list({row["inner_id"] for row in rows} - {None}))
    items: dict[UUID | None, Entity] = {None: access.item, **{each.item.id: each.item for each in inner}}
    found: dict[object, Visitor] = {}
    for row in rows:
        key = row["link_id"], row["email"] or row["name"] or row["visitor"]
        visitor = found.setdefault(
            key, Visitor(row["link_id"], row["link__name"], row["email"], row["name"], row["last"])
        )
        if item := items.get(row["inner_id"]):
            use = visitor.uses.setdefault(item.id, Use(item))
            for name in (*counts, "seconds"):
                setattr(use, name, getattr(use, name) + row[name])
    return list(found.values())


def acceptances_of(access: Access) -> QuerySet[Acceptance]:
    access.require("share")
    return Acceptance.objects.filter(link__entity_id=access.item.id).select_related("link")


def acceptances_csv(access: Access) -> HttpResponseBase:
    def rows() -> Iterator[list[str]]:
        yield ["Name", "Proven address", "Accepted (UTC)", "Link", "Words"]
        for each in accepted.iterator(100):
            yield [each.name, each.email, each.created_at.isoformat(), each.link.name, each.words]

    accepted = acceptances_of(access).order_by("created_at")
    return csv_response("acceptances.csv", rows())


@require_safe
def page(request: HttpRequest, item_id: UUID) -> HttpResponse:
    access = open_item(require_sign_in(request), item_id, "share")
    span = Span(Span.of(request).start, VISITORS_A_PAGE)
    shown = span.cut(visitors_of(access)[span.start :])
    read = {use.item.id: use.item for visitor in shown.rows for use in visitor.items if not use.item.kind.is_room}
    table = [
        (item, [each.uses.get(item.id) for each in shown.rows])
        for item in sorted(read.values(), key=lambda item: item.title.casefold())
    ]
    accepted = Window().page(acceptances_of(access), "created_at")
    context = {"item": access.item, "visitors": shown.rows, "table": table, "next_url": shown.next_url(request)}
    return render(request, "rooms/visitors.html", {**context, "acceptances": accepted})


@require_safe
def export(request: HttpRequest, item_id: UUID) -> HttpResponseBase:
    return acceptances_csv(open_item(require_sign_in(request), item_id, "share"))


class UseSerializer(Serializer):
    entity_id = Id(source="item.id")
    title = Text(source="item.title")
    opens = Integer()
    seconds = Integer()
    downloads = Integer()
    uploads = Integer()


class RoomVisitorSerializer(Serializer):
    link_id = Id()
    link_name = Text()
    email = Text(help_text="Empty unless the link made them prove it.")
    name = Text(help_text="As they typed it.")
    last_at = Moment()
    seconds = Integer()
    items = UseSerializer(many=True)


class AcceptanceSerializer(Serializer):
    id = Id()
    link_id = Id()
    name = Text(help_text="As they typed it.")
    email = Text(help_text="Empty unless the link made them prove it.")
    words = Text()
    created_at = Moment()


class VisitorListView(ItemActionView):
    action = "share"

    @extend_schema(
        summary="Who read what through an item's links", parameters=PAGING, responses=page_of(RoomVisitorSerializer)
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        span = Span.of(request._request)
        return page_response(request, span.cut(visitors_of(self.access)[span.start :]), RoomVisitorSerializer)


class AcceptanceListView(ItemActionView):
    action = "share"

    @extend_schema(
        summary="Who accepted the agreements of an item's links",
        parameters=PAGING,
        responses=page_of(AcceptanceSerializer),
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        return page_response(
            request, Window.of(request._request).page(acceptances_of(self.access), "created_at"), AcceptanceSerializer
        )


class AcceptanceExportView(ItemActionView):
    action = "share"

    @extend_schema(summary="The acceptances, as CSV", responses={(200, "text/csv"): str})
    def get(self, request: Request, item_id: UUID) -> HttpResponseBase:
        return acceptances_csv(self.access)
