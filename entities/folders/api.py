from typing import Any
from uuid import UUID

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from entities.access.api import ItemActionView
from entities.folders.archive import zip_of

ZIP_RESPONSES: dict[Any, Any] = {(200, "application/zip"): OpenApiTypes.BINARY}


class ZipView(ItemActionView):
    action = "export"

    @extend_schema(summary="Download an item with what you may export inside it", responses=ZIP_RESPONSES)
    def get(self, request: Request, item_id: UUID) -> HttpResponseBase:
        return zip_of(self.actor, [item_id], self.access.item.title)
