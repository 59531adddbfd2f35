from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import OpenView
from accounts.auth import caller_of
from accounts.principal import acting_as
from core.api.serializers import Boolean, Integer, Moment, Serializer, Text
from core.errors import Forbidden, invalid
from entities.records import export
from entities.records.api import EXPORT_SCHEMA
from sharing.access_requests import services as access_requests
from sharing.access_requests.api import AskSerializer, ReceiptSerializer
from sharing.links.api import PinnedItemSerializer
from sharing.visits import agreements, live_view, visiting
from sharing.visits.callers import door_for
from sharing.visits.door import Door
from sharing.visits.listing import download, listing_of
from sharing.visits.robots import is_preview_robot

PROOF = [OpenApiParameter("X-Share-Proof", str, "header", description="From the `auth` route, for a locked link.")]
OF_LIST = [
    OpenApiParameter("q", str, description="For a view: words to look for. Conditions such as `min.score` work too."),
    OpenApiParameter("sort", str, description="For a view: `title`, `score` or `fields.<key>`; `-` reverses it."),
]


class ArticleSerializer(Serializer):
    title = Text(source="access.item.title")
    description = Text(source="access.item.description")
    fields = serializers.JSONField(source="access.item.fields", help_text="Only those that the type marks public.")  # type: ignore[assignment]
    score = Integer(source="access.item.score", allow_null=True)
    shared_by = Text()
    version = Integer(required=False, help_text="On an editor link only.")
    items = PinnedItemSerializer(many=True, required=False, help_text="For a view or a conversation: its pinned list.")


@extend_schema_serializer(component_name="Article")
class ShownSerializer(ArticleSerializer):
    """The schema of an article with what its type adds."""

    payload = serializers.DictField(required=False, help_text="A view's, on a link for members, like the next.")
    is_cut_short = Boolean(required=False, help_text="The view has more rows than the 1,000 in `items`.")
    workspace_name = Text(required=False, help_text="A conversation's, like the next three. See its `messages` route.")
    taken_at = Moment(required=False)
    messages = serializers.ListField(child=serializers.DictField(), required=False)
    allow_upload = Boolean(required=False, help_text="A folder's, like the next. See its `items` and `uploads` routes.")
    upload_only = Boolean(required=False)
    follow_ups = serializers.ListField(child=serializers.DictField(), required=False)


class ArticleChangeSerializer(Serializer):
    ignored_keys = ("sharedBy", "items", "isCutShort")
    payload = serializers.DictField(required=False, help_text="A view's, on a link for members. It is replaced whole.")
    title = Text(required=False)
    description = Text(required=False, allow_blank=True)
    fields = serializers.DictField(required=False)  # type: ignore[assignment]
    score = Integer(required=False, allow_null=True)
    version = Integer(required=False)


class UnlockSerializer(Serializer):
    password = Text(required=False, max_length=200)
    email = Text(required=False, help_text="Without `code`, a code is mailed here.")
    code = Text(required=False, max_length=20)


class ProofSerializer(Serializer):
    proof = Text(help_text="Send it as X-Share-Proof, also with a mailed code. It lasts an hour.")
    needs = Text(allow_null=True, help_text="What is still missing: passcode, email, sign_in or agreement.")


class LinkView(OpenView):
    door: Door

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        inner_id = self.kwargs.pop("inner_id", None)  # handlers find it on the door
        self.door = door_for(request._request, kwargs["token"], request.headers.get("X-Share-Proof", ""), inner_id)
        if is_preview_robot(request._request):
            raise Forbidden("A link shows nothing to a preview robot, which this request's User-Agent names.")

    def enter_to_write(self) -> visiting.Visit:
        if caller_of(self.request._request).by_session:
            SessionAuthentication().enforce_csrf(self.request)
        return visiting.enter(self.door)


