from dataclasses import replace

from accounts import lookups
from accounts.keys.scopes import permissions_of
from accounts.models import ApiKey
from accounts.principal import Member, Principal, bind, find_member
from core.crypto import digest
from core.errors import NotSignedIn

PREFIX = "lk_"
REFUSAL = "The key is not valid, has expired or was revoked."


def accept_key(text: str) -> Member:
    """Leaves the request acting as the key."""
    found = lookups.live_key_for_digest(digest(text))
    if found is None:
        raise NotSignedIn(REFUSAL)
    key_id, maker_id, tenant_id = found
    bind(Principal(user_id=maker_id))
    key = ApiKey.objects.select_related("user").filter(id=key_id).first()
    maker = key and find_member(key.user, tenant_id)
    if not (key and maker):
        raise NotSignedIn(REFUSAL)
    member = through_key(maker, key)
    bind(member)
    return member


def through_key(maker: Member, key: ApiKey) -> Member:
    """What the maker may do right now, within the key's scopes and the key's tenant."""
    return replace(maker.within(permissions_of(key.scopes)), key=key, key_maker=maker, tenants=[maker.tenant])
