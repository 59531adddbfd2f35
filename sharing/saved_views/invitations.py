"""Inviting someone, which for a view also shares that view with them."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.base import MemberView
from accounts.invitations import services
from accounts.invitations.api import InvitationSerializer
from accounts.members.services import MANAGE_MEMBERS
from accounts.models import Invitation
from accounts.principal import Member, service
from accounts.roles import GUEST, get_role
from core.api.serializers import Boolean, Id, Moment, Serializer, Text
from core.errors import NotFound, invalid
from entities.saved_views.services import open_view
from sharing.shares.services import share_before_inviting


@service
def invite(*, actor: Member, view_id: UUID | None = None, **terms: Any) -> Invitation:
    """With a view they become a guest who is confined to it, whatever role is named."""
    if view_id is None:
        return services.invite(actor=actor, **terms)
    actor.require(MANAGE_MEMBERS)
    get_role(terms["role"])
    if terms.get("workspace_id"):
        raise invalid("viewId", "Invite them to a workspace or to a view, not both.")
    try:
        item = open_view(actor, view_id, "share").item
    except NotFound as error:
        raise invalid("viewId", "There is no such view.") from error
    invitation = services.invite(
        actor=actor, **{**terms, "role": GUEST}, view=services.ViewInvitedTo(item.id, item.title)
    )
    share_before_inviting(actor=actor, item_id=item.id, email=invitation.email)
    return invitation


class NewInvitationSerializer(Serializer):
    email = Text()
    role = Text(help_text="Their role in the whole organisation.")
    workspace_id = Id(required=False, allow_null=True, help_text="They get the role there too; a guest gets viewer.")
    expires_at = Moment(required=False, allow_null=True, help_text="When their place in the workspace ends.")
    allow_download = Boolean(required=False)
    watermark = Boolean(required=False, help_text="For a guest: on the pages of the workspace's documents.")
    view_id = Id(required=False, allow_null=True, help_text="Makes them a guest who is confined to this view.")


class InviteView(MemberView):
    @extend_schema(
        summary="Invite someone by mail", request=NewInvitationSerializer, responses={201: InvitationSerializer}
    )
    def post(self, request: Request) -> Response:
        invitation = invite(actor=self.actor, **NewInvitationSerializer.read(request))
        return Response(InvitationSerializer(invitation).data, status=201)
