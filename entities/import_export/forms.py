from itertools import islice
from typing import Any

from django import forms

from accounts.principal import Member
from core.forms import ServiceForm
from core.tables import Table
from core.tables.decoding import ENCODINGS
from core.tables.values import DATE_ORDERS, DECIMALS
from entities.import_export.columns import FIELD, OWN_PARTS, SKIP, suggest_targets
from entities.models import Visibility
from entities.models.uploads import ImportUpload
from entities.records.forms import follow_workspace, workspace_field
from entities.types.selectors import visible_types

ROWS_PREVIEWED = 3


def _optional(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", "Work it out"), *choices.items()])


class UploadForm(ServiceForm):
    file = forms.FileField(
        help_text="CSV or XLSX, up to 25 MB, with a row that names the columns.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )

    def __init__(self, actor: Member, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.types = [(each.slug, each.name) for each in visible_types(actor)]
        self.fields["type"] = forms.ChoiceField(label="Record type", choices=self.types)


class ReadingForm(ServiceForm):
    encoding = _optional("Encoding", ENCODINGS)
    header_row = forms.IntegerField(required=False, min_value=1, max_value=1_000_000)
    sheet = forms.CharField(required=False, max_length=100, widget=forms.Select)


class MappingForm(ServiceForm):
    visibility = forms.ChoiceField(
        label="Who can see them",
        choices=[(Visibility.TENANT, "Team"), (Visibility.PRIVATE, "Private: only you")],
    )
    date_order = _optional("Date order", DATE_ORDERS)
    decimal = _optional("Decimal mark", DECIMALS)

    def __init__(self, data: Any, actor: Member, upload: ImportUpload, table: Table) -> None:
        saved = {name: value for name, value in upload.options.items() if value}
        super().__init__(data, initial=saved)
        self.columns, self.first_rows = table.columns, list(islice(table, ROWS_PREVIEWED))
        self.fields["workspace_id"] = workspace_field(actor)
        follow_workspace(self, actor)
        known = {part: part.title() for part in OWN_PARTS}
        known |= {FIELD + key: field.label for key, field in upload.type.fields_by_key.items()}
        suggested = suggest_targets(table.columns, upload.type)
        for position, column in enumerate(table.columns):
            as_named = suggested[column] if suggested[column] not in known else FIELD + column
            choices = {**known, as_named: known.get(as_named, "Extra text"), SKIP: "Leave out"}
            initial = saved.get("mapping", suggested).get(column)
            self.fields[f"column-{position}"] = forms.ChoiceField(label=column, choices=choices, initial=initial)

    def preview(self) -> list[tuple[forms.BoundField, list[str]]]:
        return [
            (self[f"column-{position}"], [row.cells[position] for row in self.first_rows])
            for position in range(len(self.columns))
        ]

    def choices(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        return {
            **{name: chosen[name] for name in ("visibility", "date_order", "decimal")},
            "workspace_id": str(chosen["workspace_id"] or ""),
            "mapping": {column: chosen[f"column-{position}"] for position, column in enumerate(self.columns)},
        }
