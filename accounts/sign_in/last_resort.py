"""What the operator can do for someone whom no page lets back in. These need the database's owner."""

from django.db import transaction

from accounts.models import AuditEvent, Membership, User
from accounts.sign_in import identities, two_step
from core import mail
from core.errors import Conflict


@transaction.atomic
def reset_two_step(user: User) -> None:
    if not two_step.is_on(user):
        raise Conflict(f"{user.email} does not use two-step sign-in.")
    two_step.remove(user)
    _announce(user, "account.totp_reset", "Two-step sign-in was turned off without a code")


@transaction.atomic
def unlink_sso(user: User) -> None:
    if not identities.forget_links(user):
        raise Conflict(f"{user.email} is not linked to single sign-on.")
    _announce(user, "account.sso_unlinked", "Single sign-on was unlinked from your account")


def _announce(user: User, action: str, news: str) -> None:
    subject = {"id": user.id, "name": user.display_name}
    AuditEvent.objects.bulk_create(
        AuditEvent(tenant_id=tenant_id, action=action, actor_name="The operator", subject=subject)
        for tenant_id in Membership.objects.filter(user=user).values_list("tenant_id", flat=True)
    )
    advice = "If you did not ask for it, tell them and your organisation's admin now."
    mail.send(user.email, news, [f"Whoever runs this Latchkey server did this for {user.email}.", advice])
