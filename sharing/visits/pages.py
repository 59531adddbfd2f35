"""A link's pages. Anything that finds the link locked goes back to its first page, which asks."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from allauth.account.utils import perform_login
from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from accounts.invitations.pages import NewAccountForm
from accounts.models import User
from accounts.principal import Principal, bind
from core.errors import Conflict, Forbidden, Invalid, Problem, TooManyAttempts
from core.responses import error_headers, form_page, go_to, is_htmx
from entities.records import export
from entities.records.content import shown_fields
from entities.records.forms import RecordForm
from entities.records.services import StaleVersion
from sharing.access_requests import services as access_requests
from sharing.access_requests.forms import AskForm
from sharing.models import LinkVisit
from sharing.visits import listing, visiting
from sharing.visits.callers import door_for
from sharing.visits.door import ACCOUNT_CODE_DIGITS, CODE_DIGITS, PROOF_LIFETIME, Door, LinkGone, Locked, WrongAnswer

PROOF_COOKIE = "share_proof"
FORM = require_http_methods(["GET", "HEAD", "POST"])
# By type of item: a first page in place of the article. Other apps add theirs.
OWN_PAGES: dict[str, Callable[[HttpRequest, visiting.Visit], HttpResponse]] = {}


def link_page(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    @wraps(view)
    def page(request: HttpRequest, token: str, **route: Any) -> HttpResponseBase:
        try:
            return view(request, door_for(request, token, request.COOKIES.get(PROOF_COOKIE, "")), **route)
        except (LinkGone, Forbidden, Locked) as problem:
            if is_htmx(request):
                raise  # the page stays, with what was typed
            if isinstance(problem, Locked):
                return redirect("shared-item", token)
            return _plain("share/gone.html", {"problem": problem}, problem.status)

    return page


# Exempt because what it takes is itself the secret, and so that reading a link sets no cookie.
@csrf_exempt
@FORM
@link_page
def shared_item(request: HttpRequest, door: Door) -> HttpResponse:
    if door.needs == "sign_in":
        return _plain("share/sign_in.html", {"base": door.link.path, "next": door.link.path, "link": door.link})
    if door.needs:
        return _unlock(request, door, door.needs)
    visit = visiting.enter(door, is_counted=request.method == "GET")
    item = visit.access.item
    if item.type.slug in OWN_PAGES:
        return OWN_PAGES[item.type.slug](request, visit)
    context = {
        "item": item,
        "fields": shown_fields(item),
        "shared_by": visit.shared_by,
        "visit": visit,
        "listing": listing.listing_of(visit),
    }
    return _plain("share/article.html", {**context, "base": door.link.path, "abilities": visit.access.abilities})


@require_safe
@link_page
def download(request: HttpRequest, door: Door) -> HttpResponseBase:
    return listing.download(visiting.enter(door), export.format_asked_for(request, "md"))


@require_safe
@link_page
def pinned_item(request: HttpRequest, door: Door, pinned_id: UUID) -> HttpResponse:
    visit = visiting.enter(door)
    item = next((each for each in visiting.pinned_items(visit) if each.id == pinned_id), None)
    if item is None:
        raise LinkGone
    if request.method == "GET":
        visit.count(LinkVisit.Kind.OPEN)
    context = {"item": item, "fields": shown_fields(item), "shared_by": visit.shared_by, "parent": visit.access.item}
    return _plain("share/pinned.html", {**context, "base": door.link.path})


@FORM
@link_page
def edit(request: HttpRequest, door: Door) -> HttpResponse:
    visit = visiting.enter(door)
    visit.access.require("update")
    form = RecordForm(request.POST or None, visit.access.item)
    context = {"form": form, "item": visit.access.item, "base": door.link.path, "author": door.user}
    if form.is_valid():
        try:
            visiting.edit(visit, form.cleaned_data["version"], **form.content())
        except Invalid as problem:
            form.show(problem)
        except StaleVersion as conflict:
            form, clashes = form.carried_over_to(visiting.enter(door).access.item)
            context |= {"form": form, "conflict": True, "clashes": clashes}
            return form_page(request, "share/edit.html", context, conflict.status)
        else:
            return go_to(request, door.link.path)
    return form_page(request, "share/edit.html", context)


@FORM
@link_page
def request_access(request: HttpRequest, door: Door) -> HttpResponse:
    visit = visiting.enter(door)
    if door.user is None:
        return _plain("share/sign_in.html", {"base": door.link.path, "next": request.path, "is_asking": True})
    form = AskForm(request.POST or None)
    context = {"form": form, "base": door.link.path, "author": door.user}
    if form.is_valid():
        access_requests.request_access(actor=visit.actor, item_id=visit.access.item.id, **form.cleaned_data)
        return render(request, "share/request.html", {**context, "sent": True})
    return form_page(request, "share/request.html", context)


@FORM
@link_page
def account(request: HttpRequest, door: Door) -> HttpResponse:
    """Makes an account for a visitor who must sign in and has none. They prove their address first."""
    after = door.link.path if door.link.needs_sign_in else reverse("shared-request", args=[door.link.token])
    if door.user or door.link.is_for_members or door.needs in ("passcode", "email"):
        return redirect(after)
    if not door.may_make_account:
        return _unlock(request, door, "email", is_for_account=True)
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        try:
            user_id = visiting.make_account(door, **form.cleaned_data)
        except (Invalid, Conflict) as problem:
            form.show(problem)
        else:
            bind(Principal(user_id=user_id))
            response: HttpResponse = perform_login(request, User.objects.get(id=user_id), redirect_url=after)
            return response
    context = {"form": form, "email": door.email, "sign_in_url": redirect_to_login(after).url}
    return form_page(request, "share/account.html", context)


def _unlock(request: HttpRequest, door: Door, step: str, *, is_for_account: bool = False) -> HttpResponse:
    """The prompt for a passcode, an address or a code. It shows nothing of the item."""
    typed = request.POST
    context: dict[str, Any] = {"step": step, "email": typed.get("email", ""), "is_for_account": is_for_account}
    problem: Problem = Locked(step)
    try:
        if "password" in typed and step == "passcode":
            return _remember(request, door.with_passcode(typed["password"]))
        if "code" in typed and step == "email":
            context["step"] = "code"
            return _remember(request, door.with_code(context["email"], typed["code"]))
        if "email" in typed and step == "email":
            door.mail_code(context["email"], ACCOUNT_CODE_DIGITS if is_for_account else CODE_DIGITS)
            context["step"] = "code"
    except (WrongAnswer, Invalid, TooManyAttempts) as refusal:
        problem, context["error"] = refusal, refusal.sentence
    html = render_to_string("share/locked.html", context, request if is_for_account else None)
    status = problem.status if "error" in context else 200
    return HttpResponse(html, status=status, headers=error_headers(problem) if status == TooManyAttempts.status else {})


def _remember(request: HttpRequest, door: Door) -> HttpResponse:
    response = redirect(request.path)
    options: dict[str, Any] = {"httponly": True, "samesite": "Lax", "secure": settings.SESSION_COOKIE_SECURE}
    response.set_cookie(PROOF_COOKIE, door.proof, max_age=PROOF_LIFETIME, path=door.link.path, **options)
    return response


def _plain(template: str, context: dict[str, Any], status: int = 200) -> HttpResponse:
    """Rendered without the request, so it is the same page whoever is signed in."""
    return HttpResponse(render_to_string(template, context), status=status)
