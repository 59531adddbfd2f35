from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.http import HttpRequest, HttpResponse

from accounts.sign_in.two_step import WrongCode
from core.errors import Invalid, TooManyAttempts
from core.forms import AddressInput, ServiceForm
from core.responses import form_page


class AttemptForm(ServiceForm):
    """Shows a refusal in place, even one for trying too often."""

    status = Invalid.status

    @contextmanager
    def showing_refusals(self) -> Iterator[None]:
        try:
            yield
        except WrongCode as problem:
            self.add_error("code", problem.message)
        except (Invalid, TooManyAttempts) as problem:
            self.show(problem)
            self.status = problem.status

    def page(self, request: HttpRequest, template: str, **context: object) -> HttpResponse:
        return form_page(request, f"sign_in/{template}.html", {"form": self, **context}, self.status)


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=4096, help_text=help_text, widget=widget)


def _code(**attributes: object) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", **attributes})
    help_text = "From your authenticator app, or one of your recovery codes."
    return forms.CharField(max_length=40, help_text=help_text, widget=widget)


class EmailForm(AttemptForm):
    email = forms.EmailField(widget=AddressInput({"autocomplete": "username", "autofocus": True}))


class NameForm(AttemptForm):
    display_name = forms.CharField(label="Name", max_length=100, widget=forms.TextInput({"autocomplete": "name"}))


class NewPasswordForm(AttemptForm):
    password = _password("New password", "new-password", "At least 10 characters.")


class ChangePasswordForm(NewPasswordForm):
    current_password = _password("Current password", "current-password")


class CurrentPasswordForm(AttemptForm):
    current_password = _password("Current password", "current-password")


class CodeForm(AttemptForm):
    code = _code(autofocus=True)


class NewAddressForm(AttemptForm):
    email = forms.EmailField(label="New address", widget=AddressInput({"autocomplete": "off", "autofocus": True}))
    current_password = _password("Current password", "current-password")
    code = _code()


class TurnOnForm(AttemptForm):
    code = forms.CharField(
        label="Code from the app",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )
    current_password = _password("Current password", "current-password")
