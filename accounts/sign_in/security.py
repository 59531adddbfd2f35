"""The pages under /account/security. They need an account, and no organisation."""

from base64 import b32encode, b64encode
from secrets import token_bytes
from textwrap import wrap

from allauth.mfa.adapter import get_adapter
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.auth import current_principal, require_account
from accounts.sign_in import events, identities, passwords, profile, two_step
from accounts.sign_in.adapter import signed_in_at
from accounts.sign_in.forms import ChangePasswordForm, CodeForm, CurrentPasswordForm, NameForm, TurnOnForm

# Kept in the session, so that a reload does not change what was just scanned.
SECRET_ON_OFFER = "mfa.totp.secret"  # noqa: S105


@require_http_methods(["GET", "POST"])
def overview(request: HttpRequest) -> HttpResponse:
    user, actor = require_account(request), current_principal(request)
    is_renaming = "display_name" in request.POST
    name_form = NameForm(request.POST if is_renaming else None, initial={"display_name": user.display_name})
    password_form = ChangePasswordForm(None if is_renaming else request.POST or None)
    if name_form.is_valid():
        with name_form.showing_refusals():
            profile.rename(actor=actor, **name_form.cleaned_data, origin=_origin(request))
            return _done(request, "Name saved.")
    if password_form.is_valid():
        with password_form.showing_refusals():
            changed = passwords.change_password(actor=actor, **password_form.cleaned_data, origin=_origin(request))
            update_session_auth_hash(request, changed)
            return _done(request, "Password changed. You are signed out everywhere else.")
    return (name_form if is_renaming else password_form).page(
        request,
        "security",
        account=user,
        name_form=name_form,
        password_form=password_form,
        has_two_step=two_step.is_on(user),
        has_sso=identities.is_linked(user),
        codes_left=two_step.recovery_codes_left(user),
    )


@require_http_methods(["GET", "POST"])
def turn_on(request: HttpRequest) -> HttpResponse:
    user = require_account(request)
    if two_step.is_on(user):
        return redirect("security")
    form = TurnOnForm(request.POST or None)
    secret = request.session.setdefault(SECRET_ON_OFFER, b32encode(token_bytes(20)).decode())
    if not user.has_usable_password():
        del form.fields["current_password"]
    if form.is_valid():
        with form.showing_refusals():
            given = {**form.cleaned_data, "signed_in_at": signed_in_at(request)}
            done = two_step.turn_on(actor=current_principal(request), secret=secret, **given, origin=_origin(request))
            del request.session[SECRET_ON_OFFER]
            update_session_auth_hash(request, done.user)
            return render(request, "sign_in/recovery_codes.html", {"codes": done.recovery_codes})
    picture = get_adapter().build_totp_svg(get_adapter().build_totp_url(user, secret))
    return form.page(request, "two_step_on", key=" ".join(wrap(secret, 4)), qr=b64encode(picture.encode()).decode())


@require_http_methods(["GET", "POST"])
def turn_off(request: HttpRequest) -> HttpResponse:
    if not two_step.is_on(require_account(request)):
        return redirect("security")
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            two_step.turn_off(actor=current_principal(request), **form.cleaned_data, origin=_origin(request))
            return _done(request, "Two-step sign-in is off.")
    return form.page(request, "two_step_off")


@require_http_methods(["GET", "POST"])
def renew_codes(request: HttpRequest) -> HttpResponse:
    if not two_step.is_on(require_account(request)):
        return redirect("security")
    form, actor = CodeForm(request.POST or None), current_principal(request)
    if form.is_valid():
        with form.showing_refusals():
            codes = two_step.renew_recovery_codes(actor=actor, **form.cleaned_data, origin=_origin(request))
            return render(request, "sign_in/recovery_codes.html", {"codes": codes})
    return form.page(request, "renew_codes")


@require_http_methods(["GET", "POST"])
def unlink_sso(request: HttpRequest) -> HttpResponse:
    user, form = require_account(request), CurrentPasswordForm(request.POST or None)
    if not (identities.is_linked(user) and user.has_usable_password()):
        return redirect("security")
    if form.is_valid():
        with form.showing_refusals():
            identities.unlink(actor=current_principal(request), **form.cleaned_data, origin=_origin(request))
            return _done(request, "Unlinked. Your next single sign-on links again.")
    return form.page(request, "sso_unlink", account=user)


def _origin(request: HttpRequest) -> events.Origin:
    return events.origin_of(request, "session")


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("security")
