"""Turns a table's rows into a record's content, or says what is wrong with them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict, cast

from core.errors import Invalid
from core.tables import Row, Table, values
from entities.import_export.columns import FIELD, SCORE, SKIP, simplified
from entities.models import Entity, EntityType
from entities.records.content import Content, apply_content
from entities.types.fields import Field, Kind

READINGS: dict[str, Any] = {
    Kind.NUMBER: values.number_readings,
    Kind.MONEY: values.number_readings,
    Kind.DATE: values.date_readings,
}


class RowError(TypedDict):
    row: int
    column: str | None
    message: str


@dataclass
class Column:
    place: int
    name: str
    target: str
    definition: Field
    # The decimal mark or date order that the caller set, and those that the column's own values prove.
    style: str
    styles_seen: set[str] = field(default_factory=set)

    def learn_from(self, text: str) -> None:
        if len(readings := READINGS[self.definition.kind](text)) == 1:
            self.styles_seen.update(readings)

    def read(self, text: str) -> Any:
        style = self.style or (min(self.styles_seen) if len(self.styles_seen) == 1 else "")
        match self.definition.kind:
            case Kind.NUMBER | Kind.MONEY:
                number = values.read_number(text, style, self.definition.currency)
                if self.target == SCORE and not isinstance(number, int):
                    raise ValueError("is not a whole number, which a score must be.")
                return number
            case Kind.DATE:
                return values.read_date(text, style).isoformat()
            case Kind.BOOLEAN:
                return values.read_boolean(text)
            case Kind.CHOICE if text not in self.definition.choices:
                return next((each for each in self.definition.choices if simplified(each) == simplified(text)), text)
            case Kind.URL if text.lower().startswith("www."):
                return f"https://{text}"
        return str(text)


class RowReader:
    def __init__(self, entity_type: EntityType, targets: Mapping[str, str], decimal: str, date_order: str) -> None:
        definitions = {FIELD + key: each for key, each in entity_type.fields_by_key.items()}
        definitions[SCORE] = Field(SCORE, SCORE, Kind.NUMBER)
        self.columns = []
        for position, (name, target) in enumerate(targets.items()):
            definition = definitions.get(target, Field(name, name, Kind.TEXT))
            style = date_order if definition.kind == Kind.DATE else decimal
            if target != SKIP:
                self.columns.append(Column(position, name, target, definition, style))

    def survey(self, table: Table) -> int:
        """Counts the rows. On the way, one 31/01/2030 shows how to read its column's 03/04/2030."""
        unsettled = [column for column in self.columns if column.definition.kind in READINGS and not column.style]
        count = 0
        for row in table:
            count += 1
            for column in unsettled:
                column.learn_from(row.cells[column.place])
        return count

    def fill(self, item: Entity, row: Row) -> list[RowError]:
        if row.surplus:
            message = (
                f"{_quoted(row.surplus[0])} stands beyond the last column. Put quotation marks round a value that "
                "holds the separator, or set the header row (headerRow)."
            )
            return [RowError(row=row.number, column=None, message=message)]
        found, objections = {}, {}
        for column in self.columns:
            if text := row.cells[column.place]:
                try:
                    found[column.target] = column.read(text)
                except ValueError as error:
                    objections[column.target] = f"{_quoted(text)} {error}"
        objections |= self._apply(item, row, {"title": "", **found})
        names = {column.target: column.name for column in self.columns}
        return [RowError(row=row.number, column=names.get(at), message=text) for at, text in objections.items()]

    def _apply(self, item: Entity, row: Row, found: dict[str, Any]) -> dict[str, str]:
        own = {target: value for target, value in found.items() if not target.startswith(FIELD)}
        fields = {target.removeprefix(FIELD): value for target, value in found.items() if target not in own}
        objections = {}
        # A part at a time, since the check stops at the first that is wrong.
        for part, value in {**own, "fields": fields}.items():
            try:
                apply_content(item, cast(Content, {part: value}))
            except Invalid as problem:
                texts = {column.target: row.cells[column.place] for column in self.columns}
                for target, messages in problem.fields.items():
                    value_shown = f"{_quoted(texts[target])}: " if texts.get(target) else ""
                    objections[target] = value_shown + " ".join(messages)
        return objections


def _quoted(text: str) -> str:
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"
