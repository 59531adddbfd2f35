"""Proposes a record type's fields from a file's columns and their values."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from core.errors import invalid
from core.tables import Table, values
from core.tables.cells import simplified
from entities.import_export.columns import FIELD, SCORE
from entities.import_export.names import IDENTIFIER, unit_of
from entities.import_export.options import Options
from entities.import_export.plan import Plan
from entities.models import EntityType
from entities.records.slugs import slug_words
from entities.types.fields import LARGEST_AMOUNT, MOST_TEXT, Field, Kind
from entities.types.services import MOST_FIELDS

MOST_CHOICES = 12
# Digits that nobody adds up.
CODES = re.compile(
    r"(?i).*\b(zip|postal|postcode|phone|mobile|fax|code|sku|year|no|(account|invoice|order) number)\b.*"
)
STATES = re.compile(r"(?i).*\b(stage|status|priority|category|type)$")
WEB_ADDRESS = Field("", "", Kind.URL)


@dataclass(frozen=True)
class Proposal:
    title_column: str
    # By column, as `create_type` takes them.
    fields: dict[str, dict[str, Any]]

    def applied_to(self, options: Options, entity_type: EntityType) -> Options:
        """Sends each column to the field that was made for it, whatever that is called now."""
        kept = {
            name: FIELD + each["key"] for name, each in self.fields.items() if each["key"] in entity_type.fields_by_key
        }
        return replace(options, mapping={**kept, **options.mapping}, title_column=self.title_column)


@dataclass
class Evidence:
    """What all the values of a column so far could be."""

    name: str
    kinds: set[Kind] = field(default_factory=lambda: {Kind.NUMBER, Kind.BOOLEAN, Kind.DATE, Kind.URL})
    count: int = 0
    distinct: dict[str, None] = field(default_factory=dict)
    signs: set[str] = field(default_factory=set)
    is_long: bool = False
    has_cents_at_most: bool = True
    is_score: bool = True

    def add(self, text: str) -> None:
        self.count += 1
        if text in self.distinct:
            return
        if len(self.distinct) <= MOST_CHOICES:
            self.distinct[text] = None
        self.is_long |= "\n" in text or len(text) > MOST_TEXT
        self.kinds = {kind for kind in self.kinds if self._could_be(kind, text)}

    def definition(self) -> dict[str, Any]:
        sign = min(self.signs, default="") or values.named_currency(unit_of(self.name))
        is_number = Kind.NUMBER in self.kinds and len(self.signs) < 2
        if not self.count or IDENTIFIER.fullmatch(self.name) or (is_number and CODES.fullmatch(self.name)):
            return {"kind": Kind.TEXT}
        if is_number and sign and self.has_cents_at_most:
            return {"kind": Kind.MONEY, "currency": values.currencies_of(sign)[0]}
        if is_number:
            return {"kind": Kind.NUMBER}
        if others := self.kinds - {Kind.NUMBER}:
            return {"kind": min(others)}
        if self.is_long:
            return {"kind": Kind.LONG_TEXT}
        repeats = self.count >= 3 * len(self.distinct) or STATES.fullmatch(self.name)
        is_wording = all(len(each) <= 40 and not getattr(each, "address", "") for each in self.distinct)
        if repeats and is_wording and 1 < len(self.distinct) <= MOST_CHOICES and Kind.NUMBER not in self.kinds:
            return {"kind": Kind.CHOICE, "choices": [str(each) for each in self.distinct]}
        return {"kind": Kind.TEXT}

    def _could_be(self, kind: Kind, text: str) -> bool:
        if kind == Kind.NUMBER:
            return self._is_number(text)
        if kind == Kind.DATE:
            return bool(values.date_readings(text))
        if kind == Kind.URL:
            # "Open deck" with a link has words worth keeping.
            return WEB_ADDRESS.objection(values.read_address(str(text))) is None and " " not in text
        return values.is_boolean(text)

    def _is_number(self, text: str) -> bool:
        readings, sign = values.number_readings(text).values(), values.currency_sign(text)
        if not readings or re.match(r"0\d|\+", text) or sign != values.named_currency(sign):
            return False
        self.signs |= {sign} - {""}
        self.has_cents_at_most &= any(abs(each) < LARGEST_AMOUNT and each == round(each, 2) for each in readings)
        self.is_score &= all(each == int(each) and 0 <= each <= 100 for each in readings)
        return all(abs(each) < LARGEST_AMOUNT for each in readings)


def propose(table: Table, options: Options, name: str = "") -> Proposal:
    plan = Plan(table, EntityType(name=name), options)
    wanted = [each for each in plan.reader.columns if each.is_extra or each.target == SCORE]
    columns = [(each, Evidence(each.name)) for each in wanted if each.name not in plan.chosen]
    count = 0
    for count, row in enumerate(plan.rows(), start=1):  # noqa: B007
        for column, evidence in columns:
            if text := row.cells[column.place]:
                evidence.add(text)
    if not count:
        raise invalid("file", "There are no rows under the header.")
    fields: dict[str, dict[str, Any]] = {}
    keys: set[str] = set()
    for column, evidence in columns:
        is_score = column.target == SCORE and Kind.NUMBER in evidence.kinds and evidence.is_score
        label = column.name.removeprefix(FIELD)[:100]
        key = slug_words(label).replace("-", "_") or label
        if not (is_score or plan.is_unused(column.name) or simplified(key) in keys) and len(fields) < MOST_FIELDS:
            fields[column.name] = {"key": key, "label": label, "choices": [], **evidence.definition()}
            keys.add(simplified(key))
    return Proposal(plan.title or "", fields)
