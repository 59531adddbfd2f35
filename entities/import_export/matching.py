"""Updates the records that a file's rows stand for. One that the importer cannot read is never among them."""

import unicodedata
from contextlib import suppress
from typing import Any, cast
from uuid import UUID

from django.db.models import F, Func, JSONField, TextField, Value
from django.db.models.functions import Cast

from accounts.principal import Member
from core.errors import Forbidden, NotFound, invalid
from core.tables import Row
from entities.access.listing import every_visible
from entities.access.selection import Selection
from entities.access.selectors import open_item
from entities.import_export.columns import FIELD, OWN_PARTS, TITLE
from entities.import_export.plan import Plan
from entities.import_export.rows import Column, RowError, quoted
from entities.models import Entity
from entities.records.content import Content, as_text
from entities.records.services import update_record

# The column that holds records' own ids, as in the JSON export.
ID = "id"


def matched_column(plan: Plan) -> Column | None:
    """None for a column of ids that is left out."""
    column = next((each for each in plan.reader.columns if each.name == plan.match_on), None)
    if column is None and plan.match_on.lower() != ID:
        raise invalid("matchOn", f"{quoted(plan.match_on)} is left out, so records cannot be matched by it.")
    return column


class Matcher:
    def __init__(self, actor: Member, plan: Plan, workspace_id: UUID | None) -> None:
        self.actor, self.plan, self.column = actor, plan, matched_column(plan)
        self.place = plan.columns.index(plan.match_on)
        self.updated = self.unchanged = 0
        # Only the file's own keys are kept, however many records there are.
        self.first_lines: dict[str, int] = {}
        for row in plan.rows():
            self.first_lines.setdefault(self._key_in(row), row.number)
        self.first_lines.pop("", None)
        # None where several records have the key.
        self.ids: dict[str, UUID | None] = {}
        selection = Selection(type=plan.type.slug)
        items = every_visible(actor, selection.in_workspace(workspace_id) if workspace_id else selection)
        for item_id, value in items.values_list("id", self._stored()).iterator(2_000):
            own_id = [str(item_id)] if plan.match_on.lower() == ID else []
            for key in self.first_lines.keys() & {self._key(value), *own_id}:
                self.ids[key] = None if key in self.ids else item_id

    def update(self, row: Row) -> list[RowError] | None:
        """None if the row stands for no record, and so for a new one."""
        key, shown = self._key_in(row), quoted(row.cells[self.place])
        if key and self.first_lines[key] != row.number:
            return self._problem(row, f"{shown} is on line {self.first_lines[key]} too. Give each record one row.")
        if key not in self.ids:
            return None
        if (item_id := self.ids[key]) is None:
            return self._problem(row, f"{shown} matches several records. Match by a column that tells them apart.")
        try:
            item = open_item(self.actor, item_id).item
            before = _content(item)
            if key == str(item_id):
                row.cells[self.place] = ""
            if errors := self.plan.reader.fill(item, row):
                return errors
            if changes := _changes(before, _content(item)):
                update_record(actor=self.actor, item_id=item_id, **changes)
        except NotFound:
            return None
        except Forbidden as problem:
            return self._problem(row, f"{shown} matches a record that this row would change. {problem.sentence}")
        self.updated += 1
        self.unchanged += not changes
        return []

    def _problem(self, row: Row, message: str) -> list[RowError]:
        return [RowError(row=row.number, column=self.plan.match_on, message=message)]

    def _stored(self) -> Any:
        target = self.column.target if self.column else ID
        if not target.startswith(FIELD):
            return F(target)
        # Django's own look-up would take a key such as 2030 for a place in a list.
        key = Cast(Value(target.removeprefix(FIELD)), TextField())
        return Func("fields", key, function="jsonb_extract_path", output_field=JSONField())

    def _key_in(self, row: Row) -> str:
        if text := row.cells[self.place]:
            with suppress(ValueError):  # reported when the row is read
                return self._key(self.column.value_in(row) if self.column else text.lower())
        return ""

    def _key(self, value: Any) -> str:
        """Case counts, as it does in Salesforce's ids, except in titles and e-mail addresses."""
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        text = "" if value is None else str(value) if isinstance(value, UUID) else as_text(value)
        text = unicodedata.normalize("NFC", " ".join(text.split()))
        return text.casefold() if "@" in text or (self.column and self.column.target == TITLE) else text


def _content(item: Entity) -> dict[str, Any]:
    return {part: getattr(item, part) for part in (*OWN_PARTS, "fields")}


def _changes(before: dict[str, Any], after: dict[str, Any]) -> Content:
    """No more than changed, so that what someone else saves meanwhile stays."""
    changes = {part: after[part] for part in OWN_PARTS if after[part] != before[part]}
    if fields := {key: value for key, value in after["fields"].items() if value != before["fields"].get(key)}:
        changes["fields"] = fields
    return cast(Content, changes)
