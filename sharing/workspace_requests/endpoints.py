from collections.abc import Callable
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_POST
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from core.api.schema import PAGING
from core.api.serializers import Id, Moment, Serializer, Text, page_of, page_response
from core.paging import Window
from core.responses import go_to
from sharing.access_requests.api import ReceiptSerializer, ReplySerializer
from sharing.access_requests.forms import MessageForm
from sharing.models import WorkspaceRequest
from sharing.visits.api import PROOF, LinkView
from sharing.workspace_requests import services


@require_POST
def answer(request: HttpRequest, request_id: UUID, decide: Callable[..., WorkspaceRequest]) -> HttpResponse:
    decided = decide(actor=require_sign_in(request), request_id=request_id, **MessageForm.read(request))
    messages.success(request, f"{decided.get_status_display()}. {decided.name} is told by mail.")
    return go_to(request, reverse("access-requests"))


class WorkspaceRequestSerializer(Serializer):
    id = Id()
    workspace_id = Id()
    name = Text()
    email = Text()
    message = Text()
    status = Text()
    created_at = Moment()


class AskView(LinkView):
    @extend_schema(
        summary="Ask for access to the workspace of a link's item, signed in",
        parameters=PROOF,
        request=ReplySerializer,
        responses={201: ReceiptSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        receipt = services.request_workspace(self.enter_to_write(), **ReplySerializer.read(request))
        return Response(ReceiptSerializer(receipt).data, status=201)


class RequestListView(MemberView):
    @extend_schema(
        summary="Requests for the workspaces that you manage",
        parameters=PAGING,
        responses=page_of(WorkspaceRequestSerializer),
    )
    def get(self, request: Request) -> Response:
        page = Window.of(request._request).page(services.pending_requests(self.actor), "created_at")
        return page_response(request, page, WorkspaceRequestSerializer)


class AnswerView(MemberView):
    @extend_schema(
        summary="Answer a request for a workspace", request=ReplySerializer, responses=WorkspaceRequestSerializer
    )
    def post(self, request: Request, request_id: UUID, decide: Callable[..., WorkspaceRequest]) -> Response:
        decided = decide(actor=self.actor, request_id=request_id, **ReplySerializer.read(request))
        return Response(WorkspaceRequestSerializer(decided).data)
