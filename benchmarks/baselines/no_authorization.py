"""The product's serializers over the rows that the header X-Rows names, with no check of any kind.

A bearer token is still verified and its user loaded, since that is authentication.
"""

from types import SimpleNamespace

from django.db.models import F
from django.db.models.expressions import RawSQL
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework_simplejwt.authentication import JWTAuthentication

from accounts.api.base import OpenView
from config import urls as product
from core.api.serializers import page_response
from core.paging import Page
from entities.access.rule import RULES, Access
from entities.models import Entity
from entities.records.api import EntitySerializer
from entities.records.content import public_copy
from sharing.links.api import PinnedItemSerializer
from sharing.visits.api import ArticleSerializer

EVERYTHING = dict.fromkeys(RULES, True)


def rows_of(request: Request) -> list[Access]:
    wanted = request.headers["X-Rows"]
    items = Entity.objects.filter(id__in=RawSQL("SELECT unnest(%s::uuid[])", [f"{{{wanted}}}"]))
    found = {str(item.id): item for item in items.select_related("type").annotate(owner_name=F("owner__display_name"))}
    return [Access(found[each], EVERYTHING) for each in wanted.split(",")]


class ListView(OpenView):
    authentication_classes = (JWTAuthentication,)  # type: ignore[assignment]

    def get(self, request: Request) -> Response:
        return page_response(request, Page(rows_of(request), None), EntitySerializer)


class ItemView(ListView):
    def get(self, request: Request) -> Response:
        return Response(EntitySerializer(rows_of(request)[0]).data)


class LinkView(OpenView):
    def get(self, request: Request) -> Response:
        item, *pinned = (access.item for access in rows_of(request))
        visit = SimpleNamespace(access=Access(public_copy(item), EVERYTHING), shared_by=vars(item)["owner_name"])
        listed = {"items": PinnedItemSerializer(map(public_copy, pinned), many=True).data} if pinned else {}
        return Response({**ArticleSerializer(visit).data, **listed})


urlpatterns = [
    path("api/baseline/list", ListView.as_view()),
    path("api/baseline/item", ItemView.as_view()),
    path("api/baseline/link", LinkView.as_view()),
    *product.urlpatterns,
]
