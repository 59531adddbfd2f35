"""Tells a table's records from its other rows: totals, headings, notes, and rows that are hidden or were never used."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from itertools import islice

from core.tables import headers, values
from core.tables.cells import SPANNED, count_filled
from core.tables.table import LINES_SAMPLED, Row, Table

_TOTAL = r"totals?|totale|totaal|totaux|summe|gesamt|gesamtsumme|gesamtergebnis|suma|somme|合計|合计|итого"
_SUBTOTAL = r"sub[ -]?totals?|grand totals?|zwischensumme|sous-total|total général|total general"
_COUNTED = r"\s*\(\d[\d,.]* \w+\)"
SURE_TOTAL = re.compile(rf"(?i)(.* )?({_SUBTOTAL})\b.*|({_TOTAL})(:|{_COUNTED})")
TOTAL = re.compile(rf"(?i)({_TOTAL}|sum|average):?")
# Some of these are people's names too.
AGGREGATE = re.compile(rf"(?i)({_TOTAL}|sum|average|count|avg|mean|median|min|max):?")
MAYBE_TOTAL = re.compile(rf"(?i).*\b({_TOTAL}|sum|result)\b.*")
HEADING = re.compile(r"(?i).+\(\d[\d,.]* (records?|items?|rows?)\)")
TALLY = re.compile(r"\d+ [^\W\d]+")
NOTE = re.compile(
    r"(?i)[*#†]+ ?\w+ \S+ \S+ |©|copyright (\(c\)|©|\d)|confidential( information|$|\W+do not)|"
    r"(report )?(generated|exported|printed|prepared|"
    r"downloaded|last updated) ?(by|on|at|from|:|\d)|(source|notes?|(applied )?filters?):|page \d+( of \d+)?$|"
    r"end of (report|list)|\(?\d+ (records|rows)\b"
)
UNIT = re.compile(r"[(\[].{1,20}[)\]]|(in )?[A-Z]{3}|[^\w\s]{1,2}|(?i:[dmy]+[-/.][dmy]+[-/.][dmy]+|days|hours|units)")
UNUSED = re.compile(r"(?i)\W*(0[0.,]*)?\W*|false|no|unchecked|#[A-Z/0]+[!?]?")
ROWS_REMEMBERED = 2_000
ROWS_LISTED = 5


class Reason(Enum):
    HIDDEN = auto()
    TOTAL = auto()
    HEADING = auto()
    FOOTER = auto()
    UNUSED = auto()
    OTHER_TABLE = auto()


@dataclass
class LeftOut:
    count: int = 0
    first_rows: list[Row] = field(default_factory=list)


class Sieve:
    """One walk over a table. Afterwards `left_out` says what it held back."""

    def __init__(
        self, table: Table, title: int | None, knows: headers.Knows, *, with_hidden: bool, every_row: bool
    ) -> None:
        self.table, self.title, self.knows, self.every_row = table, title, knows, every_row
        self.hidden_rows = table.book.hidden_rows if table.book and not with_hidden else frozenset()
        self.left_out: dict[Reason, LeftOut] = {}
        self.groups = [] if every_row else _group_columns(table)
        self.headings = set() if every_row else _group_headings(table)
        # The records since the last total, and how many more of them may be added up to test for one.
        self.recent: deque[Row] = deque(maxlen=ROWS_REMEMBERED)
        self.sums_allowed = 200 * ROWS_REMEMBERED
        self.last_record: Row | None = None
        self.follows_total = False

    def __iter__(self) -> Iterator[Row]:
        # What these are shows only in what comes after them.
        doubtful: list[Row] = []
        is_apart, last = False, self.table.second_header_row or self.table.header_row
        rows = iter(self.table)
        for row in rows:
            follows_gap, last = self._is_gap(last, row), row.number
            if row.number in self.hidden_rows:
                self._leave(Reason.HIDDEN, [row])
            elif self.every_row:
                yield self._completed(row)
            elif row.cells == self.table.header or (follows_gap and self._is_another_header(row)):
                yield from self._settled(doubtful, Reason.HEADING if is_apart else None)
                if row.cells == self.table.header:
                    self._leave(Reason.HEADING, [row])
                else:
                    self._leave(Reason.OTHER_TABLE, [row])
                    self.left_out[Reason.OTHER_TABLE].count += sum(1 for _ in rows)
            elif reason := self._reason(row):
                yield from self._settled(doubtful, None)
                self._leave(reason, [row])
            elif self._is_slight(row) and len(doubtful) < LINES_SAMPLED:
                if follows_gap and not (doubtful and is_apart):
                    yield from self._settled(doubtful, None)
                is_apart = follows_gap or (is_apart and bool(doubtful))
                doubtful.append(row)
            else:
                yield from self._settled(doubtful, None)
                yield self._completed(row)
        yield from self._ending(doubtful, is_apart)

    def _is_gap(self, last: int, row: Row) -> bool:
        if row.number == last + 1 or self.table.book:
            return row.number > last + 1
        # In a text file, a value of several lines moves the next row down too.
        above = self.last_record.cells if self.last_record and self.last_record.number == last else []
        return row.number > last + 1 + sum(cell.count("\n") for cell in above)

    def _is_another_header(self, row: Row) -> bool:
        known = headers.count_known(row.cells, self.knows)
        return known > 1 and known * 2 > count_filled(row.cells) and self.last_record is not None

    def _reason(self, row: Row) -> Reason | None:
        filled = list(filter(None, row.cells))
        if not filled or row.surplus:
            return None
        label, has_title = filled[0], self.title is None or bool(row.cells[self.title])
        if len(filled) == 1 and len(row.cells) > 1:
            is_band = sum(cell is SPANNED for cell in row.cells) * 2 >= len(row.cells)
            if HEADING.fullmatch(label) or is_band or row.number in self.headings:
                return Reason.FOOTER if NOTE.match(label) else Reason.HEADING
        if not has_title:
            if not self.last_record and all(map(UNIT.fullmatch, filled)):
                return Reason.HEADING
            # A template's rows may be numbered in advance.
            if all(map(UNUSED.fullmatch, filled[label is row.cells[0] and label.isdecimal() :])):
                return Reason.UNUSED
        return Reason.TOTAL if self._is_total(row, self._past_group(row) or filled, has_title) else None

    def _past_group(self, row: Row) -> list[str]:
        """The cells from a total's label on, if only its group's values stand before that."""
        above = self.last_record.cells if self.last_record else []
        for place, (cell, was) in enumerate(zip(row.cells, above, strict=False)):
            if cell and cell != was:
                is_label = place and (MAYBE_TOTAL.fullmatch(cell[:100]) or SURE_TOTAL.fullmatch(cell[:100]))
                return list(filter(None, row.cells[place:])) if is_label else []
        return []

    def _is_total(self, row: Row, filled: list[str], has_title: bool) -> bool:
        """A firm can be called Total, so a name alone is not enough."""
        label = filled[0][:100]
        is_sum = self.table.book is not None and any(getattr(cell, "is_sum", False) for cell in filled)
        is_sure, is_aggregate = SURE_TOTAL.fullmatch(label), AGGREGATE.fullmatch(label)
        if not (is_sum or is_sure or is_aggregate or not has_title or MAYBE_TOTAL.fullmatch(label)):
            return False
        words = [cell for cell in filled if not (_number(cell) is not None or UNUSED.fullmatch(cell))]
        if any(cell is not filled[0] and not _suits_a_total(cell) for cell in words) or not self.last_record:
            return False
        if is_sum or is_sure or (is_aggregate and (not has_title or (self.follows_total and len(row.cells) > 2))):
            return True
        if words and not (TOTAL.fullmatch(label) or MAYBE_TOTAL.fullmatch(label)):
            return False
        above = self.last_record.cells
        lacks_words = any(was and not cell and _number(was) is None for was, cell in zip(above, row.cells, strict=True))
        if TOTAL.fullmatch(label) and lacks_words and len(filled) > 1:
            return True
        sums = self._sums(row) if len(self.recent) >= (1 if lacks_words and words else 2) else []
        # Without a label, one column could add up by chance.
        return any(sums) if words else sum(sums) * 2 > len(sums)

    def _sums(self, row: Row) -> list[bool]:
        """For each of its numbers, whether the records above add up to it."""
        sums = []
        for place, cell in enumerate(row.cells):
            if (total := _number(cell)) and self.sums_allowed > 0:
                self.sums_allowed -= len(self.recent)
                added = sum(_number(each.cells[place]) or 0 for each in self.recent)
                sums.append(abs(added - total) <= abs(total) / 1000)
        return sums

    def _is_slight(self, row: Row) -> bool:
        """Whether it could be part of a footer."""
        if len(row.cells) == 1 or (filled := count_filled(row.cells)) > 2:
            return False
        label = next(filter(None, row.cells), "")
        is_summary = self.follows_total and self.last_record and count_filled(self.last_record.cells) > 2
        return bool(filled < 2 or is_summary or label.endswith(":") or TOTAL.fullmatch(label))

    def _ending(self, rows: list[Row], is_apart: bool) -> Iterator[Row]:
        labels = [next(filter(None, row.cells), "") for row in rows]
        if self.last_record and is_apart and rows:
            is_prose = any(NOTE.match(label) or label.endswith(":") or len(label.split()) > 5 for label in labels)
            is_ragged = len(rows) > 1 and all(row.is_short for row in rows) and not self.last_record.is_short
            lacks_titles = self.title is not None and not any(row.cells[self.title] for row in rows)
            if is_prose or is_ragged or lacks_titles or self.follows_total:
                yield from self._settled(rows, Reason.FOOTER)
        for row, label in zip(rows, labels, strict=False):
            if self.last_record and NOTE.match(label):
                self._leave(Reason.FOOTER, [row])
            elif self.last_record and TOTAL.fullmatch(label) and any(map(_number, row.cells)):
                self._leave(Reason.TOTAL, [row])
            else:
                yield self._completed(row)

    def _settled(self, rows: list[Row], reason: Reason | None) -> list[Row]:
        """Empties `rows`. Without a reason they are records after all."""
        if reason and rows:
            self._leave(reason, rows)
        records = [] if reason else list(map(self._completed, rows))
        rows.clear()
        return records

    def _completed(self, row: Row) -> Row:
        """With the values of merged ranges, and those that a grouped report gives only in a group's first row."""
        cells = row.cells
        if self.table.book:
            for place, cell in enumerate(cells):
                if cell is SPANNED and place and self.table.header[place]:
                    cells[place] = next((each for each in reversed(cells[:place]) if each is not SPANNED), "")
        for place in self.groups:
            if not cells[place] and self.last_record:
                cells[place] = self.last_record.cells[place]
        self.recent.append(row)
        self.last_record, self.follows_total = row, False
        return row

    def _leave(self, reason: Reason, rows: list[Row]) -> None:
        left_out = self.left_out.setdefault(reason, LeftOut())
        left_out.count += len(rows)
        left_out.first_rows += rows[: ROWS_LISTED - len(left_out.first_rows)]
        if reason is Reason.TOTAL:
            self.follows_total = True
            self.recent.clear()


