"""Keeps a confined guest to their one view. What they can read there is still decided by the access rule."""

import re

from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.urls import reverse

from accounts.auth import current_principal
from accounts.principal import Member
from core.errors import Forbidden
from core.middleware import Handler
from core.responses import is_api, respond

# Signing in and out, their own password, other organisations, and links, which are open to anyone anyway.
ALWAYS = re.compile(
    r"/(login|logout|invitations|share|-/brand|account/(security|tenant)|api/(me|auth/token|share))(/|$)"
)


def keep_to_view(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        member = current_principal(request)
        if not (isinstance(member, Member) and member.confined_to) or ALWAYS.match(request.path):
            return get_response(request)
        home, view = reverse("present", args=[member.confined_to]), f"/api/views/{member.confined_to}"
        reads = request.method in ("GET", "HEAD") and request.path in (view, f"{view}/rows", f"{view}/form")
        if reads or request.path in (home, f"{view}/submissions"):
            return get_response(request)
        if is_api(request):
            return respond(request, Forbidden("Your access is limited to one view."))
        return HttpResponseRedirect(home, preserve_request=True)

    return middleware
