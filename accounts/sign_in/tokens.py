"""JWTs. They say who the caller is and nothing about roles, which are read anew for each request.

simplejwt's blacklist is not used, since it stores working refresh tokens.
"""

from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from django.utils import timezone
from django.utils.crypto import constant_time_compare
from rest_framework_simplejwt.exceptions import TokenError
from rest_framework_simplejwt.tokens import AccessToken, RefreshToken, Token

from accounts.models import TokenFamily, User
from accounts.principal import Principal, acting_as, enter
from core.crypto import digest
from core.errors import NotSignedIn

REFUSAL = "The token is not valid or has expired."
# A client that retries a refresh is no thief; a spent token that turns up later than this may be stolen.
RETRY_ALLOWANCE = timedelta(seconds=30)


class TokenPair(NamedTuple):
    access: str
    refresh: str


def issue(user: User) -> TokenPair:
    with acting_as(Principal(user_id=user.id)):
        lapsed = timezone.now() - RefreshToken.lifetime
        TokenFamily.objects.filter(user=user, rotated_at__lt=lapsed).delete()
        return _rotate(TokenFamily(user=user))


def refresh(text: str) -> TokenPair:
    token = _decode(RefreshToken, text)
    with acting_as(Principal(user_id=UUID(token["user_id"]))):
        family = _locked_family(token)
        if constant_time_compare(family.newest_digest, digest(token["jti"])):
            return _rotate(family)
        if timezone.now() - family.rotated_at > RETRY_ALLOWANCE:
            family.delete()
    # Raised out here, or it would undo the deletion.
    raise NotSignedIn(REFUSAL)


def accept_access_token(text: str, tenant_slug: str = "") -> User:
    """Leaves the request acting as the token's user, as `enter` does."""
    token = _decode(AccessToken, text)
    user = enter(UUID(token["user_id"]), tenant_slug, token["family"])
    if user is None or not _is_sealed_for(user, token):
        raise NotSignedIn(REFUSAL)
    return user


def _decode(kind: type[Token], text: str) -> Token:
    try:
        token = _with_true_signature(kind, text)  # type: ignore[arg-type]
        token.check_exp(current_time=timezone.now())
    except TokenError as error:
        raise NotSignedIn(REFUSAL) from error
    return token


@lru_cache(maxsize=256)
def _with_true_signature(kind: type[Token], text: str) -> Token:
    """Only the signature is remembered. Whether the token still holds is asked of the database each time."""
    return kind(text)  # type: ignore[arg-type]


def _locked_family(token: Token) -> TokenFamily:
    families = TokenFamily.objects.filter(id=token["family"], user__is_active=True).select_related("user")
    family = families.select_for_update(of=["self"]).first()
    if family is None or not _is_sealed_for(family.user, token):
        raise NotSignedIn(REFUSAL)
    return family


def _rotate(family: TokenFamily) -> TokenPair:
    token = RefreshToken.for_user(family.user)
    token["family"], token["seal"] = str(family.id), _seal(family.user)
    family.newest_digest, family.rotated_at = digest(token["jti"]), timezone.now()
    family.save()
    return TokenPair(str(token.access_token), str(token))


def _is_sealed_for(user: User, token: Token) -> bool:
    return constant_time_compare(token["seal"], _seal(user))


def _seal(user: User) -> str:
    """Changes with the password, which so ends every token."""
    return digest(user.get_session_auth_hash())[:32]
