"""Every write in the admin is an `Action`: a form in front of a service."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from typing import Any
from uuid import UUID

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.auth import require_admin
from accounts.models import Membership, Role
from accounts.principal import Member
from core.forms import ServiceForm
from latchkey.administration.tables import name_and_address

Choices = list[tuple[Any, str]]


class Action(ServiceForm):
    # These three may name `{row}` and `{form}`.
    title = "{row}"
    explanation = ""
    done = "Saved."
    verb = "Save"
    # The button that leads here from the row's page.
    button = ""
    is_dangerous = False
    page = "admin/form.html"

    def __init__(self, request: HttpRequest, row: Any = None, **names: UUID) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        self.request, self.row, self.names = request, row, names
        self.prepare()

    @property
    def actor(self) -> Member:
        return require_admin(self.request)

    def prepare(self) -> None:
        """Set the choices and first values."""

    def obstacle(self) -> str:
        """Why the form is not offered, if it is not. The service refuses either way."""
        return ""

    def perform(self) -> str | None:
        """Call the service. Returns where to go next, if not back to the row or its list."""
        raise NotImplementedError

    def offer(self, name: str, choices: Choices) -> None:
        self.fields[name].choices = choices  # type: ignore[attr-defined]

    def offer_people(self, name: str, members: QuerySet[Membership]) -> None:
        self.fields[name].widget.members = members

    def words(self, text: str) -> str:
        return text.format(row=self.row, form=self)


class NameAction(Action):
    name = forms.CharField(max_length=100)

    def prepare(self) -> None:
        self.initial["name"] = self.row.name if self.row else ""


class IdChoice(forms.TypedChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(coerce=UUID, empty_value=None, **options)


class Day(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")


def start_of(day: date | None) -> datetime | None:
    return datetime.combine(day, time.min, UTC) if day else None


class PlaceTerms(Action):
    """What limits someone's place in a workspace."""

    expires_at = Day(
        required=False, label="Access ends on (UTC)", help_text="At the start of that day. Leave empty for no end."
    )
    allow_download = forms.BooleanField(required=False, initial=True, label="Allow downloads and exports")
    watermark = forms.BooleanField(required=False, label="If they are a guest, watermark the documents that they read")


def role_choices(roles: Iterable[Role]) -> Choices:
    return [(role.slug, role.name) for role in roles]


def person_choices(memberships: Iterable[Membership], blank: str = "Choose a person") -> Choices:
    """Kept for scripts written against release 0.1.0."""
    guest = {True: ", guest", False: ""}
    return [
        ("", blank),
        *((each.user_id, name_and_address(each.user) + guest[each.role.is_outsider]) for each in memberships),
    ]


def named_choices(rows: QuerySet, blank: str) -> Choices:
    return [("", blank), *rows.values_list("id", "name")]