class ArticleView(LinkView):
    @extend_schema(
        summary="Read what a link shows; 401 while it is locked", parameters=PROOF + OF_LIST, responses=ShownSerializer
    )
    def get(self, request: Request, token: str) -> Response:
        return _article(request, visiting.enter_to_stay(self.door, is_counted=request.method == "GET"))

    @extend_schema(
        summary="Edit through an editor link, signed in",
        parameters=PROOF,
        request=ArticleChangeSerializer,
        responses=ShownSerializer,
    )
    def patch(self, request: Request, token: str) -> Response:
        visit = self.enter_to_write()
        visit.access.require("update")
        given = ArticleChangeSerializer.read(request)
        with acting_as(visit.principal):  # all or nothing
            if "payload" in given:
                live_view.save(visit, given.pop("payload"), given.pop("version", None))
            visiting.edit(visit, **given)
        return _article(request, visiting.enter(self.door))


class UnlockView(LinkView):
    @extend_schema(
        summary="Give a link's passcode, ask for a mailed code (202), or give that code",
        parameters=PROOF,
        request=UnlockSerializer,
        responses={200: ProofSerializer, 202: ProofSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        given, door, status = UnlockSerializer.read(request), self.door, 200
        if "password" in given:
            door = door.with_passcode(given["password"])
        elif "email" not in given:
            raise invalid("password", "Give the passcode, or an e-mail address.")
        if "email" in given and not door.link.allowed_emails:
            raise invalid("email", "This link does not ask for an address.")
        if "code" in given:
            door = door.with_code(given.get("email", ""), given["code"])
        elif "email" in given:
            door.mail_code(given["email"])
            status = 202
        return Response(ProofSerializer(door).data, status=status)


class AgreementSerializer(Serializer):
    agreement = Text(source="link.agreement", help_text="Markdown.")
    version = Text(source="agreement_mark")


class AcceptSerializer(Serializer):
    name = Text(help_text="The visitor's full name.")
    version = Text(required=False, help_text="Of the words that they read. If those have changed, the answer is 409.")


class AgreementView(LinkView):
    @extend_schema(summary="Read the agreement that a link asks for", parameters=PROOF, responses=AgreementSerializer)
    def get(self, request: Request, token: str) -> Response:
        agreements.require_reached(self.door)
        return Response(AgreementSerializer(self.door).data)

    @extend_schema(
        summary="Accept a link's agreement", parameters=PROOF, request=AcceptSerializer, responses=ProofSerializer
    )
    def post(self, request: Request, token: str) -> Response:
        agreements.require_reached(self.door)
        return Response(ProofSerializer(agreements.accept(self.door, **AcceptSerializer.read(request))).data)


class ExportView(LinkView):
    @extend_schema(summary="Download what a link shows, if it allows that", **EXPORT_SCHEMA)
    def get(self, request: Request, token: str) -> HttpResponseBase:
        return download(
            visiting.enter(self.door), export.format_asked_for(request._request, "json"), request.query_params
        )


class AccessRequestView(LinkView):
    @extend_schema(
        summary="Ask for access to a link's item, signed in",
        parameters=PROOF,
        request=AskSerializer,
        responses={201: ReceiptSerializer},
    )
    def post(self, request: Request, token: str) -> Response:
        visit = self.enter_to_write()
        receipt = access_requests.request_access(
            actor=visit.actor, item_id=visit.access.item.id, **AskSerializer.read(request)
        )
        return Response(ReceiptSerializer(receipt).data, status=201)


def _article(request: Request, visit: visiting.Visit) -> Response:
    version = {"version": visit.access.item.version} if visit.access.can("update") else {}
    listing = listing_of(visit, request.query_params)
    items = {"items": PinnedItemSerializer(listing.items, many=True).data} if listing else {}
    of_view = (listing and listing.for_members) or {}
    added = visit.access.item.kind.shared_data(request._request, visit)
    return Response({**ArticleSerializer(visit).data, **version, **items, **of_view, **added})
