from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.principal import acting_as
from assistant.conversations import services, threads
from assistant.conversations.serializers import ExchangeSerializer, QuestionSerializer
from core.api.schema import PAGING
from core.api.serializers import Id, Serializer, Text, page_of, page_response
from core.paging import Window
from entities.access.opens import read_item
from entities.kinds import CONVERSATION
from entities.records.api import EntitySerializer


class NewConversationSerializer(Serializer):
    title = Text()
    workspace_id = Id()


class ConversationListView(MemberView):
    @extend_schema(summary="List conversations", parameters=PAGING, responses=page_of(EntitySerializer))
    def get(self, request: Request) -> Response:
        page = threads.newest_conversations(self.actor, request.query_params, Window.of(request._request))
        return page_response(request, page, EntitySerializer)

    @extend_schema(
        summary="Start a private conversation", request=NewConversationSerializer, responses={201: EntitySerializer}
    )
    def post(self, request: Request) -> Response:
        item = services.create_conversation(actor=self.actor, **NewConversationSerializer.read(request))
        return Response(EntitySerializer(threads.open_conversation(self.actor, item.id)).data, status=201)


class ConversationView(MemberView):
    @extend_schema(summary="Read a conversation; change it as any item", responses=EntitySerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        access = read_item(self.actor, item_id, of_type=CONVERSATION)
        return Response(EntitySerializer(access).data)


class MessageListView(MemberView):
    @extend_schema(
        summary="List questions and answers; owners get guests' follow-ups too",
        parameters=PAGING,
        responses=page_of(ExchangeSerializer),
    )
    def get(self, request: Request, item_id: UUID) -> Response:
        access = read_item(self.actor, item_id, of_type=CONVERSATION)
        page = threads.newest_exchanges(self.actor, access, Window.of(request._request))
        return page_response(request, page, ExchangeSerializer)

    @extend_schema(
        summary="Ask a question; after a 502 it is kept",
        request=QuestionSerializer,
        responses={201: ExchangeSerializer},
    )
    def post(self, request: Request, item_id: UUID) -> Response:
        with acting_as(self.actor):
            threads.open_conversation(self.actor, item_id)
        given = QuestionSerializer.read(request)
        if "retry" in given:
            exchange = services.retry(actor=self.actor, item_id=item_id, question_id=given["retry"])
        else:
            exchange = services.ask(actor=self.actor, item_id=item_id, content=given["content"])
        return Response(ExchangeSerializer(exchange).data, status=201)
