from collections.abc import Sequence
from typing import Any

from django import forms

from core.errors import Problem
from entities.models import EntityType
from entities.records.slugs import slug_words
from entities.types.fields import Kind
from entities.types.plurals import plural_of
from entities.types.services import MOST_FIELDS


class FieldForm(forms.Form):
    key = forms.CharField(required=False, widget=forms.HiddenInput)
    label = forms.CharField(max_length=100, label="Field name")
    kind = forms.ChoiceField(choices=Kind.choices, initial=Kind.TEXT.value)
    choices = forms.CharField(required=False, label="Choices, one a line", widget=forms.Textarea({"rows": 3}))
    currency = forms.CharField(required=False, max_length=3, widget=forms.TextInput({"placeholder": "USD"}))
    public = forms.BooleanField(required=False, label="Show on links")

    def definition(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            **data,
            "key": data["key"] or slug_words(data["label"]).replace("-", "_") or data["label"],
            "choices": [line for line in data["choices"].splitlines() if line.strip()],
        }


FieldFormSet = forms.formset_factory(FieldForm, extra=0, can_delete=True, max_num=MOST_FIELDS)


class TypeForm(forms.Form):
    """A record type with its rows of fields."""

    name = forms.CharField(max_length=100, help_text="In the singular, such as Opportunity.")
    plural = forms.CharField(
        max_length=100, required=False, help_text="The name of its list. Leave it empty to have it guessed."
    )
    slug = forms.CharField(
        max_length=50, required=False, help_text="Its address, such as opportunity. It cannot change later."
    )

    def __init__(self, data: Any, entity_type: EntityType | None, proposed: Sequence[dict[str, Any]] = ()) -> None:
        super().__init__(
            data, initial={"name": entity_type.name, "plural": entity_type.plural} if entity_type else None
        )
        if entity_type:
            del self.fields["slug"]
            self.fields["plural"].widget.attrs["placeholder"] = plural_of(entity_type.name)
        existing = entity_type.fields if entity_type else proposed
        rows = [{**field, "choices": "\n".join(field["choices"])} for field in existing]
        self.rows = FieldFormSet(data, initial=rows, prefix="fields")

    def is_valid(self) -> bool:
        return all([super().is_valid(), self.rows.is_valid()])

    def clean_slug(self) -> str:
        return self.cleaned_data["slug"] or slug_words(self.cleaned_data.get("name", ""))[:50]

    def definition(self) -> dict[str, Any]:
        return {**self.cleaned_data, "fields": [row.definition() for row in self._kept_rows()]}

    def show(self, problem: Problem) -> None:
        for path, messages in problem.fields.items():
            match path.split("."):
                case ["fields", position, name]:
                    self._kept_rows()[int(position)].add_error("label" if name == "key" else name, messages[0])
                case _:
                    self.add_error(path if path in self.fields else None, messages[0])

    def _kept_rows(self) -> list[FieldForm]:
        return [row for row in self.rows if row.cleaned_data and not row.cleaned_data["DELETE"]]
