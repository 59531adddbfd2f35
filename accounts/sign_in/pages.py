from typing import Any

from allauth.account import forms as allauth_forms
from allauth.account import views as allauth_views
from allauth.account.stages import LoginStageController
from allauth.account.utils import get_next_redirect_url
from allauth.mfa.stages import AuthenticateStage
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts import lookups
from accounts.auth import caller_of
from accounts.principal import Principal, bind
from accounts.sign_in import events, passwords, two_step
from accounts.sign_in.adapter import PASSED_FIRST_STEP
from accounts.sign_in.forms import CodeForm, EmailForm, NewPasswordForm
from core.crypto import token_meant_by
from core.errors import TooManyAttempts
from core.forms import AddressInput
from core.ratelimit import client_address
from core.text import as_uuid

# Where the person was going. Kept in the session, so that a stranger who asks for the mail cannot choose it.
AFTER_RESET = "after_reset"


class LoginForm(allauth_forms.LoginForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["login"].label = "Email"
        self.fields["login"].widget = AddressInput({"autocomplete": "username", "autofocus": True})
        self.fields["password"].widget.attrs = {"autocomplete": "current-password"}
        self.fields["password"].help_text = ""


class LoginView(allauth_views.LoginView):
    template_name = "sign_in/login.html"
    form_class = LoginForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "sign_up_tenant": lookups.sign_up_tenant_name()}

    def form_invalid(self, form: LoginForm) -> HttpResponse:
        response: HttpResponse = super().form_invalid(form)
        if form.has_error("__all__", TooManyAttempts.code):
            response.status_code = TooManyAttempts.status
        return response


def awaited_second_step(request: HttpRequest) -> AuthenticateStage | None:
    # allauth can load the sign-in that it put aside only once that person's own row is readable.
    bind(Principal(user_id=as_uuid(request.session.get(PASSED_FIRST_STEP, ""))))
    stage = LoginStageController.enter(request, AuthenticateStage.key)
    return stage if stage and stage.login.user.is_active else None


def start_again(request: HttpRequest) -> HttpResponse:
    messages.info(request, "That sign-in has lapsed. Start again.")
    return redirect("account_login")


@require_http_methods(["GET", "POST"])
def second_step(request: HttpRequest) -> HttpResponse:
    if caller_of(request).user:
        return redirect("home")
    stage = awaited_second_step(request)
    if stage is None:
        return start_again(request)
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with form.showing_refusals():
            origin = events.origin_of_login(request, stage.login.signal_kwargs)
            two_step.pass_second_step(stage.login.user, form.cleaned_data["code"], origin)
            response: HttpResponse = stage.exit()
            return response
    return form.page(request, "second_step", return_to=stage.login.redirect_url)


@require_http_methods(["GET", "POST"])
def forgot_password(request: HttpRequest) -> HttpResponse:
    form, return_to = EmailForm(request.POST or None), get_next_redirect_url(request)
    if form.is_valid():
        with form.showing_refusals():
            passwords.request_reset(form.cleaned_data["email"], client_address=client_address(request))
            if return_to:
                request.session[AFTER_RESET] = return_to
            return render(request, "sign_in/reset_sent.html", {**form.cleaned_data, "return_to": return_to})
    return form.page(request, "forgot_password", return_to=return_to)


@require_http_methods(["GET", "POST"])
def reset_password(request: HttpRequest, token: str) -> HttpResponse:
    """Not allauth's view, which moves the token into the session. Opening the link changes nothing."""
    form, token = NewPasswordForm(request.POST or None), token_meant_by(token)
    try:
        account = passwords.account_to_reset(token)
        if form.is_valid():
            with form.showing_refusals():
                passwords.reset_password(token, **form.cleaned_data, origin=events.origin_of(request, "mail"))
                return_to = request.session.get(AFTER_RESET)
                logout(request)
                messages.success(request, "Your password is set. Sign in with it.")
                return redirect_to_login(return_to) if return_to else redirect("account_login")
    except passwords.ResetLinkGone as problem:
        return render(request, "sign_in/reset_gone.html", {"problem": problem}, status=problem.status)
    return form.page(request, "reset_password", account=account)
