"""Inviting someone, which for a view also shares that view with them."""

from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_POST
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import people
from accounts.api.base import MemberView
from accounts.auth import require_sign_in
from accounts.brand.letterhead import letterhead_of
from accounts.invitations import services
from accounts.invitations.api import InvitationSerializer
from accounts.members.services import MANAGE_MEMBERS
from accounts.models import Invitation
from accounts.principal import Member, service
from accounts.roles import GUEST, get_role
from core import mail
from core.api.serializers import Boolean, Id, Moment, Serializer, Text
from core.db import fetch_value
from core.errors import NotFound, invalid
from core.forms import ServiceForm
from core.responses import go_to
from entities.models import Entity
from entities.saved_views.services import can_invite_to, is_form, open_view
from sharing.notices import item_path
from sharing.outside import require_way_out
from sharing.shares.services import share_before_inviting


@service
def invite(*, actor: Member, view_id: UUID | None = None, **terms: Any) -> Invitation:
    """With a view they become a guest, whatever role is named. A new guest is confined to it."""
    if view_id is None:
        return services.invite(actor=actor, **terms)
    actor.require(MANAGE_MEMBERS)
    get_role(terms["role"])
    if terms.get("workspace_id"):
        raise invalid("viewId", "Invite them to a workspace or to a view, not both.")
    try:
        access = open_view(actor, view_id)
    except NotFound as error:
        raise invalid("viewId", "There is no such view.") from error
    if not can_invite_to(actor, access):
        access.require("share")
    item = access.item
    view = services.ViewInvitedTo(item.id, item.title, is_form(item), item.description)
    invitation = services.invite(actor=actor, **{**terms, "role": GUEST}, view=view)
    if access.can("share"):
        share_before_inviting(actor=actor, item_id=item.id, email=invitation.email)
    else:
        _share_as_admin(actor, item, invitation.email)
    return invitation


def _share_as_admin(actor: Member, form: Entity, address: str) -> None:
    require_way_out(actor, form)
    fetch_value("SELECT latchkey.share_form_as_admin(%s, %s)", [form.id, address])
    subject = f"{actor.user} invited {address} to complete “{form.title}”"
    mail.send(
        people.members_and_agents(actor).get(user_id=form.owner_id).user.email,
        subject,
        [f"{subject}. Their answers will become your records. To stop that, remove them under Share."],
        mail.Button("Open it", item_path(actor, form)),
        letterhead=letterhead_of(actor.tenant_id),
    )


class GuestForm(ServiceForm):
    email = forms.CharField()


@require_POST
def invite_page(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    view = open_view(actor, item_id).item
    invitation = invite(actor=actor, view_id=item_id, role=GUEST, **GuestForm.read(request))
    messages.success(request, f"Invitation sent to {invitation.email}.")
    return go_to(request, view.get_absolute_url())


class NewInvitationSerializer(Serializer):
    email = Text()
    tenant_id = Id(required=False, allow_null=True, help_text="If given, it must be the active organisation.")
    role = Text(help_text="Their role in the whole organisation.")
    workspace_id = Id(required=False, allow_null=True, help_text="They get the role there too; a guest gets viewer.")
    expires_at = Moment(required=False, allow_null=True, help_text="When their place in the workspace ends.")
    allow_download = Boolean(required=False)
    watermark = Boolean(required=False, help_text="For a guest: on the pages of the workspace's documents.")
    view_id = Id(required=False, allow_null=True, help_text="Shares this view. A new guest is confined to it.")


class InviteView(MemberView):
    @extend_schema(
        summary="Invite someone by mail", request=NewInvitationSerializer, responses={201: InvitationSerializer}
    )
    def post(self, request: Request) -> Response:
        given = NewInvitationSerializer.read(request)
        if given.pop("tenant_id", None) not in (None, self.actor.tenant_id):
            raise invalid("tenantId", "Is not the active organisation. Choose that with the X-Tenant header.")
        invitation = invite(actor=self.actor, **given)
        return Response(InvitationSerializer(invitation).data, status=201)
