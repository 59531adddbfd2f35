"""The record form, and what happens when two people use it at once."""

import json
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple, cast
from urllib.parse import parse_qsl, urlencode
from uuid import UUID

from django import forms

from accounts.principal import Member
from accounts.workspaces.forms import workspace_choice
from core.crypto import digest
from core.errors import NotFound
from core.forms import ServiceForm
from core.text import as_uuid
from entities.access.rule import can_create
from entities.models import Entity, EntityType, Visibility
from entities.records.content import FIELD_PREFIX, MOST_TITLE, Content, as_text
from entities.records.starting import default_visibilities
from entities.types.fields import Field, Kind

YES_OR_NO = [("", "—"), ("true", "Yes"), ("false", "No")]


class Clash(NamedTuple):
    label: str
    theirs: str


class RecordForm(ServiceForm):
    """Holds each value as text and sends on only what the person changed. The service does the checking."""

    title = forms.CharField(max_length=MOST_TITLE, widget=forms.TextInput({"autofocus": True, "dir": "auto"}))
    description = forms.CharField(
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 10, "dir": "auto"}),
        help_text="Markdown works here: **bold**, lists, links and tables.",
    )
    score = forms.IntegerField(required=False, min_value=0, max_value=100, help_text="From 0 to 100.")
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)
    # A fingerprint of each value as the person first saw it.
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, item: Entity) -> None:
        self.item, self.texts = item, _texts_of(item)
        super().__init__(data, initial={**self.texts, **_stamp(item)})
        for key, field in item.type.fields_by_key.items():
            self.fields[FIELD_PREFIX + key] = _form_field(field, item.fields.get(key))

    def type_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name.startswith(FIELD_PREFIX)]

    def content(self) -> Content:
        values = {name: _as_json(self.cleaned_data[name]) for name in self._edited()}
        fields = {
            name.removeprefix(FIELD_PREFIX): None if value == "" else value
            for name, value in values.items()
            if name.startswith(FIELD_PREFIX)
        }
        own = {name: value for name, value in values.items() if not name.startswith(FIELD_PREFIX)}
        return cast(Content, {**own, "fields": fields})

    def carried_over_to(self, newer: Entity) -> tuple["RecordForm", list[Clash]]:
        """A form on the newer version with this person's edits on top, and the values that both changed."""
        theirs, mine = _texts_of(newer), {name: self._typed(name) for name in self._edited()}
        form = RecordForm({**theirs, **mine, **_stamp(newer)}, newer)
        clashes = [
            Clash(str(form[name].label), theirs[name])
            for name, text in mine.items()
            if name in theirs and theirs[name] != text and _fingerprint(theirs[name]) != self._seen(name)
        ]
        return form, clashes

    def _edited(self) -> list[str]:
        return [
            name for name in self.texts if name in self.data and _fingerprint(self._typed(name)) != self._seen(name)
        ]

    def _typed(self, name: str) -> str:
        return str(self.data[name]).replace("\r\n", "\n")

    def _seen(self, name: str) -> str:
        return dict(parse_qsl(self.cleaned_data["seen"])).get(name) or _fingerprint(self.texts[name])


class ValueForm(RecordForm):
    """One value of the record. It clashes only with a change to that same value."""

    def __init__(self, data: Any, item: Entity, name: str) -> None:
        super().__init__(data, item)
        if name not in self.texts:
            raise NotFound("This record\u2019s type has no such field any more. Copy what you typed, then reload.")
        self.name, self.texts = name, {name: self.texts[name]}
        self.fields = {name: self.fields[name], "seen": self.fields["seen"]}
        # Several can be open on one page.
        self.auto_id = f"value-{_fingerprint(name)}-%s"

    @property
    def value(self) -> forms.BoundField:
        return self[self.name]


