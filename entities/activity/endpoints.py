from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.auth import require_sign_in
from accounts.log.api import EventSerializer
from core.api.schema import PAGING
from core.api.serializers import page_of, page_response
from core.paging import Window
from entities.access.api import ItemActionView
from entities.access.selectors import open_item
from entities.activity.selectors import activity_of


class ActivityView(ItemActionView):
    @extend_schema(summary="An item's log, newest first", parameters=PAGING, responses=page_of(EventSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        page = activity_of(self.actor, self.access, Window.of(request._request))
        return page_response(request, page, EventSerializer)


@require_safe
def older_activity(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_item(actor, item_id)
    context = {"item": access.item, "activity": activity_of(actor, access, Window.of(request))}
    return render(request, "records/activity_rows.html", context)
