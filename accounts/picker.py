"""Choosing one person among thousands, by typing. The page that holds the form also answers with its suggestions."""

from collections.abc import Sequence
from typing import Any, NamedTuple
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.forms.utils import flatatt
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from accounts import people
from accounts.models import Membership
from core.text import as_uuid, is_storable

NOT_CHOSEN: dict[str, Any] = {"invalid": "Type part of a name, and choose from the suggestions."}


class Option(NamedTuple):
    id: UUID
    name: str
    email: str = ""
    is_outsider: bool = False
    is_team: bool = False

    @classmethod
    def of(cls, member: Membership) -> "Option":
        return cls(member.user_id, member.user.display_name, member.user.email, member.role.is_outsider)

    def __str__(self) -> str:
        return f"{self.name} ({self.email})" if self.email else self.name


class Picker(forms.Widget):
    # The view sets these, from selectors that have checked the actor. `others` is for teams, and people who have left.
    members: QuerySet[Membership] = Membership.objects.none()
    others: Sequence[Option] = ()

    def __init__(self, placeholder: str = "Type a name or address", method: str = "get") -> None:
        super().__init__({"placeholder": placeholder, f"hx-{method}": ""})

    def matching(self, text: str) -> list[Option]:
        others = [each for each in self.others if all(word in each.name.casefold() for word in text.casefold().split())]
        members = people.matching(self.members, text)[: people.MOST_SUGGESTIONS]
        return [*others[: people.MOST_SUGGESTIONS], *map(Option.of, members)]

    def option(self, value: object) -> Option | None:
        if chosen := as_uuid(str(value)):
            options = (*self.others, *map(Option.of, self.members.filter(user_id=chosen)))
            return next((each for each in options if each.id == chosen), None)
        return None

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """Text with nobody chosen is an error. Read as empty, it could mean "everyone"."""
        return data.get(name) or data.get(f"{name}-typed", "").strip()

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        attrs = self.attrs | attrs
        context = {
            "name": name,
            "value": value,
            "chosen": self.option(value),
            "id": attrs["id"],
            "attrs": flatatt(attrs),
        }
        return render_to_string("parts/picker.html", context)


class PersonField(forms.UUIDField):
    """Takes the id of anyone whom its picker offers."""

    widget: Any = Picker
    default_error_messages = NOT_CHOSEN

    def validate(self, value: UUID | None) -> None:
        super().validate(value)
        if value and not self.widget.option(value):
            raise forms.ValidationError(self.error_messages["invalid"])


def suggestions(request: HttpRequest, form: forms.Form) -> HttpResponse | None:
    """The answer, if it is one of the form's pickers that asks."""
    typed_in = request.headers.get("HX-Trigger-Name", "")
    for name, field in form.fields.items():
        if isinstance(field.widget, Picker) and typed_in == f"{name}-typed":
            text = (request.POST or request.GET).get(typed_in, "").strip()
            options = field.widget.matching(text) if text and is_storable(text) else []
            return render(request, "parts/picker_options.html", {"name": name, "text": text, "options": options})
    return None
