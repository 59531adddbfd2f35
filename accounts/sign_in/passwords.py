"""Changing and resetting a password. Sessions, JWTs and reset links are all bound to its hash, and end with it."""

from datetime import datetime, timedelta
from uuid import UUID

from django.contrib.auth.password_validation import validate_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.urls import reverse

from accounts import lookups
from accounts.models import User
from accounts.principal import Principal, acting_as
from accounts.sign_in.events import Origin
from accounts.sign_in.profile import announce, locked_account
from accounts.tenants import clean_email
from core import mail
from core.errors import Invalid, NotFound, invalid
from core.ratelimit import Limit
from core.text import as_uuid

RESETS_BY_ADDRESS = Limit("reset address", 20, timedelta(hours=1))
RESETS_BY_EMAIL = Limit("reset e-mail", 3, timedelta(hours=1))
CONFIRMATIONS = Limit("password confirmation", 10, timedelta(minutes=15))
FRESH_SIGN_IN = timedelta(minutes=10)


class ResetLinkGone(NotFound):
    title = "This link does not work"
    message = "It has been used or has expired, or you have signed in since it was sent."


def confirm_password(actor: Principal, password: str) -> None:
    """Call outside the change's own savepoint, or a refusal would undo the count of attempts."""
    CONFIRMATIONS.spend(str(actor.user_id))
    with acting_as(actor):
        if not locked_account(actor).check_password(password):
            raise invalid("currentPassword", "That is not your current password.")
    CONFIRMATIONS.refund(str(actor.user_id))


def confirm_it_is_them(actor: Principal, password: str, signed_in_at: datetime | None) -> None:
    """For what could take the account over, which a browser that was left open must not be enough to do."""
    with acting_as(actor):
        has_password = locked_account(actor).has_usable_password()
    if has_password:
        confirm_password(actor, password)
    elif not (signed_in_at and actor.now - signed_in_at < FRESH_SIGN_IN):
        raise Invalid("To show that it is you, sign out and in again, and come back here within 10 minutes.")


def change_password(*, actor: Principal, current_password: str, password: str, origin: Origin) -> User:
    confirm_password(actor, current_password)
    with acting_as(actor):
        user = locked_account(actor)
        _store(user, password)
        announce(user, "account.password_changed", origin, "Your password was changed")
        return user


def request_reset(email: str, *, client_address: str) -> None:
    """The answer, and the limits, are the same whether or not the address has an account."""
    address = clean_email(email)
    RESETS_BY_ADDRESS.spend(client_address)
    RESETS_BY_EMAIL.spend(address)
    for user_id in lookups.user_ids_for_email(email):
        _mail_reset_link(user_id)


def _mail_reset_link(user_id: UUID) -> None:
    with acting_as(Principal(user_id=user_id)):
        if user := User.objects.filter(id=user_id, is_active=True).first():
            # One unbroken word, long enough for the log's formatter to cut it out.
            token = f"{user.id.hex}-{default_token_generator.make_token(user)}"
            mail.send(
                user.email,
                "Choose a new password",
                ["This link works once, within an hour. If you did not ask for it, ignore this mail."],
                mail.Button("Choose a new password", reverse("reset-password", args=[token])),
            )


def account_to_reset(token: str) -> User:
    id_text, _, proof = token.partition("-")
    if user_id := as_uuid(id_text):
        with acting_as(Principal(user_id=user_id)):
            user = User.objects.filter(id=user_id, is_active=True).first()
        if default_token_generator.check_token(user, proof) and user:
            return user
    raise ResetLinkGone


def reset_password(token: str, *, password: str, origin: Origin) -> None:
    """Signs nobody in, so that a mailbox alone does not get past two-step sign-in."""
    holder = Principal(user_id=account_to_reset(token).id)
    with acting_as(holder):
        locked_account(holder)
        user = account_to_reset(token)  # again, in case another request used the link while this one waited
        _store(user, password)
        announce(user, "account.password_reset", origin, "Your password was reset")


def _store(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid(fields={"password": error.messages}) from error
    user.set_password(password)
    user.save(update_fields=["password"])
