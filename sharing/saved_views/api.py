"""Saving a view together with its visibility."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.principal import Member, service
from entities.access.selectors import lock_item
from entities.records.services import StaleVersion
from entities.saved_views import api as views
from entities.saved_views.api import ViewChangeSerializer, ViewSerializer
from entities.saved_views.services import open_view, update_view
from sharing.visibility import set_visibility


@service
def change_view(*, actor: Member, view_id: UUID, visibility: str | None = None, **changes: Any) -> None:
    before = lock_item(actor, view_id, "update").item
    visibility = visibility or before.visibility
    if visibility != before.visibility and changes.get("version") not in (None, before.version):
        raise StaleVersion
    # The payload first, so that a public link pins the rows of the new one.
    update_view(actor=actor, view_id=view_id, **changes)
    if visibility != before.visibility:
        set_visibility(actor=actor, item_id=view_id, visibility=visibility)


class ViewView(views.ViewView):
    @extend_schema(
        summary="Change a view's name, payload or visibility", request=ViewChangeSerializer, responses=ViewSerializer
    )
    def put(self, request: Request, item_id: UUID) -> Response:
        self.access.require("update")
        change_view(actor=self.actor, view_id=item_id, **ViewChangeSerializer.read(request))
        return Response(ViewSerializer(open_view(self.actor, item_id)).data)
