"""Sending invitations. The token goes by mail alone, so that accepting one proves the address."""

from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from accounts import audit, people
from accounts.brand.letterhead import letterhead_of
from accounts.members.services import MANAGE_MEMBERS, can_assign, require_can_assign, take_turn
from accounts.models import Invitation
from accounts.principal import Member, service
from accounts.roles import get_role
from accounts.tenants import clean_email
from accounts.workspaces.selectors import get_workspace
from core import mail
from core.crypto import digest, new_token
from core.errors import Conflict, NotFound, invalid
from core.markdown import plain_text
from core.ratelimit import Limit
from core.text import require_future

LIFETIME = timedelta(days=7)
MOST_DESCRIPTION = 2_000
TO_ONE_ADDRESS = Limit("invitation mail", 20, timedelta(hours=1))


class ViewInvitedTo(NamedTuple):
    id: UUID
    name: str
    is_form: bool = False
    description: str = ""
    # Not someone who is an ordinary guest already.
    confines: bool = True


def invitations(actor: Member) -> QuerySet[Invitation]:
    actor.require(MANAGE_MEMBERS)
    return Invitation.objects.filter(actor.in_tenant, origin=Invitation.Origin.ADMIN).select_related("role")


@service
def invite(
    *,
    actor: Member,
    email: str,
    role: str,
    workspace_id: UUID | None = None,
    expires_at: datetime | None = None,
    allow_download: bool = True,
    view: ViewInvitedTo | None = None,
    watermark: bool = False,
) -> Invitation:
    """With a workspace they also get the role there; a guest becomes its viewer. The rest limits that place."""
    actor.require(MANAGE_MEMBERS)
    address, tenant_role = clean_email(email), get_role(role)
    require_can_assign(actor, tenant_role)
    workspace = get_workspace(actor, workspace_id) if workspace_id else None
    require_future("expiresAt", expires_at, actor.now)
    if workspace is None and (expires_at or watermark or not allow_download):
        raise invalid("workspaceId", "An expiry, a watermark and the download switch apply to a workspace. Choose one.")
    take_turn(actor)
    existing = people.membership_at(actor, address)
    if existing and not (existing.role.is_outsider and (workspace or view or not tenant_role.is_outsider)):
        raise Conflict(fields={"email": ["They are a member already."]})
    if existing and view:
        if existing.confined_to not in (None, view.id):
            raise Conflict(fields={"email": ["They are confined to another view. Lift that first, under Members."]})
        view = view._replace(confines=existing.confined_to is not None)
    for earlier in invitations(actor).filter(email=address, accepted_at=None, withdrawn_at=None):
        adds_a_workspace = earlier.role == tenant_role and earlier.workspace_id != workspace_id
        if not can_assign(actor, earlier.role):
            raise Conflict(fields={"email": [f"An owner has invited them as {earlier.role} already."]})
        if not adds_a_workspace:
            withdraw(actor=actor, invitation_id=earlier.id)
    invitation = Invitation(
        tenant=actor.tenant,
        email=address,
        role=tenant_role,
        invited_by=actor.user,
        workspace=workspace,
        workspace_expires_at=expires_at,
        allow_download=allow_download,
        watermark=watermark,
        view_id=view.id if view else None,
    )
    mail_invitation(invitation, view)
    invitation.save()
    _log(actor, invitation, "invitation.sent")
    return invitation


@service
def resend(*, actor: Member, invitation_id: UUID) -> Invitation:
    """With a new link and a new week. The earlier link stops working."""
    invitation = _lock_unused(actor, invitation_id)
    if invitation.workspace_expires_at and invitation.workspace_expires_at <= actor.now:
        raise Conflict("The place that this invitation gives has ended. Send a new invitation.")
    if invitation.view_id:
        raise Conflict("Invite them to the view again, which replaces this invitation.")
    invitation.invited_by = actor.user
    mail_invitation(invitation)
    invitation.save(update_fields=["token_digest", "expires_at", "invited_by"])
    _log(actor, invitation, "invitation.resent")
    return invitation


@service
def withdraw(*, actor: Member, invitation_id: UUID) -> None:
    invitation = _lock_unused(actor, invitation_id)
    invitation.withdrawn_at = actor.now
    invitation.save(update_fields=["withdrawn_at"])
    _log(actor, invitation, "invitation.withdrawn")


def mail_invitation(invitation: Invitation, view: ViewInvitedTo | None = None) -> None:
    """Gives it a fresh token and expiry, for the caller to save."""
    TO_ONE_ADDRESS.spend(f"{invitation.tenant_id} {invitation.email}")
    token = new_token()
    invitation.token_digest, invitation.expires_at = digest(token), timezone.now() + LIFETIME
    tenant, ends = invitation.tenant, invitation.workspace_expires_at
    path = reverse("invitation", args=[token])
    if view and not view.confines:
        path += f"?next={reverse('present', args=[view.id])}"
    subject, *opening = _opening(invitation, view)
    mail.send(
        invitation.email,
        subject,
        [
            *opening,
            f"You will have access to the workspace {invitation.workspace}." if invitation.workspace else "",
            f"That access ends on {mail.readable_time(ends)}." if ends else "",
            f"The invitation is for {invitation.email}, works once, and expires on "
            f"{mail.readable_time(invitation.expires_at)}.",
        ],
        mail.Button("Get started" if view else "Accept the invitation", path),
        letterhead=letterhead_of(tenant.id),
    )


def _opening(invitation: Invitation, view: ViewInvitedTo | None) -> list[str]:
    """The mail's subject, then its first paragraphs."""
    tenant, inviter = invitation.tenant, invitation.invited_by
    if view is None:
        joining = f"{inviter} invited you to join {tenant} on Latchkey, with the role {invitation.role}."
        return [f"{inviter} invited you to {tenant}", joining]
    signing_in = "You need to sign in."
    if view.confines:
        signing_in = f"You need to sign in, and will see {'this form' if view.is_form else 'that'} alone."
    if not view.is_form:
        viewing = f"{inviter} of {tenant} invited you to “{view.name}”. {signing_in}"
        return [f"{inviter} invited you to “{view.name}”", viewing]
    subject = f"You've been invited to complete {view.name}"
    description = Truncator(plain_text(view.description)).chars(MOST_DESCRIPTION)
    return [subject, f"{subject}, by {inviter} of {tenant}.", description, signing_in]


def _lock_unused(actor: Member, invitation_id: UUID) -> Invitation:
    row = invitations(actor).filter(id=invitation_id)
    list(row.select_for_update(of=["self"]))
    invitation = row.first()
    if invitation is None:
        raise NotFound
    require_can_assign(actor, invitation.role)
    if invitation.accepted_at or invitation.withdrawn_at:
        raise Conflict(f"This invitation has been {invitation.status} already.")
    return invitation


def _log(actor: Member, invitation: Invitation, action: str) -> None:
    after = {"role": invitation.role_id, "workspaceId": invitation.workspace_id, "status": invitation.status}
    audit.record(actor, action, subject={"id": invitation.id, "name": invitation.email}, after=after)