class NewRecordForm(RecordForm):
    visibility = forms.ChoiceField(
        label="Who can see it",
        required=False,
        widget=forms.RadioSelect,
        choices=[(level, level.label) for level in (Visibility.TENANT, Visibility.PRIVATE)],
    )

    def __init__(self, data: Any, entity_type: EntityType, actor: Member, workspace_id: UUID | None) -> None:
        super().__init__(data, Entity(type=entity_type))
        self.fields["workspace_id"] = self.workspaces = workspace_field(actor)
        self.initial["workspace_id"] = workspace_id
        follow_workspace(self, actor)


def follow_workspace(form: forms.Form, actor: Member) -> None:
    """Starts the form's visibility at the default of its workspace. `forms.js` does so again if another is chosen."""
    field = cast(forms.ChoiceField, form.fields["workspace_id"])
    offered = [as_uuid(value) for value, _ in cast(list[tuple[str, str]], field.choices)]
    defaults = default_visibilities(actor, offered or [None])
    by_value = {str(workspace_id or ""): level for workspace_id, level in defaults.items()}
    field.widget.attrs["data-default-visibilities"] = json.dumps(by_value)
    first = next(iter(by_value.values()))
    form.initial.setdefault("visibility", by_value.get(str(form.initial.get("workspace_id")), first))


def workspace_field(actor: Member) -> forms.ChoiceField:
    return workspace_choice(actor, partial(can_create, actor), "No workspace", label="Workspace")


def _texts_of(item: Entity) -> dict[str, str]:
    values = {"title": item.title, "description": item.description, "score": item.score}
    values |= {FIELD_PREFIX + key: item.fields.get(key) for key in item.type.fields_by_key}
    return {name: "" if value is None else as_text(value) for name, value in values.items()}


def _stamp(item: Entity) -> dict[str, Any]:
    return {
        "version": item.version,
        "seen": urlencode({name: _fingerprint(text) for name, text in _texts_of(item).items()}),
    }


def _fingerprint(text: str) -> str:
    return digest(text.replace("\r\n", "\n"))[:16]


def _as_json(value: Any) -> Any:
    match value:
        case Decimal():
            return int(value) if value == value.to_integral_value() else float(value)
        case date():
            return value.isoformat()
        case str():
            return value.replace("\r\n", "\n")
    return value


def _form_field(field: Field, stored: Any) -> forms.Field:
    common: dict[str, Any] = {"label": field.label, "required": False}
    # A browser would blank a value that its input cannot hold, and saving would then lose it.
    if stored is not None and not _fits_its_input(field, stored):
        return forms.CharField(widget=forms.Textarea({"rows": 2}), **common)
    match field.kind:
        case Kind.LONG_TEXT:
            return forms.CharField(strip=False, widget=forms.Textarea({"rows": 4, "dir": "auto"}), **common)
        case Kind.NUMBER:
            return forms.DecimalField(max_digits=30, **common)
        case Kind.MONEY:
            return forms.DecimalField(max_digits=30, **{**common, "label": f"{field.label} ({field.currency})"})
        case Kind.DATE:
            return forms.DateField(input_formats=["%Y-%m-%d"], widget=forms.DateInput({"type": "date"}), **common)
        case Kind.CHOICE:
            choices = dict.fromkeys([*field.choices, *([] if stored is None else [stored])])
            return forms.ChoiceField(choices=[("", "—"), *((each, each) for each in choices)], **common)
        case Kind.URL:
            return forms.URLField(assume_scheme="https", widget=forms.TextInput({"inputmode": "url"}), **common)
        case Kind.BOOLEAN:
            return forms.TypedChoiceField(choices=YES_OR_NO, coerce="true".__eq__, empty_value=None, **common)
    return forms.CharField(widget=forms.TextInput({"dir": "auto"}), **common)


def _fits_its_input(field: Field, stored: Any) -> bool:
    if field.kind == Kind.CHOICE:
        return isinstance(stored, str)
    return field.objection(stored) is None and (field.kind == Kind.LONG_TEXT or "\n" not in as_text(stored))
