from typing import Any
from uuid import UUID

import django_filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.principal import Member
from core.api.schema import PAGING
from core.api.serializers import Boolean, Id, Integer, Moment, Serializer, Text, camel_case, page_of, page_response
from core.errors import invalid
from core.filters import filtered, parameters_of
from core.paging import Window
from core.text import as_uuid
from entities.access.selectors import open_item
from entities.documents.api import PART
from entities.documents.selectors import part_asked_for
from entities.models import Link, ShareRole
from sharing.access_requests.api import ReplySerializer
from sharing.approvals import proposals, review, services
from sharing.links.api import NewLinkSerializer, PinnedItemSerializer
from sharing.links.selectors import report_on
from sharing.models import ShareRequest, Status
from sharing.shares.api import GranteeSerializer

GRANTEE = {"user_id", "team_id", "email"}
WHICH_DOCUMENT = OpenApiParameter("document", UUID, description="A pinned document whose text to preview.")


class StatusFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(choices=Status.choices)


class NewShareRequestSerializer(NewLinkSerializer, GranteeSerializer, ReplySerializer):
    """For a scoped link, unless it names someone to share with or a link, or says `public` or `release`."""

    entity_id = Id(required=False, help_text="Give this or conversationId.")
    conversation_id = Id(required=False, help_text="Another name for entityId.")
    project_id = Id(required=False, allow_null=True, help_text="If given, it must be the item's workspace.")
    link_id = Id(required=False, help_text="Update the pinned list of this link of the item's.")
    public = Boolean(required=False)
    release = Boolean(required=False, help_text="Let the outsiders of its folder see an item that is held back.")


class WantedSerializer(Serializer):
    role = Text()
    name = Text(help_text="The link's name, or the grantee's.")
    email = Text(allow_null=True)
    expires_at = Moment(allow_null=True)
    lasts = serializers.DurationField(allow_null=True, help_text="Counted from approval.")
    has_password = Boolean()
    allowed_emails = serializers.ListField(child=Text())
    allow_download = Boolean()
    watermark = Boolean()
    agreement = Text()
    include_files = Boolean()
    allow_upload = Boolean()
    upload_only = Boolean()
    recipients = serializers.ListField(child=Text())


class ShareRequestSerializer(Serializer):
    id = Id()
    entity_id = Id()
    title = Text()
    workspace_name = Text()
    requester_id = Id(source="user_id")
    requester_name = Text(source="user.display_name")
    kind = Text(help_text="link, list, public, share or release.")
    wanted = WantedSerializer()
    message = Text()
    status = Text()
    is_proposal = Boolean(help_text="From a reader. The item's owners approve or reject it, and no admin sees it.")
    reply = Text()
    revoked_at = Moment(allow_null=True)
    created_at = Moment()


class PreviewSerializer(Serializer):
    title = Text(source="item.title")
    description = Text(source="item.description")
    fields = serializers.JSONField(source="item.fields")  # type: ignore[assignment]
    score = Integer(source="item.score", allow_null=True)
    items = PinnedItemSerializer(source="pinned", many=True)
    contents = PinnedItemSerializer(many=True, help_text="What is inside it and would go outside too: the first 200.")
    at = Moment(required=False)
    text = Text(required=False, help_text="One part of a document's text.")
    parts = Integer(required=False)
    messages = serializers.ListField(child=serializers.DictField(), required=False, help_text="A conversation's.")


class ApprovalSerializer(ReplySerializer):
    struck = serializers.ListField(child=Id(), required=False, help_text="Ids to take off the pinned list.")
    previewed_at = Moment(required=False, help_text="The preview's `at`. Needed if a folder has gained items since.")


class ShareRequestDetailSerializer(ShareRequestSerializer):
    preview = PreviewSerializer(allow_null=True, required=False, help_text="For admins, while it is pending.")


class ApprovedLinkSerializer(Serializer):
    id = Id()
    token = Text(allow_null=True, help_text="Null for a link that lets its visitors write.")
    url = Text(allow_null=True)

    def to_representation(self, instance: Link) -> dict[str, Any]:
        # An admin has previewed what a viewer's link shows. Agreeing gives them no right to comment or edit.
        reads_only = instance.role == ShareRole.VIEWER
        return {
            "id": str(instance.id),
            "token": instance.token if reads_only else None,
            "url": instance.url if reads_only else None,
        }


class OutcomeSerializer(Serializer):
    id = Id(source="request.id")
    status = Text(source="request.status")
    link = ApprovedLinkSerializer(allow_null=True)


