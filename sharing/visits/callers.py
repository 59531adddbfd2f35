import re
from dataclasses import replace
from uuid import UUID

from django.http import HttpRequest

from accounts.auth import caller_of
from accounts.principal import Actor
from core.ratelimit import client_address
from sharing.links.brand import show_brand_of
from sharing.visits.agreements import ACCEPTANCE_COOKIE, with_earlier_acceptance
from sharing.visits.door import Door

VISITOR_COOKIE = "share_reader"


def door_for(request: HttpRequest, token: str, proof: str, inner_id: UUID | None = None) -> Door:
    caller = caller_of(request)
    # An API key is held to its scopes and its tenant, so it does not count as signing in to a link.
    is_key = isinstance(caller.principal, Actor) and caller.principal.key is not None
    door = Door.at(
        token,
        client_address=client_address(request),
        user=None if is_key else caller.user,
        proof=proof,
        tenant_id=caller.principal.tenant_id,
    )
    show_brand_of(door.link.id)
    visitor = request.COOKIES.get(VISITOR_COOKIE, "")
    door = replace(door, inner_id=inner_id, visitor=visitor if re.fullmatch("[0-9a-f]{32}", visitor) else "")
    return with_earlier_acceptance(door, request.COOKIES.get(ACCEPTANCE_COOKIE, ""))
