"""TOTP and recovery codes, on allauth's authenticators.

allauth counts wrong codes and remembers used ones in a cache, which is per process. Here both are in the database.
"""

import time
from base64 import b32decode
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import NamedTuple

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.hotp import HOTP
from django.utils.crypto import constant_time_compare

from accounts.models import AccountRecovery, User
from accounts.principal import Principal, acting_as
from accounts.sign_in import events
from accounts.sign_in.passwords import confirm_it_is_them
from accounts.sign_in.profile import announce, locked_account
from core import crypto
from core.errors import Conflict, NotSignedIn, invalid
from core.ratelimit import Limit

# By account alone: only someone who has passed the first step can use these up.
WRONG_CODES = (Limit("code", 5, timedelta(minutes=5)), Limit("code daily", 50, timedelta(days=1)))
SECONDS_A_STEP = 30


class CodeRequired(NotSignedIn):
    code = "code_required"
    message = "This account has two-step sign-in. Send `code` too, from the authenticator app or a recovery code."


class WrongCode(NotSignedIn):
    code = "wrong_code"
    message = "That code is wrong or has been used. Try the next one."


class EncryptingAdapter(DefaultMFAAdapter):
    def encrypt(self, text: str) -> str:
        return crypto.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return crypto.decrypt(encrypted_text)


class TurnedOn(NamedTuple):
    user: User
    recovery_codes: list[str]


def is_on(user: User) -> bool:
    with acting_as(Principal(user_id=user.id)):
        return _authenticator(user, Authenticator.Type.TOTP) is not None


def recovery_codes_left(user: User) -> int:
    found = _authenticator(user, Authenticator.Type.RECOVERY_CODES)
    return len(found.wrap().get_unused_codes()) if found else 0


def pass_second_step(user: User, code: str, origin: events.Origin) -> None:
    if not code.strip():
        raise CodeRequired
    if not _try_code(Principal(user_id=user.id), code):
        events.record(user, "sign_in.failed", origin, reason="wrong code")
        raise WrongCode


def turn_on(
    *,
    actor: Principal,
    secret: str,
    code: str,
    current_password: str = "",
    signed_in_at: datetime | None = None,
    origin: events.Origin,
) -> TurnedOn:
    confirm_it_is_them(actor, current_password, signed_in_at)
    with acting_as(actor):
        user = locked_account(actor)
        if is_on(user):
            raise Conflict("Two-step sign-in is on already.")
        app = Authenticator(type=Authenticator.Type.TOTP).wrap().activate(user, secret).instance
        if not _use_app_code(app, code):
            raise invalid("code", "That is not the code that the app should show. Check your device's clock.")
        # A new hash of the same password ends the sessions and JWTs that never gave a code.
        user.set_password(current_password if user.has_usable_password() else None)
        user.save(update_fields=["password"])
        announce(user, "account.totp_enabled", origin, "Two-step sign-in was turned on")
        return TurnedOn(user, _make_recovery_codes(user))


def turn_off(*, actor: Principal, code: str, origin: events.Origin) -> None:
    with _confirmed_by(code, actor) as user:
        remove(user)
        announce(user, "account.totp_disabled", origin, "Two-step sign-in was turned off")


def renew_recovery_codes(*, actor: Principal, code: str, origin: events.Origin) -> list[str]:
    with _confirmed_by(code, actor) as user:
        Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).delete()
        announce(user, "account.recovery_codes_renewed", origin, "Your recovery codes were replaced")
        return _make_recovery_codes(user)


def remove(user: User) -> None:
    """With no check and no log entry: the caller does both."""
    Authenticator.objects.filter(user=user).delete()
    AccountRecovery.objects.filter(user=user).delete()


def confirm_code(actor: Principal, code: str) -> None:
    """Call outside the change's own savepoint, or a refusal would undo the count of attempts."""
    if not _try_code(actor, code):
        raise invalid("code", WrongCode.message)


@contextmanager
def _confirmed_by(code: str, actor: Principal) -> Iterator[User]:
    confirm_code(actor, code)
    with acting_as(actor):
        yield locked_account(actor)


def _try_code(actor: Principal, code: str) -> bool:
    for limit in WRONG_CODES:
        limit.spend(str(actor.user_id))
    with acting_as(actor):
        user = locked_account(actor)
        app = _authenticator(user, Authenticator.Type.TOTP)
        recovery = _authenticator(user, Authenticator.Type.RECOVERY_CODES)
        is_right = bool((app and _use_app_code(app, code)) or (recovery and recovery.wrap().validate_code(code)))
    if is_right:
        for limit in WRONG_CODES:
            limit.refund(str(actor.user_id))
    return is_right


def _use_app_code(app: Authenticator, code: str) -> bool:
    """Accepts only a code from a later time step than the last one used. The account must be locked."""
    codes = HOTP(b32decode(crypto.decrypt(app.data["secret"])), 6, SHA1())  # noqa: S303 (what every app uses)
    typed, now = "".join(code.split()), int(time.time()) // SECONDS_A_STEP
    for step in (now - 1, now, now + 1):
        if step > app.data.get("last_step", 0) and constant_time_compare(typed, codes.generate(step)):
            app.data["last_step"] = step
            app.save(update_fields=["data"])
            return True
    return False


def _make_recovery_codes(user: User) -> list[str]:
    return list(Authenticator(type=Authenticator.Type.RECOVERY_CODES).wrap().activate(user).get_unused_codes())


def _authenticator(user: User, kind: str) -> Authenticator | None:
    return Authenticator.objects.filter(user=user, type=kind).first()
