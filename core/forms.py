import re
from typing import Any

from django import forms
from django.forms.fields import InvalidJSONInput
from django.http import HttpRequest

from core.errors import Invalid, Problem
from core.text import TOO_DEEP


class JSONField(forms.JSONField):
    """Django's own fails on JSON that Python's parser gives up on."""

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(value)
        except RecursionError as error:
            raise forms.ValidationError(TOO_DEEP) from error
        except ValueError as error:
            raise forms.ValidationError("A number in it has too many digits.") from error

    def bound_data(self, data: Any, initial: Any) -> Any:
        """Shown again as it was typed."""
        return initial if self.disabled else InvalidJSONInput(data or "")


class AddressInput(forms.TextInput):
    """Not `type="email"`, in which Chromium turns straße.example into strasse.example before sending it."""

    ATTRIBUTES = {"inputmode": "email", "autocapitalize": "none", "spellcheck": "false"}

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(self.ATTRIBUTES | (attrs or {}))


class ServiceForm(forms.Form):
    """A form that only converts. The service behind it does the checking."""

    def show(self, problem: Problem) -> None:
        """Put a service's refusal by the fields that it names, which it does as the API spells them."""
        for name, messages in problem.fields.items():
            snake_case = re.sub("[A-Z]", lambda match: f"_{match[0].lower()}", name)
            self.add_error(next((each for each in (name, snake_case) if each in self.fields), None), " ".join(messages))
        if not problem.fields:
            self.add_error(None, problem.message)

    @classmethod
    def read(cls, request: HttpRequest) -> dict[str, Any]:
        """The values that were sent, and no others."""
        form = cls(request.POST)
        if not form.is_valid():
            raise Invalid(fields={name: [str(error) for error in errors] for name, errors in form.errors.items()})
        return {name: value for name, value in form.cleaned_data.items() if name in request.POST}
