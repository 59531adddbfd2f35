"""Tells a file's format, and finds the table in it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import IO, NamedTuple

from core.errors import invalid
from core.tables import delimited, headers, json_lists, workbooks
from core.tables.cells import SPANNED, Line, count_filled, extent, simplified, tidy
from core.tables.decoding import decode
from core.tables.headers import Knows
from core.tables.workbooks import Workbook
from core.text import UNSTORABLE, is_storable

MOST_COLUMNS = 500
LINES_SAMPLED = 50
# By how they start: PDF, PNG, JPEG, gzip, RTF, and the ancient sheets SYLK and DIF.
OTHER_FORMATS = re.compile(rb"%PDF|\x89PNG|\xff\xd8\xff|\x1f\x8b|\{\\rtf|ID;P[A-Z0-9]*(;[NE])*\r?\n|TABLE\r?\n0,1")


class Row(NamedTuple):
    # The line on which it starts, or its row in the sheet, from 1.
    number: int
    # One for each column. An empty cell is "".
    cells: list[str]
    # What stood to the right of the last column: usually a sign of a separator that was not quoted.
    surplus: list[str]
    # Its line had fewer cells than there are columns, not even empty ones.
    is_short: bool = False


@dataclass(frozen=True)
class Table:
    """Can be walked any number of times. Blank rows are left out; `sifting` leaves out others that are no records."""

    columns: list[str]
    # 0 if there is none.
    header_row: int
    lines: Callable[[], Iterator[Line]]
    encoding: str = ""
    sheet: str = ""
    sheets: Sequence[str] = ()
    book: Workbook | None = None
    is_json: bool = False
    # The header as the file has it, and its lower line if it has two.
    header: Sequence[str] = ()
    second_header_row: int = 0
    lines_above: int = 0
    # Columns that were numbered, with the name that they repeat.
    renamed: Mapping[str, str] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Row]:
        width, start = len(self.columns), self.second_header_row or self.header_row
        for number, cells in _filled(self.lines()):
            if number <= start:
                continue
            if (missing := width - len(cells)) >= 0:
                yield Row(number, cells + [""] * missing, [], missing > 0)
            else:
                yield Row(number, cells[:width], list(filter(None, cells[width:])))

    @property
    def hidden_columns(self) -> list[str]:
        return [name for at, name in enumerate(self.columns) if self.book and at in self.book.hidden_columns]


def read_table(
    source: bytes | IO[bytes],
    filename: str,
    *,
    encoding: str = "",
    header_row: int | None = None,
    sheet: str = "",
    knows: Knows = lambda name: simplified(name) in headers.SURE_NAMES,
    subjects: Sequence[str] = (),
) -> Table:
    """The content decides the format, and `filename` only makes a refusal clearer.

    `knows` tells the names of the columns that are expected, and `subjects` are likely names of their sheet.
    """
    data = source if isinstance(source, bytes) else source.read()
    if workbooks.is_workbook(data):
        book = workbooks.unpack(data, sheet)
        if book.samples and (best := _likely_sheet(book.samples, knows, subjects)) != book.sheet:
            book = workbooks.unpack(data, best)
        table = _table(book.lines, header_row, knows, book.hidden_rows)
        return replace(table, sheet=book.sheet, sheets=book.sheets, book=book)
    if OTHER_FORMATS.match(data):
        raise invalid("file", f"{filename} is neither CSV nor XLSX. Save it as one of them.")
    text, encoding = decode(data, encoding)
    if json_lists.START.match(text):
        lines = json_lists.Lines(text)
        return replace(_named(lines, 0, next(lines())[1]), encoding=encoding, is_json=True)
    if workbooks.is_workbook(text[:1000].encode(errors="replace")):  # HTML in UTF-16
        return read_table(text.encode(), filename, header_row=header_row, sheet=sheet, knows=knows, subjects=subjects)
    if text.lstrip().startswith("<?xml"):
        raise invalid("file", f"{filename} is XML, which cannot be imported. Save it as CSV or XLSX.")
    return replace(_table(delimited.Lines(text), header_row, knows), encoding=encoding)


def _filled(lines: Iterator[Line]) -> Iterator[Line]:
    for number, cells in lines:
        tidied = list(map(tidy, cells))
        if any(tidied):
            yield number, tidied


def _likely_sheet(samples: Mapping[str, list[Line]], knows: Knows, subjects: Sequence[str]) -> str:
    """The first, unless another is much more like what is expected."""

    def likeness(name: str) -> int:
        lines = [cells for _, cells in _filled(iter(samples[name]))]
        is_table = sum(count_filled(cells) > 1 for cells in lines) > 1
        known = max((headers.count_known(cells, knows) for cells in lines[:-1]), default=0)
        return 2 * known + is_table + 6 * (simplified(name) in subjects)

    first, best = next(iter(samples)), max(samples, key=likeness)
    return first if likeness(first) * 2 > likeness(best) else best


def _table(
    lines: Callable[[], Iterator[Line]], wanted: int | None, knows: Knows, hidden: frozenset[int] = frozenset()
) -> Table:
    shown = (line for line in _filled(lines()) if line[0] not in hidden or line[0] == wanted)
    sample = list(islice((line for line in shown if line[0] >= (wanted or 1)), LINES_SAMPLED))
    if wanted and not (sample and sample[0][0] == wanted):
        raise invalid("headerRow", f"Line {wanted} is empty, so it cannot be the header.")
    if not sample:
        raise invalid("file", "The file is empty.")
    if wanted == 0:
        return _named(lines, 0, [""] * max(extent(cells) for _, cells in sample))
    number, cells = sample[0] if wanted else headers.find_header(sample, knows)
    by_number, second_row = dict(sample), 0
    if headers.continues(cells, lower := by_number.get(number + 1, [])):
        cells, second_row = headers.joined(cells, lower, knows), number + 1
    elif any(cell is SPANNED for cell in by_number.get(number - 1, ())):
        # Under merged groups, a name that repeats is told apart by its group.
        grouped = headers.joined(by_number[number - 1], cells, lambda name: False)
        is_telling = count_filled(by_number[number - 1]) > 1
        cells = [grouped[at] if is_telling and cells.count(cell) > 1 else cell for at, cell in enumerate(cells)]
    width = max(extent(row[: len(cells)]) for row in [cells, *(row for at, row in sample if at > number)])
    above = sum(at < number for at in by_number)
    return replace(_named(lines, number, cells[:width]), second_header_row=second_row, lines_above=above)


def _named(lines: Callable[[], Iterator[Line]], number: int, header: list[str]) -> Table:
    if not header:
        raise invalid("file", "The file is empty.")
    if len(header) > MOST_COLUMNS:
        raise invalid("file", f"Line {number or 1} has {len(header):,} columns. The most is {MOST_COLUMNS}.")
    if not all(map(is_storable, header)):
        raise invalid("file", f"Line {number or 1}: {UNSTORABLE}")
    columns, renamed = headers.column_names(header)
    return Table(columns, number, lines, header=header, renamed=renamed)
