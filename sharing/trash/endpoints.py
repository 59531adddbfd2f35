from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from core.api.schema import PAGING
from core.api.serializers import Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Span
from core.responses import go_to
from sharing.trash import services


class TrashedSerializer(Serializer):
    id = Id()
    type = Text()
    title = Text()
    trashed_at = Moment()
    purged_at = Moment(help_text="When it is deleted for good.")


class RestoredSerializer(Serializer):
    id = Id(source="item.id")
    url = Text(source="item.get_absolute_url")
    shares_not_restored = Integer(help_text="Those that went outside or can no longer be given.")


class TrashView(MemberView):
    @extend_schema(summary="Your deleted items", parameters=PAGING, responses=page_of(TrashedSerializer))
    def get(self, request: Request) -> Response:
        return page_response(request, services.trash_of(self.actor, Span.of(request._request)), TrashedSerializer)


class PurgeView(MemberView):
    @extend_schema(summary="Delete an item in your trash for good", responses={204: None})
    def delete(self, request: Request, item_id: UUID) -> Response:
        services.purge(actor=self.actor, item_id=item_id)
        return Response(status=204)


class RestoreView(MemberView):
    @extend_schema(summary="Restore an item from your trash", responses=RestoredSerializer)
    def post(self, request: Request, item_id: UUID) -> Response:
        return Response(RestoredSerializer(services.restore(actor=self.actor, item_id=item_id)).data)


@require_safe
def trash(request: HttpRequest) -> HttpResponse:
    page = services.trash_of(require_sign_in(request), Span.of(request))
    return render(request, "trash/list.html", {"rows": page.rows, "next_url": page.next_url(request)})


@require_POST
def restore(request: HttpRequest, item_id: UUID) -> HttpResponse:
    item, left = services.restore(actor=require_sign_in(request), item_id=item_id)
    without = f", without {left} share{pluralize(left)} that went outside or can no longer be given" if left else ""
    messages.success(request, f"Restored{without}.{' It is held back from outsiders.' * item.held_back}")
    return go_to(request, item.get_absolute_url())


@require_POST
def purge(request: HttpRequest, item_id: UUID) -> HttpResponse:
    services.purge(actor=require_sign_in(request), item_id=item_id)
    messages.success(request, "Deleted for good.")
    return go_to(request, reverse("trash"))
