"""Resolves each request to one principal, and keeps the whole request in one transaction under it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import TypeVar, cast

from django.contrib.auth import SESSION_KEY, get_user
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.urls import Resolver404, resolve
from django.utils.functional import SimpleLazyObject

from accounts.auth import Caller, current_principal
from accounts.keys import authentication as keys
from accounts.models import User
from accounts.principal import UNIDENTIFIED, Member, Principal, acting, acting_as, bind, enter
from accounts.sign_in import tokens
from core.db import release_connection
from core.errors import Forbidden, NotSignedIn
from core.middleware import Handler
from core.responses import is_api
from core.text import as_uuid, is_storable

ACTIVE_TENANT = "tenant"
View = TypeVar("View", bound=Callable[..., HttpResponseBase])


def resolve_principal(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        view = _view_posted_to(request)
        if hasattr(view, "manages_own_transactions"):
            _identify_briefly(request)
            return get_response(request)
        if prepare := getattr(view, "preparation", None):
            is_member = isinstance(_identify_briefly(request).principal, Member)
            release_connection()
            with prepare(request, is_member):
                # They may have been signed out or removed meanwhile.
                _forget_session(request)
                return in_one_transaction(request)
        return in_one_transaction(request)

    def in_one_transaction(request: HttpRequest) -> HttpResponseBase:
        with acting_as(UNIDENTIFIED):
            request.caller = _identify(request)  # type: ignore[attr-defined]
            response = get_response(request)
            # Exceptions have become responses by now, so the transaction cannot tell by itself.
            if response.status_code >= 500:
                transaction.set_rollback(True)
        if isinstance(response, StreamingHttpResponse):
            chunks = cast(Iterable[bytes], response.streaming_content)
            response.streaming_content = _streamed_as(current_principal(request), chunks)
        return response

    return middleware


def outside_transaction(view: View) -> View:
    """For a view that waits on another service. It sees no rows except inside its own `acting_as` blocks."""
    view.manages_own_transactions = True  # type: ignore[attr-defined]
    return view


def with_preparation(view: View, preparation: Callable[[HttpRequest, bool], AbstractContextManager[None]]) -> View:
    """For a POST with slow work to do first. That is told whether a member asks, and encloses the transaction."""
    view.preparation = preparation  # type: ignore[attr-defined]
    return view


def _view_posted_to(request: HttpRequest) -> object:
    try:
        return resolve(request.path_info).func if request.method == "POST" else None
    except Resolver404:
        return None


def _identify_briefly(request: HttpRequest) -> Caller:
    with acting_as(UNIDENTIFIED):
        request.caller = caller = _identify(request)  # type: ignore[attr-defined]
    return caller


def _forget_session(request: HttpRequest) -> None:
    request.session = type(request.session)(request.session.session_key)
    request.user = SimpleLazyObject(partial(get_user, request))  # type: ignore[assignment]


def _streamed_as(principal: Principal, chunks: Iterable[bytes]) -> Iterator[bytes]:
    with acting_as(principal):
        yield from chunks


def _identify(request: HttpRequest) -> Caller:
    scheme, _, credential = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
    asked, refusal = _tenant_asked_for(request), None
    if is_api(request) and scheme.lower() == "bearer":
        try:
            if credential.strip().startswith(keys.PREFIX):
                return _enter_with_key(request, credential.strip())
            return _entered(request, tokens.accept_access_token(credential.strip(), asked or ""), by_session=False)
        except NotSignedIn as problem:
            refusal = problem
    elif user_id := as_uuid(request.session.get(SESSION_KEY, "")):
        # Django can verify the session's user only once they are loaded.
        enter(user_id, asked or request.session.get(ACTIVE_TENANT) or "")
        if isinstance(request.user, User):
            return _entered(request, request.user, by_session=True)
    bind(Principal())
    return Caller(Principal(), refusal=refusal)


def _entered(request: HttpRequest, user: User, *, by_session: bool) -> Caller:
    principal, asked = acting(), _tenant_asked_for(request)
    if asked and not (isinstance(principal, Member) and principal.tenant.slug == asked):
        bind(Principal(user_id=user.id))
        return Caller(acting(), user, by_session, _wrong_tenant())
    if asked and not is_api(request) and asked != request.session.get(ACTIVE_TENANT):
        request.session[ACTIVE_TENANT] = asked
    return Caller(principal, user, by_session)


def _enter_with_key(request: HttpRequest, key: str) -> Caller:
    bind(Principal())
    member = keys.accept_key(key)
    is_elsewhere = _tenant_asked_for(request) not in (None, member.tenant.slug)
    return Caller(member, member.user, refusal=_wrong_tenant() if is_elsewhere else None)


def _tenant_asked_for(request: HttpRequest) -> str | None:
    # Forms name their tenant, so that switching in another tab cannot send a record to the wrong one.
    asked = request.META.get("HTTP_X_TENANT") or request.GET.get("tenant") or None
    return asked if asked is None or is_storable(asked) else "?"


def _wrong_tenant() -> Forbidden:
    return Forbidden(fields={"X-Tenant": ["You are not a member of that organisation."]})
