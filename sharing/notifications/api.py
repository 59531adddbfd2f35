from uuid import UUID

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.fields import Field, IntegerField
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.schema import PAGING
from core.api.serializers import Boolean, Choice, Id, Moment, Serializer, Text, page_of, page_response
from core.errors import invalid
from core.paging import Page, Window
from sharing.models import Frequency, NoticeKind, Topic
from sharing.notifications import services
from sharing.notifications.selectors import MOST_COUNTED, mail_choices, notifications_of, unread_count
from sharing.notifications.wording import Worded

KINDS, FREQUENCIES = NoticeKind.values, Frequency.values


class NotificationSerializer(Serializer):
    id = Id(source="notification.id")
    kind = Choice(KINDS, source="notification.kind")
    entity_id = Id(source="notification.newest.row.entity_id", allow_null=True)
    title = Text(source="notification.newest.title", allow_null=True, help_text="The item's title as it is now.")
    is_read = Boolean(source="notification.is_read")
    created_at = Moment(source="notification.created_at", help_text="Of the newest event.")
    count = IntegerField(source="notification.count", help_text="How many alike events it stands for.")
    text = Text(source="sentence")
    detail = Text(help_text="The start of the comment, or the message that came with it.")
    url = Text(source="path")


class UnreadSerializer(Serializer):
    unread = IntegerField(help_text=f"Counted up to {MOST_COUNTED}.")


class MailChoicesSerializer(Serializer):
    def get_fields(self) -> dict[str, Field]:
        return {topic.value: Choice(FREQUENCIES, required=False, help_text=topic.label) for topic in Topic}


class NotificationListView(MemberView):
    @extend_schema(
        summary="Your notifications, newest first",
        parameters=[*PAGING, OpenApiParameter("unread", bool, description="With true, only the unread ones.")],
        responses=page_of(NotificationSerializer),
    )
    def get(self, request: Request) -> Response:
        actor, unread = self.actor, request.query_params.get("unread") or "false"
        if unread not in ("true", "false"):
            raise invalid("unread", "Must be true or false.")
        page = notifications_of(actor, Window.of(request._request), only_unread=unread == "true")
        worded = Page([Worded(actor, each) for each in page.rows], page.next_cursor)
        return page_response(request, worded, NotificationSerializer)


class UnreadView(MemberView):
    @extend_schema(summary="How many of your notifications are unread", responses=UnreadSerializer)
    def get(self, request: Request) -> Response:
        return Response({"unread": unread_count(self.actor)})


class ReadAllView(MemberView):
    @extend_schema(summary="Mark all your notifications as read", request=None, responses={204: None})
    def post(self, request: Request) -> Response:
        services.mark_all_read(actor=self.actor)
        return Response(status=204)


class ReadView(MemberView):
    @extend_schema(
        summary="Mark a notification as read",
        operation_id="notifications_read_one",
        request=None,
        responses=NotificationSerializer,
    )
    def post(self, request: Request, notification_id: UUID) -> Response:
        read = services.mark_read(actor=self.actor, notification_id=notification_id)
        return Response(NotificationSerializer(Worded(self.actor, read)).data)


class MailChoicesView(MemberView):
    @extend_schema(summary="When you get mail, by topic", responses=MailChoicesSerializer)
    def get(self, request: Request) -> Response:
        return Response(mail_choices(self.actor))

    @extend_schema(summary="Choose when you get mail", request=MailChoicesSerializer, responses=MailChoicesSerializer)
    def patch(self, request: Request) -> Response:
        return Response(services.choose_mail(actor=self.actor, choices=MailChoicesSerializer.read(request)))
