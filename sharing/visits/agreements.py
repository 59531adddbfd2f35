"""An agreement that a link's visitors accept before anything shows."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from accounts.principal import acting_as
from core.errors import Conflict, Invalid, Problem, TooManyAttempts, invalid
from core.ratelimit import Limit
from core.text import clean_line
from sharing.models import Acceptance
from sharing.visits.door import Door, Locked
from sharing.visits.unlocking import with_cookie

# It outlasts the unlocked hour, so that a reader is not asked again each time.
ACCEPTANCE_COOKIE, REMEMBERED_FOR = "share_accepted", timedelta(days=90)
ACCEPTANCES = Limit("link acceptance", 60, timedelta(hours=1))


def require_reached(door: Door) -> None:
    """Its words are for those who have passed the link's other locks."""
    if door.needs not in (None, "agreement"):
        raise Locked(door.needs)
    if not door.link.agreement:
        raise invalid("agreement", "This link has no agreement.")


def accept(door: Door, name: str, version: str | None = None) -> Door:
    """`version` is the `agreement_mark` of the words that were shown."""
    require_reached(door)
    if version not in (None, door.agreement_mark):
        raise Conflict("The agreement has just been changed. Read it again before you accept.")
    name = clean_line("name", name, most=100)
    ACCEPTANCES.spend(f"{door.link.id} {door.client_address}")
    with acting_as(door.principal):
        who = {"name": name, "email": door.proven_email}
        Acceptance.objects.create(tenant_id=door.link.tenant_id, link=door.link, words=door.link.agreement, **who)
    return replace(door, accepted=door.agreement_mark, name=name)


def with_earlier_acceptance(door: Door, cookie: str) -> Door:
    if door.link.agreement and door.accepted != door.agreement_mark:
        with suppress(signing.BadSignature):
            accepted, name = _signer(door).unsign_object(cookie, max_age=REMEMBERED_FOR)
            return replace(door, accepted=accepted, name=name)
    return door


def prompt(request: HttpRequest, door: Door) -> HttpResponse:
    """It shows nothing of the item."""
    typed, refusal = request.POST, None
    if "version" in typed:
        try:
            passed = accept(door, typed.get("name", ""), typed["version"])
        except (Invalid, Conflict, TooManyAttempts) as problem:
            refusal = problem
        else:
            cookie = _signer(door).sign_object([passed.accepted, passed.name])
            return with_cookie(redirect(request.path), door, ACCEPTANCE_COOKIE, cookie, REMEMBERED_FOR)
    return _page(door, typed.get("name", door.name), refusal)


def _page(door: Door, name: str, refusal: Problem | None) -> HttpResponse:
    context = {"words": door.link.agreement, "version": door.agreement_mark, "email": door.proven_email, "name": name}
    html = render_to_string("share/agreement.html", {**context, "error": refusal and refusal.sentence})
    return HttpResponse(html, status=refusal.status if refusal else 200)


def _signer(door: Door) -> signing.TimestampSigner:
    return signing.TimestampSigner(salt=f"link acceptance {door.link.id} {door.link.token_digest}")
