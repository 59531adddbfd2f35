from django.http import HttpRequest

from accounts.auth import caller_of
from accounts.principal import Actor
from core.ratelimit import client_address
from sharing.links.brand import show_brand_of
from sharing.visits.door import Door


def door_for(request: HttpRequest, token: str, proof: str) -> Door:
    caller = caller_of(request)
    # An API key is held to its scopes and its tenant, so it does not count as signing in to a link.
    is_key = isinstance(caller.principal, Actor) and caller.principal.key is not None
    door = Door.at(token, client_address=client_address(request), user=None if is_key else caller.user, proof=proof)
    show_brand_of(door.link.id)
    return door
