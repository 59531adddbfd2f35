from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from core.api.serializers import Boolean, Choice, Id, Integer, Moment, Serializer, Text, page_of, page_response
from core.paging import Page
from entities.access.api import ItemActionView
from entities.access.selectors import open_item
from entities.models import ShareRole
from entities.records.content import public_copy
from sharing import visibility
from sharing.links import pins, services
from sharing.links.selectors import link_reports, report_on


class PublicLinkSerializer(Serializer):
    id = Id(read_only=True)
    token = Text(read_only=True)
    url = Text(read_only=True)


class VisitorSerializer(Serializer):
    email = Text()
    opens = Integer()
    downloads = Integer()
    last_opened_at = Moment(allow_null=True)


class PastHolderSerializer(Serializer):
    user_id = Id()
    name = Text()


class LinkSerializer(Serializer):
    id = Id(source="link.id")
    token = Text(allow_null=True, help_text="For a scoped link, null unless you made it or own its item.")
    slug = Text(source="token", allow_null=True, help_text="The token again, as the routes of views call it.")
    url = Text(allow_null=True)
    name = Text(source="link.name")
    is_public = Boolean(source="link.is_public")
    is_for_members = Boolean(source="link.is_for_members")
    role = Choice(ShareRole.choices, source="link.role")
    status = Text(
        help_text="live, paused, expired, suspended (its maker can no longer share) or blocked (by a setting)."
    )
    expires_at = Moment(source="link.expires_at", allow_null=True)
    has_password = Boolean(source="link.passcode_hash")
    allowed_emails = serializers.ListField(child=Text(), source="link.allowed_emails")
    allow_download = Boolean(source="link.allow_download")
    watermark = Boolean(source="link.watermark")
    agreement = Text(source="link.agreement")
    include_files = Boolean(source="link.include_files")
    allow_upload = Boolean(source="link.allow_upload")
    upload_only = Boolean(source="link.upload_only")
    most_uploads = Integer(source="link.most_uploads")
    most_upload_mb = Integer(source="link.most_upload_mb")
    offers_workspace = Boolean(source="link.offers_workspace")
    paused = Boolean(source="link.paused")
    maker_id = Id(source="link.maker_id")
    opens = Integer(source="use.opens")
    downloads = Integer(source="use.downloads")
    last_opened_at = Moment(source="use.last_opened_at", allow_null=True)
    visitors = VisitorSerializer(many=True, help_text="Those who proved an address or signed in.")
    past_holders = PastHolderSerializer(
        many=True, help_text="Who could have copied the address, and has since been removed or demoted."
    )
    created_at = Moment(source="link.created_at")


class LeftOffSerializer(Serializer):
    left_out = Integer(required=False, help_text="Rows that are not listed: private, or not yours to share outside.")
    is_cut_short = Boolean(required=False, help_text="There are more rows than the 1,000 that were considered.")


class MadeLinkSerializer(LinkSerializer, LeftOffSerializer):
    """A link that lists items also says what it left off."""


class LinkOptionsSerializer(Serializer):
    name = Text(required=False, allow_blank=True)
    role = Choice(ShareRole.choices, required=False, help_text="Not owner. Above viewer, visitors must sign in.")
    expires_at = Moment(required=False, allow_null=True, help_text="Null for never. A new link lasts 7 days.")
    password = Text(required=False, allow_null=True, allow_blank=True, help_text="The passcode. Null removes it.")
    allowed_emails = serializers.ListField(child=Text(), required=False, help_text="Addresses and domains.")
    allow_download = Boolean(required=False)
    watermark = Boolean(required=False, help_text="On a document's pages. The original is then never served.")
    agreement = Text(required=False, allow_null=True, allow_blank=True, help_text="Markdown that visitors must accept.")
    include_files = Boolean(required=False, help_text="Show records' attachments too.")
    allow_upload = Boolean(required=False, help_text="For a folder: visitors can send files into it.")
    upload_only = Boolean(required=False, help_text="They see nothing of what the folder holds.")
    most_uploads = Integer(required=False, help_text="How many files the link takes in all. 100 at first.")
    most_upload_mb = Integer(required=False, help_text="The largest file that it takes. 100 at first.")
    offers_workspace = Boolean(required=False, help_text="Visitors can ask for access to the item's workspace.")
    paused = Boolean(required=False, help_text="It does not work until it is resumed, at the same address.")


class LinkChangeSerializer(LinkOptionsSerializer):
    ignored_keys = tuple(MadeLinkSerializer().fields)


class NewLinkSerializer(LinkOptionsSerializer):
    recipients = serializers.ListField(child=Text(), required=False, help_text="Addresses to mail the link to.")
    note = Text(required=False, allow_blank=True, help_text="For that mail.")
    item_ids = serializers.ListField(child=Id(), required=False, help_text="Pin only these of the previewed items.")


