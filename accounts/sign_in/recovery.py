"""The way back for someone who has lost their authenticator app and their recovery codes.

They ask, having passed the first step; an admin of each of their organisations confirms; and they finish from their
mailbox. No admin is handed anything that signs in, and none can take the second step off another organisation's door.
"""

from datetime import UTC, timedelta
from typing import NamedTuple
from uuid import UUID

from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts import audit
from accounts.brand.letterhead import letterhead_of
from accounts.members.services import lock_membership, subject_of
from accounts.models import AccountRecovery, Tenant, User
from accounts.principal import Member, Principal, acting_as, members_of, service
from accounts.sign_in import events, two_step
from accounts.sign_in.profile import announce, locked_account
from core import mail
from core.db import fetch_rows
from core.errors import Conflict, NotFound
from core.ratelimit import Limit
from core.text import as_uuid

LIFETIME = timedelta(days=7)
REQUESTS = Limit("recovery", 3, timedelta(days=1))
CANCELLING = "If this was not you, sign in with your code now, which cancels it, and then change your password."


class RecoveryLinkGone(NotFound):
    title = "This link does not work"
    message = "It has been used or replaced, it is more than seven days old, or you have signed in since it was sent."


class Confirmer(NamedTuple):
    email: str
    tenant_id: UUID
    membership_id: UUID


class Progress(NamedTuple):
    user: User
    waiting_for: list[Tenant]


def needs_operator(user: User) -> bool:
    """Whether the account opens something that no other admin answers for."""
    with acting_as(Principal(user_id=user.id)):
        tenant_ids = {member.tenant_id for member in members_of(user)}
        return user.is_superuser or not tenant_ids or not tenant_ids <= {each.tenant_id for each in _confirmers()}


def ask(*, actor: Principal, origin: events.Origin) -> None:
    """Asking again starts over, with a new link."""
    REQUESTS.spend(str(actor.user_id))
    with acting_as(actor):
        user = locked_account(actor)
        if needs_operator(user) or not two_step.is_on(user):
            raise Conflict("No admin can confirm this for you. Ask whoever runs this server.")
        tenants = {member.tenant_id: member.tenant for member in members_of(user)}
        AccountRecovery.objects.filter(user=user).delete()
        requests = AccountRecovery.objects.bulk_create(
            AccountRecovery(tenant_id=tenant_id, user=user, created_at=actor.now) for tenant_id in tenants
        )
        events.record(user, "account.recovery_requested", origin)
        for confirmer in _confirmers():
            _ask_admin(confirmer, user, tenants[confirmer.tenant_id])
        news = "An admin of each of your organisations must now confirm that it is you. You then finish with this link."
        _mail_link(requests[0], "You asked to turn off two-step sign-in", news)


def awaiting_confirmation(actor: Member, user_id: UUID) -> QuerySet[AccountRecovery]:
    """Nobody confirms their own."""
    return _open_requests(actor, user_id).filter(actor.in_tenant, confirmed_at=None).exclude(user_id=actor.user_id)


@service
def confirm(*, actor: Member, user_id: UUID) -> None:
    """For the actor's organisation alone. The answer does not tell whether the person has others."""
    membership = lock_membership(actor, user_id)
    request = awaiting_confirmation(actor, user_id).select_related("user").first()
    if request is None or not AccountRecovery.objects.filter(id=request.id).update(confirmed_at=actor.now):
        raise Conflict("They have no request that is waiting for you.")
    audit.record(actor, "member.recovery_confirmed", subject=subject_of(membership))
    news = f"{actor.user} confirmed it for {actor.tenant}. Once each of your organisations has, this link finishes it."
    _mail_link(request, f"{actor.tenant} confirmed that you lost your second step", news)


def progress(token: str) -> Progress:
    user_id = as_uuid(token.partition("-")[0])
    with acting_as(holder := Principal(user_id=user_id)):
        requests = list(_open_requests(holder, user_id).select_related("user")) if user_id else []
        if not (requests and constant_time_compare(token, _token(requests[0]))):
            raise RecoveryLinkGone
        user, confirmed = requests[0].user, {each.tenant_id for each in requests if each.confirmed_at}
        return Progress(user, [member.tenant for member in members_of(user) if member.tenant_id not in confirmed])


def finish(token: str, *, origin: events.Origin) -> None:
    """Signs nobody in: the first step is still asked for."""
    holder = Principal(user_id=progress(token).user.id)
    with acting_as(holder):
        locked_account(holder)
        user, waiting_for = progress(token)  # again, in case another request used the link while this one waited
        if waiting_for or user.is_superuser:
            raise Conflict("Not everyone who must confirm this has done so yet.")
        two_step.remove(user)
        announce(user, "account.totp_reset", origin, "Two-step sign-in was turned off without a code")


def _open_requests(reader: Principal, user_id: UUID) -> QuerySet[AccountRecovery]:
    """Signing in shows that the second step is not lost, and so cancels a request."""
    recent = AccountRecovery.objects.filter(user_id=user_id, user__is_active=True, created_at__gt=reader.now - LIFETIME)
    return recent.exclude(user__last_login__gt=F("created_at"))


def _confirmers() -> list[Confirmer]:
    return [Confirmer(*row) for row in fetch_rows("SELECT * FROM latchkey.recovery_confirmers()")]


def _ask_admin(confirmer: Confirmer, user: User, tenant: Tenant) -> None:
    page = reverse("admin:accounts_membership_ConfirmRecovery", args=[confirmer.membership_id])
    mail.send(
        confirmer.email,
        f"{user} has lost their second step",
        [
            f"{user} ({user.email}) of {tenant} asks to turn off two-step sign-in without a code.",
            "Someone who has stolen their password could ask the same. Speak to them before you confirm it.",
        ],
        mail.Button("Review the request", f"{page}?tenant={tenant.slug}"),
        letterhead=letterhead_of(tenant.id),
    )


def _mail_link(request: AccountRecovery, subject: str, news: str) -> None:
    ends = f"The request lapses on {mail.readable_time(request.created_at + LIFETIME)}."
    button = mail.Button("Open the request", reverse("finish-recovery", args=[_token(request)]))
    mail.send(request.user.email, subject, [f"{news} {ends}", CANCELLING], button)


def _token(request: AccountRecovery) -> str:
    """The same for each organisation's row of one request, and stored nowhere."""
    user = request.user
    state = f"{user.id} {user.email} {user.password} {request.created_at.astimezone(UTC).isoformat()}"
    return f"{user.id.hex}-{salted_hmac('recovery', state, algorithm='sha256').hexdigest()}"