class ShareRequestListView(MemberView):
    @extend_schema(
        summary="List share requests: all for an admin, otherwise your own",
        parameters=parameters_of(StatusFilter) + PAGING,
        responses=page_of(ShareRequestSerializer),
    )
    def get(self, request: Request) -> Response:
        rows = filtered(StatusFilter(request.query_params, review.share_requests(self.actor)))
        return page_response(request, Window.of(request._request).page(rows, "created_at"), ShareRequestSerializer)

    @extend_schema(
        summary="Ask to share outside", request=NewShareRequestSerializer, responses={201: ShareRequestSerializer}
    )
    def post(self, request: Request) -> Response:
        given = NewShareRequestSerializer.read(request)
        given["item_id"] = _item_named(self.actor, given)
        is_public, is_release = given.pop("public", False), given.pop("release", False)
        if is_release:
            _only(given, set())
            filed = services.ask_to_release(actor=self.actor, **given)
        elif is_public:
            _only(given, set())
            filed = services.ask_to_publish(actor=self.actor, **given)
        elif "link_id" in given:
            _only(given, {"link_id", "item_ids"})
            report_on(open_item(self.actor, given.pop("item_id"), "share"), given["link_id"])
            filed = services.ask_to_update_list(actor=self.actor, **given)
        elif GRANTEE & given.keys():
            _only(given, {*GRANTEE, "role", "expires_at", "note"})
            filed = services.ask_to_share(actor=self.actor, **given)
        elif proposals.can_propose(self.actor, open_item(self.actor, given["item_id"])):
            _only(given, set())
            filed = proposals.propose(actor=self.actor, **given)
        else:
            filed = services.ask_for_link(actor=self.actor, **given)
        return Response(ShareRequestSerializer(filed).data, status=201)


class ShareRequestView(MemberView):
    @extend_schema(
        summary="Read a share request", parameters=[WHICH_DOCUMENT, PART], responses=ShareRequestDetailSerializer
    )
    def get(self, request: Request, request_id: UUID) -> Response:
        found = services.open_request(self.actor, request_id)
        preview = review.preview(self.actor, found) if self.actor.has(services.DECIDE) else None
        if preview is None:
            return Response({**ShareRequestSerializer(found).data, "preview": None})
        shown = {**PreviewSerializer(preview).data, **(preview.addition.data if preview.addition else {})}
        shown["at"] = Moment().to_representation(self.actor.now)
        if "document" in request.query_params or preview.item.kind.has_file:
            document_id = as_uuid(request.query_params.get("document", str(preview.item.id)))
            text = review.document_text(self.actor, found, document_id, part_asked_for(request._request))
            shown |= {"text": text.text, "parts": text.parts}
        return Response({**ShareRequestSerializer(found).data, "preview": shown})

    @extend_schema(summary="Withdraw a share request", responses={204: None})
    def delete(self, request: Request, request_id: UUID) -> Response:
        services.withdraw(actor=self.actor, request_id=request_id)
        return Response(status=204)


class ApproveView(MemberView):
    @extend_schema(summary="Approve a share request", request=ApprovalSerializer, responses=OutcomeSerializer)
    def post(self, request: Request, request_id: UUID) -> Response:
        if _is_proposal(self.actor, request_id):
            reply = ReplySerializer.read(request).get("message", "")
            made = proposals.agree(actor=self.actor, request_id=request_id, reply=reply)
            outcome = review.Outcome(
                services.open_request(self.actor, request_id), made if isinstance(made, Link) else None
            )
        else:
            outcome = review.approve(actor=self.actor, request_id=request_id, **ApprovalSerializer.read(request))
        return Response(OutcomeSerializer(outcome).data)


class RejectView(MemberView):
    @extend_schema(summary="Reject a share request", request=ReplySerializer, responses=OutcomeSerializer)
    def post(self, request: Request, request_id: UUID) -> Response:
        given = {"actor": self.actor, "request_id": request_id, **ReplySerializer.read(request)}
        is_proposal = _is_proposal(self.actor, request_id)
        outcome = review.Outcome(proposals.decline(**given), None) if is_proposal else review.reject(**given)
        return Response(OutcomeSerializer(outcome).data)


class RevokeView(MemberView):
    @extend_schema(summary="End the link or share that was approved", request=None, responses=OutcomeSerializer)
    def post(self, request: Request, request_id: UUID) -> Response:
        return Response(OutcomeSerializer(review.revoke(actor=self.actor, request_id=request_id)).data)


def _is_proposal(actor: Member, request_id: UUID) -> bool:
    return ShareRequest.objects.filter(actor.in_tenant, id=request_id, is_proposal=True).exists()


def _item_named(actor: Member, given: dict[str, Any]) -> UUID:
    """Takes the keys that say which item is meant out of `given`."""
    named: set[UUID] = {given.pop(key) for key in ("entity_id", "conversation_id") if key in given}
    if not named:
        raise invalid("entityId", "This field is required.")
    if len(named) > 1:
        raise invalid("conversationId", "Names another item than entityId. Give one of the two.")
    item_id, workspace_id = named.pop(), given.pop("project_id", None)
    if workspace_id and workspace_id != open_item(actor, item_id).item.workspace_id:
        raise invalid("projectId", "The item is not in that workspace.")
    return item_id


def _only(given: dict[str, object], options: set[str]) -> None:
    if extra := given.keys() - options - {"item_id", "message"}:
        raise invalid(camel_case(min(extra)), "Does not apply to this kind of request.")
