from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from django import forms

from accounts.principal import Member
from core.forms import ServiceForm
from core.tables import Table
from core.tables.decoding import ENCODINGS
from core.tables.values import DATE_ORDERS, DECIMALS
from entities.import_export.columns import FIELD, OWN_PARTS, SKIP, TEXT, TITLE
from entities.import_export.notices import notices_of
from entities.import_export.plan import Plan
from entities.import_export.proposing import Proposal
from entities.import_export.uploads import plan_of
from entities.models import Visibility
from entities.models.uploads import ImportUpload
from entities.records.forms import follow_workspace, workspace_field
from entities.types.forms import TypeForm
from entities.types.selectors import visible_types
from entities.types.services import MANAGE_TYPES

ENDINGS = "csv tsv tab txt xlsx xlsm xltx xltm xlsb xls xlt ods ots fods json jsonl ndjson html htm"
# No type's slug starts with a hyphen.
NEW_TYPE = "-new"
AUDIENCES = [(Visibility.TENANT, "Team"), (Visibility.PRIVATE, "Private: only you")]
ROWS_CHECKED = 1_000
ROWS_PREVIEWED = 3


def _optional(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices=[("", "Work it out"), *choices.items()])


class UploadForm(ServiceForm):
    file = forms.FileField(
        help_text="CSV, Excel, OpenDocument, JSON or an HTML table, up to 25 MB.",
        widget=forms.FileInput({"accept": ",".join(f".{ending}" for ending in ENDINGS.split())}),
    )

    def __init__(self, actor: Member, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.types = [(each.slug, each.name) for each in visible_types(actor)]
        if actor.has(MANAGE_TYPES):
            self.types.append((NEW_TYPE, "A new type, made from the file"))
        self.fields["type"] = forms.ChoiceField(label="Record type", choices=self.types)


class ReadingForm(ServiceForm):
    encoding = _optional("Encoding", ENCODINGS)
    header_row = forms.IntegerField(
        required=False, min_value=0, max_value=1_000_000, help_text="0 if the file has none."
    )
    sheet = forms.CharField(required=False, max_length=100, widget=forms.Select)
    include_hidden = forms.BooleanField(required=False, label="Include hidden rows and columns")
    every_row = forms.BooleanField(required=False, label="Import every row, even totals, headings and notes")


class ProposedTypeForm(TypeForm):
    def __init__(self, data: Any, proposal: Proposal) -> None:
        super().__init__(data, None, proposed=list(proposal.fields.values()))


class ColumnPreview(NamedTuple):
    choice: forms.BoundField
    values: list[str]
    # Why it does not fit where it goes at present.
    problem: str


class MappingForm(ServiceForm):
    visibility = forms.ChoiceField(label="Who can see them", choices=AUDIENCES)
    date_order = _optional("Date order", DATE_ORDERS)
    decimal = _optional("Decimal mark", DECIMALS)

    def __init__(self, data: Any, actor: Member, upload: ImportUpload, table: Table) -> None:
        saved = {name: value for name, value in upload.options.items() if value}
        super().__init__(data, initial=saved)
        self.plan = plan = plan_of(upload, table)
        self.count, self.notices = plan.survey(), notices_of(plan)
        self.fields["workspace_id"] = workspace_field(actor)
        if "visibility" in plan.bookkeeping:
            choices = [("", "As in the file"), *AUDIENCES]
            self.fields["visibility"] = forms.ChoiceField(label="Who can see them", choices=choices, required=False)
        else:
            follow_workspace(self, actor)
        self.places = {column: at for at, column in enumerate(plan.columns) if not plan.is_unused(column)}
        self.fields["match_on"] = forms.ChoiceField(
            label="Records that exist already",
            required=False,
            choices=[("", "Leave them, and add every row"), *((each, f"Update by “{each}”") for each in self.places)],
            help_text="A row updates the record that has its value in that column, and the other rows are added. "
            "Empty cells change nothing, and a record keeps who can see it.",
        )
        known = {part: part.title() for part in OWN_PARTS}
        known |= {FIELD + key: field.label for key, field in plan.type.fields_by_key.items()}
        known |= {TEXT: "Extra text", SKIP: "Leave out"}
        for column, position in self.places.items():
            initial = plan.targets[column] if plan.targets[column] in known else TEXT
            self.fields[f"column-{position}"] = forms.ChoiceField(label=column, choices=known, initial=initial)

    def clean(self) -> None:
        """The preview chose its title before it knew of `match_on`, and may only have guessed."""
        plan, match_on = self.plan, self.cleaned_data.get("match_on")
        is_kept = self.cleaned_data.get(f"column-{self.places.get(plan.title or '')}") == TITLE
        if match_on and is_kept and not Plan(plan.table, plan.type, replace(plan.options, match_on=match_on)).title:
            label = f"Rename the matching records to their values in “{plan.title}”"
            self.fields["may_rename"] = forms.BooleanField(required=False, label=label)
            if not self["may_rename"].data:
                self.add_error(
                    "match_on", f"“{plan.title}” would replace the titles. Send it elsewhere, or tick below."
                )

    def preview(self) -> list[ColumnPreview]:
        problems: dict[str, str] = {}
        for row in islice(self.plan.rows(), 0 if self.is_bound else ROWS_CHECKED):
            for each in self.plan.reader.columns:
                if each.name not in problems and (objection := each.objection(row)):
                    problems[each.name] = f"Line {row.number}: {objection}"
        return [
            ColumnPreview(self[f"column-{at}"], self.plan.values_of(column)[:ROWS_PREVIEWED], problems.get(column, ""))
            for column, at in self.places.items()
        ]

    def choices(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        return {
            **{name: chosen[name] for name in ("visibility", "date_order", "decimal", "match_on")},
            "workspace_id": str(chosen["workspace_id"] or ""),
            "title_column": "",
            "mapping": {column: chosen[f"column-{position}"] for column, position in self.places.items()},
        }
