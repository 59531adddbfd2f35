"""Changing one's e-mail address. It takes the account's own secrets, and then a link sent to the new mailbox."""

from datetime import datetime, timedelta
from urllib.parse import urlencode

from django.core import signing
from django.urls import reverse

from accounts import lookups
from accounts.models import User
from accounts.principal import Principal, acting_as, service
from accounts.sign_in import events, two_step
from accounts.sign_in.passwords import confirm_it_is_them
from accounts.sign_in.profile import locked_account
from accounts.tenants import clean_email
from core import mail
from core.db import fetch_value
from core.errors import Conflict, NotFound, invalid
from core.ratelimit import Limit

LINK_LIFETIME = timedelta(hours=1)
BY_ACCOUNT = Limit("address change", 5, timedelta(hours=1))
BY_NEW_ADDRESS = Limit("address change e-mail", 3, timedelta(hours=1))


class AddressLinkGone(NotFound):
    title = "This link does not work"
    message = "It has been used or has expired, or is for another account than the one that you are signed in to."


def request_change(
    *, actor: Principal, email: str, current_password: str = "", code: str = "", signed_in_at: datetime | None = None
) -> str:
    """Returns the address that was mailed. Only that mail says whether it has an account already."""
    with acting_as(actor):
        user, address = locked_account(actor), clean_email(email)
    if address == user.email:
        raise invalid("email", "That is your address already.")
    confirm_it_is_them(actor, current_password, signed_in_at)
    if two_step.is_on(user):
        two_step.confirm_code(actor, code)
    BY_ACCOUNT.spend(str(user.id))
    BY_NEW_ADDRESS.spend(address)
    if _is_taken(address, user):
        news = "Someone asked to move a Latchkey account to this address. It has one already, so nothing was changed."
        mail.send(address, "This address has an account already", [news, "If that was not you, ignore this mail."])
    else:
        advice = "Open this link within an hour, signed in to that account. If that was not you, ignore this mail."
        path = f"{reverse('confirm-address')}?{urlencode({'proof': _signer(user).sign_object(address)})}"
        news = "Someone asked to move their Latchkey account to this address."
        mail.send(address, "Confirm your new address", [news, advice], mail.Button("Confirm this address", path))
    return address


def address_proven_by(proof: str, user: User) -> str:
    try:
        return str(_signer(user).unsign_object(proof, max_age=LINK_LIFETIME))
    except signing.BadSignature as error:
        raise AddressLinkGone from error


@service
def change(*, actor: Principal, proof: str, origin: events.Origin) -> str:
    user = locked_account(actor)
    address = address_proven_by(proof, user)
    if _is_taken(address, user) or not fetch_value("SELECT latchkey.change_own_address(%s)", [address]):
        raise Conflict(f"Another account has taken {address} since this link was sent.")
    events.record(user, "account.email_changed", origin, formerEmail=user.email, email=address)
    news = f"Your Latchkey account has moved from {user.email} to {address}. Its mail now goes there."
    warning = "If this was not you, tell your organisation's admin now."
    mail.send(user.email, "Your e-mail address was changed", [news, warning])
    return address


def _is_taken(address: str, user: User) -> bool:
    return any(holder != user.id for holder in lookups.user_ids_for_email(address))


def _signer(user: User) -> signing.TimestampSigner:
    """Salted so that a link fits this account alone, and ends with its address or its password."""
    return signing.TimestampSigner(salt=f"new address {user.id} {user.email} {user.password}")
