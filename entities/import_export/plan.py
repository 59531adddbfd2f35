"""Which rows of a file are records, and where each column goes. The preview and the import share it."""

from collections.abc import Iterator
from itertools import islice

from core.tables import Row, Table
from core.tables.sifting import Sieve
from entities.import_export import columns
from entities.import_export.columns import OWN_PARTS, SKIP, TITLE
from entities.import_export.names import IDENTIFIER, Vocabulary, name_parts
from entities.import_export.options import Options
from entities.import_export.rows import RowReader
from entities.models import EntityType

ROWS_SAMPLED = 50
FULL_NAME = "Full name"
# What Latchkey's JSON says about a record beside its content.
BOOKKEEPING = ("id", "type", "visibility", "workspaceId", "createdAt", "updatedAt")


class Plan:
    # For every column; for those that were chosen or have a field's name; and for those that have a similar name.
    targets: dict[str, str]
    sure: dict[str, str]
    similar: dict[str, str]
    reader: RowReader

    def __init__(self, table: Table, entity_type: EntityType, options: Options) -> None:
        self.table, self.type, self.options, self.words = table, entity_type, options, Vocabulary(entity_type)
        is_own_json = table.is_json and {*BOOKKEEPING[:3], TITLE} <= set(table.columns)
        self.is_own_export = is_own_json or tuple(table.columns[:3]) == OWN_PARTS
        self.bookkeeping = [name for name in BOOKKEEPING if is_own_json and name in table.columns]
        self.hidden = [] if options.include_hidden else table.hidden_columns
        shown = [name for name in table.columns if name not in self.hidden] or table.columns
        needs_a_name = not (self.words.named_title(shown) or FULL_NAME in table.columns)
        self.name_parts = name_parts(table.columns) if needs_a_name else []
        self.columns = [*table.columns, FULL_NAME] if self.name_parts else table.columns
        self.match_on = options.match_on and columns.find_column(self.columns, options.match_on, "matchOn")
        self.title: str | None = None
        self.type_place, self.other_types = self._type_place(), 0
        self.first_rows = list(islice(self.rows(), ROWS_SAMPLED))
        self.chosen = columns.chosen_targets(self.columns, options.title_column, options.mapping)
        self._choose_targets()
        # Columns that have a similar name to a field but do not fit it, with the field's label and the cause.
        self.misfits: dict[str, tuple[str, str]] = {}

    def rows(self) -> Iterator[Row]:
        """Afterwards, `sieve` and `other_types` say what was left out."""
        # A row that matches by another column needs no title.
        needs_title = self.title in self.table.columns and self.match_on in ("", self.title)
        title = self.table.columns.index(self.title) if self.title and needs_title else None
        every_row = self.options.every_row or self.is_own_export or self.table.is_json
        self.sieve = Sieve(
            self.table, title, self.words.knows, with_hidden=self.options.include_hidden, every_row=every_row
        )
        self.other_types = 0
        for row in self.sieve:
            if self.type_place is not None and row.cells[self.type_place] != self.type.slug:
                self.other_types += 1
            elif self.name_parts:
                yield row._replace(cells=[*row.cells, " ".join(row.cells[at] for at in self.name_parts).strip()])
            else:
                yield row

    def survey(self) -> int:
        """Reads the file through, to settle what the first rows cannot. Returns the number of records."""
        count = self.reader.survey(self.rows())
        unproven = [column for column in self.reader.columns if column.name in self.similar]
        for row in self.rows() if unproven else ():
            for column in unproven:
                if column.name not in self.misfits and (objection := column.objection(row)):
                    self.misfits[column.name] = column.definition.label, f"Line {row.number}: {objection}"
        if self.misfits:
            self.similar = {name: target for name, target in self.similar.items() if name not in self.misfits}
            self._make_reader()
            self.reader.survey(self.rows())
        return count

    def values_of(self, column: str) -> list[str]:
        place = self.columns.index(column)
        return [row.cells[place] for row in self.first_rows]

    def is_unused(self, column: str) -> bool:
        """It has no name, and nothing in its first rows."""
        return not any(self.table.header[self.columns.index(column) :][:1]) and not any(self.values_of(column))

    def _choose_targets(self) -> None:
        left_out = [*self.hidden, *self.bookkeeping, *(["type"] if self.type_place is not None else [])]
        left_out = [name for name in left_out if name != self.match_on or name in self.bookkeeping]
        targets = dict.fromkeys(left_out, SKIP) | self.chosen
        free = [name for name in self.columns if name not in targets]
        self.title = next((name for name, target in targets.items() if target == TITLE), None) or self._title(free)
        if self.title:
            targets[self.title] = TITLE
        elif not self.match_on:
            columns.require_title(targets)
        self.sure = columns.with_same_names(self.columns, self.type, targets)
        self.similar = {} if self.is_own_export else columns.similar_targets(self.columns, self.words, self.sure)
        self._make_reader()

    def _title(self, free: list[str]) -> str | None:
        if not free:
            return None
        samples = {name: self.values_of(name) for name in free}
        if named := self.words.named_title(free) or self.words.likely_title(free, samples):
            return named
        guess = self.words.first_text(free, samples)
        # A file of changes may have no titles, and a guess would rename the records that it matches.
        is_key = guess == self.match_on and not (IDENTIFIER.fullmatch(guess) or self.words.similar_key(guess))
        return guess if is_key or not self.match_on else None

    def _make_reader(self) -> None:
        self.targets = columns.resolved(self.columns, self.type, self.sure | self.similar)
        self.reader = RowReader(self.type, self.targets, self.options.decimal, self.options.date_order)

    def _type_place(self) -> int | None:
        """Latchkey's export of several types says which each row is of."""
        names = self.table.columns
        says_types = "type" in self.bookkeeping or (self.is_own_export and names[3:4] == ["type"])
        if not says_types or ("type" in self.type.fields_by_key and not self.bookkeeping):
            return None
        place = names.index("type")
        return place if any(row.cells[place] == self.type.slug for row in self.table) else None
