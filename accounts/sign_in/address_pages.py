from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from accounts.auth import current_principal, require_account
from accounts.sign_in import address, events, two_step
from accounts.sign_in.adapter import signed_in_at
from accounts.sign_in.forms import NewAddressForm


@require_http_methods(["GET", "POST"])
def change_address(request: HttpRequest) -> HttpResponse:
    user, form = require_account(request), NewAddressForm(request.POST or None)
    if not user.has_usable_password():
        del form.fields["current_password"]
    if not two_step.is_on(user):
        del form.fields["code"]
    if form.is_valid():
        with form.showing_refusals():
            actor = current_principal(request)
            sent_to = address.request_change(actor=actor, **form.cleaned_data, signed_in_at=signed_in_at(request))
            return render(request, "sign_in/address_sent.html", {"account": user, "address": sent_to})
    return form.page(request, "address_change", account=user)


@require_http_methods(["GET", "POST"])
def confirm_address(request: HttpRequest) -> HttpResponse:
    """Opening the link changes nothing. It needs sign-in, so a mistyped address gives its owner no account."""
    user, proof = require_account(request), request.GET.get("proof", "")
    if request.method == "POST":
        changed = address.change(
            actor=current_principal(request), proof=proof, origin=events.origin_of(request, "mail")
        )
        messages.success(request, f"Your address is now {changed}.")
        return redirect("security")
    context = {"account": user, "address": address.address_proven_by(proof, user)}
    return render(request, "sign_in/address_confirm.html", context)
