from allauth.account.utils import perform_login
from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods

from accounts import lookups
from accounts.auth import caller_of, require_account
from accounts.invitations import joining
from accounts.models import User
from accounts.principal import Principal, bind
from core.crypto import token_meant_by
from core.errors import Invalid, NotFound
from core.forms import AddressInput, ServiceForm
from core.ratelimit import client_address
from core.responses import form_page


class NewAccountForm(ServiceForm):
    display_name = forms.CharField(
        label="Your name", max_length=100, widget=forms.TextInput({"autocomplete": "name", "autofocus": True})
    )
    password = forms.CharField(
        label="Password",
        strip=False,
        help_text="At least 10 characters.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class SignUpForm(ServiceForm):
    email = forms.EmailField(widget=AddressInput({"autocomplete": "email", "autofocus": True}))


@require_http_methods(["GET", "POST"])
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link changes nothing, since mail scanners open links too."""
    token, wanted = token_meant_by(token), request.GET.get("next", "")
    item_path = wanted if url_has_allowed_host_and_scheme(wanted, allowed_hosts=None) else ""
    try:
        found, user = joining.open_invitation(token), caller_of(request).user
    except joining.InvitationGone:
        # A guest comes back to a shared item through the same mail.
        if item_path:
            return HttpResponseRedirect(item_path)
        raise
    home = item_path or f"/?tenant={found.tenant_slug}"
    if request.method == "POST" and (user or found.account_id):
        joining.accept_as(require_account(request), token)
        return HttpResponseRedirect(home)
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        try:
            user_id = joining.accept_with_new_account(token, **form.cleaned_data)
        except Invalid as problem:
            form.show(problem)
        else:
            bind(Principal(user_id=user_id))
            response: HttpResponse = perform_login(request, User.objects.get(id=user_id), redirect_url=home)
            return response
    return form_page(request, "invitations/accept.html", {"invitation": found, "account": user, "form": form})


@require_http_methods(["GET", "POST"])
def sign_up(request: HttpRequest) -> HttpResponse:
    tenant_name = lookups.sign_up_tenant_name()
    if tenant_name is None:
        raise NotFound("Sign-up is off here. Ask an admin to invite you.")
    form = SignUpForm(request.POST or None)
    context = {"form": form, "tenant_name": tenant_name}
    if form.is_valid():
        joining.sign_up(form.cleaned_data["email"], client_address=client_address(request))
        return render(request, "invitations/sign_up.html", {**context, "sent": True})
    return form_page(request, "invitations/sign_up.html", context)