def _group_columns(table: Table) -> list[int]:
    """A report's groups are its first columns, marked as sorted, with subtotals or an unnamed column after them."""
    marked = [at for at, name in enumerate(table.header) if name.endswith(tuple(headers.SORT_MARKS))]
    leading = [at for position, at in enumerate(marked) if count_filled(list(table.header[:at])) == position]
    if not leading:
        return []
    has_subtotals = any(SURE_TOTAL.fullmatch(row.cells[leading[-1]]) for row in islice(table, ROWS_REMEMBERED))
    return leading if has_subtotals or not all(table.header[leading[-1] :][:2]) else []


def _group_headings(table: Table) -> set[int]:
    """In a table whose groups each lie between a line of one cell and a subtotal, the numbers of those lines."""
    headings, opening, follows_total = set(), None, True
    for row in islice(table, ROWS_REMEMBERED if len(table.columns) > 2 else 0):
        label = next(filter(None, row.cells), "")[:100]
        is_total = bool(SURE_TOTAL.fullmatch(label) or TOTAL.fullmatch(label) or label.lower().endswith(" total"))
        if is_total and opening and not follows_total:
            headings.add(opening)
        elif follows_total:
            opening = row.number if count_filled(row.cells) == 1 else None
        follows_total = is_total
    return headings if len(headings) > 1 else set()


def _suits_a_total(cell: str) -> bool:
    return bool(AGGREGATE.fullmatch(cell) or TALLY.fullmatch(cell)) or values.named_currency(cell) == cell


def _number(cell: str) -> Decimal | None:
    return next(iter(values.number_readings(cell).values()), None) if cell else None