class PinnedItemSerializer(Serializer):
    id = Id()
    title = Text()
    description = Text()
    fields = serializers.JSONField()  # type: ignore[assignment]
    score = Integer(allow_null=True)


@extend_schema_serializer(component_name="PinnedItemPage")
class PinPreviewSerializer(LeftOffSerializer):
    results = PinnedItemSerializer(many=True)
    next = Text(allow_null=True)


class SendLinkSerializer(Serializer):
    recipients = serializers.ListField(child=Text())
    message = Text(required=False, allow_blank=True)


class AdoptionSerializer(Serializer):
    id = Id()
    status = Text()


class PublicLinkView(ItemActionView):
    action = "share"

    @extend_schema(summary="Make an item public and get its link", responses={201: PublicLinkSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        # It takes no options. Ignoring a passcode or an expiry would leave the item more open than was meant.
        PublicLinkSerializer.read(request)
        link = visibility.publish(actor=self.actor, item_id=item_id)
        return Response(PublicLinkSerializer(link).data, status=201)

    @extend_schema(summary="Revoke the public link and put back the earlier visibility", responses={204: None})
    def delete(self, request: Request, item_id: UUID) -> Response:
        visibility.unpublish(actor=self.actor, item_id=item_id)
        return Response(status=204)


class LinkListView(ItemActionView):
    action = "share"

    @extend_schema(summary="List an item's links, with their use", responses=page_of(LinkSerializer))
    def get(self, request: Request, item_id: UUID) -> Response:
        return page_response(request, Page(link_reports(self.access)[::-1], None), LinkSerializer)

    @extend_schema(summary="Make a scoped link", request=NewLinkSerializer, responses={201: MadeLinkSerializer})
    def post(self, request: Request, item_id: UUID) -> Response:
        return self.make(NewLinkSerializer.read(request))

    def make(self, given: dict[str, Any]) -> Response:
        item = self.access.item
        link = services.create_link(actor=self.actor, item_id=item.id, **given)
        made = LinkSerializer(report_on(self.access, link.id))
        if not item.kind.lists_items:
            return Response(made.data, status=201)
        offer = pins.offer_of(self.actor, item, given.get("item_ids"), with_approval=False)
        return Response({**made.data, **LeftOffSerializer(offer).data}, status=201)


class PinPreviewView(ItemActionView):
    action = "share"

    @extend_schema(summary="What a new link to this item would list", responses=PinPreviewSerializer)
    def get(self, request: Request, item_id: UUID) -> Response:
        offer = pins.offer_of(self.actor, self.access.item, None, with_approval=False)
        page = {"results": [public_copy(each) for each in offer.items], "next": None}
        return Response(PinPreviewSerializer({**offer._asdict(), **page}).data)


class OneLinkView(MemberView):
    def report(self, link_id: UUID) -> Response:
        access = open_item(self.actor, services.item_of_link(link_id), "share")
        return Response(LinkSerializer(report_on(access, link_id)).data)


class LinkView(OneLinkView):
    @extend_schema(summary="Read a link", responses=LinkSerializer)
    def get(self, request: Request, link_id: UUID) -> Response:
        return self.report(link_id)

    @extend_schema(summary="Change a link", request=LinkChangeSerializer, responses=LinkSerializer)
    def patch(self, request: Request, link_id: UUID) -> Response:
        services.item_of_link(link_id)
        services.change_link(actor=self.actor, link_id=link_id, **LinkChangeSerializer.read(request))
        return self.report(link_id)

    @extend_schema(summary="Revoke a link", responses={204: None})
    def delete(self, request: Request, link_id: UUID) -> Response:
        services.revoke_link(actor=self.actor, link_id=link_id)
        return Response(status=204)


class RotateView(OneLinkView):
    @extend_schema(summary="Give a link a new address", responses=LinkSerializer)
    def post(self, request: Request, link_id: UUID) -> Response:
        services.rotate_link(actor=self.actor, link_id=link_id)
        return self.report(link_id)


class AdoptView(MemberView):
    @extend_schema(summary="Take over a suspended link", responses=AdoptionSerializer)
    def post(self, request: Request, link_id: UUID) -> Response:
        return Response({"id": link_id, "status": services.adopt_link(actor=self.actor, link_id=link_id)})


class SendView(MemberView):
    @extend_schema(summary="Send a link by mail", request=SendLinkSerializer, responses={204: None})
    def post(self, request: Request, link_id: UUID) -> Response:
        services.item_of_link(link_id)
        services.send_link(actor=self.actor, link_id=link_id, **SendLinkSerializer.read(request))
        return Response(status=204)
