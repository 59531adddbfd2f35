"""The prompt for a passcode, an address or a code: a page, or a dialog over a page whose unlocked hour has ended."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string

from core.crypto import new_token
from core.errors import Invalid, Problem, TooManyAttempts
from core.responses import error_headers, is_htmx
from sharing.visits.door import ACCOUNT_CODE_DIGITS, CODE_DIGITS, CODE_LIFETIME, PROOF_LIFETIME, Door, WrongAnswer

PROOF_COOKIE, BROWSER_COOKIE = "share_proof", "share_browser"


def prompt(request: HttpRequest, door: Door, step: str, *, is_for_account: bool = False) -> HttpResponse:
    """It shows nothing of the item."""
    typed, browser = request.POST, request.COOKIES.get(BROWSER_COOKIE) or new_token()
    email = typed.get("email", "")
    context: dict[str, Any] = {"step": step, "email": email, "is_for_account": is_for_account, "base": door.link.path}
    try:
        if "password" in typed and step == "passcode":
            return _remember(request, door.with_passcode(typed["password"]))
        if "code" in typed and step == "email":
            context["step"] = "code"
            return _remember(request, door.with_code(email, typed["code"], browser=browser))
        if "email" in typed and step == "email":
            door.mail_code(email, ACCOUNT_CODE_DIGITS if is_for_account else CODE_DIGITS, browser=browser)
            response = HttpResponse(_drawn(request, {**context, "step": "code"}))
            return with_cookie(response, door, BROWSER_COOKIE, browser, CODE_LIFETIME)
    except (WrongAnswer, Invalid, TooManyAttempts) as refusal:
        return _refused(request, context, refusal)
    return HttpResponse(_drawn(request, context))


def unlocked() -> HttpResponse:
    """Tells `static/js/unlock.js` to close its dialog and send again what was refused."""
    return HttpResponse(status=204, headers={"HX-Trigger": "unlocked"})


def with_cookie(response: HttpResponse, door: Door, name: str, value: str, lifetime: timedelta) -> HttpResponse:
    """A cookie that only this link's own pages get."""
    options: dict[str, Any] = {"httponly": True, "samesite": "Lax", "secure": settings.SESSION_COOKIE_SECURE}
    response.set_cookie(name, value, max_age=lifetime, path=door.link.path, **options)
    return response


def _remember(request: HttpRequest, door: Door) -> HttpResponse:
    return with_cookie(redirect(request.path), door, PROOF_COOKIE, door.proof, PROOF_LIFETIME)


def _refused(request: HttpRequest, context: dict[str, Any], refusal: Problem) -> HttpResponse:
    html = _drawn(request, {**context, "error": refusal.sentence})
    if is_htmx(request):
        return HttpResponse(html, status=Invalid.status)  # the status under which pages swap a form in
    headers = error_headers(refusal) if isinstance(refusal, TooManyAttempts) else {}
    return HttpResponse(html, status=refusal.status, headers=headers)


def _drawn(request: HttpRequest, context: dict[str, Any]) -> str:
    template = "share/unlock_dialog.html" if is_htmx(request) else "share/locked.html"
    return render_to_string(template, context, request if context["is_for_account"] else None)
