"""Finds the header among a file's lines, and tidies the rows under it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import IO, NamedTuple

from core.errors import invalid
from core.spreadsheets import from_cell
from core.tables import delimited, workbooks
from core.tables.decoding import decode
from core.text import UNSTORABLE, is_storable

MOST_COLUMNS = 500
LINES_SAMPLED = 50
PADDING = " \t\u00a0\u200b\ufeff"
SURE_NAMES = {"title", "name"}
NUMERIC = re.compile(r"[\d\s.,/:-]+")

Line = tuple[int, list[str]]


class Row(NamedTuple):
    # The line on which it starts, or its row in the sheet, from 1.
    number: int
    # One for each column. An empty cell is "".
    cells: list[str]
    # What stood to the right of the last column: usually a sign of a separator that was not quoted.
    surplus: list[str]


@dataclass(frozen=True)
class Table:
    """Can be walked any number of times. Blank rows are left out."""

    columns: list[str]
    header_row: int
    lines: Callable[[], Iterator[Line]]
    encoding: str = ""
    sheet: str = ""
    sheets: Sequence[str] = ()

    def __iter__(self) -> Iterator[Row]:
        width = len(self.columns)
        for number, cells in _filled(self.lines()):
            if number > self.header_row:
                yield Row(number, cells[:width] + [""] * (width - len(cells)), list(filter(None, cells[width:])))


def read_table(
    source: bytes | IO[bytes], filename: str, *, encoding: str = "", header_row: int | None = None, sheet: str = ""
) -> Table:
    """The content decides the format. `filename` only makes a refusal clearer."""
    data = source if isinstance(source, bytes) else source.read()
    if workbooks.is_workbook(data):
        book = workbooks.unpack(data, sheet)
        return Table(*_header(book.lines(), header_row), book.lines, sheet=book.sheet, sheets=book.sheets)
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise invalid("file", f"{filename} is neither CSV nor XLSX. Save it as one of them.")
    text, encoding = decode(data, encoding)
    lines = delimited.Lines(text)
    return Table(*_header(lines(), header_row), lines, encoding=encoding)


def _filled(lines: Iterator[Line]) -> Iterator[Line]:
    for number, cells in lines:
        tidied = [_tidy(cell) for cell in cells]
        if any(tidied):
            yield number, tidied


def _tidy(cell: str) -> str:
    if isinstance(cell, workbooks.Number):
        return cell
    if (guarded := from_cell(cell)) != cell:
        return guarded
    # In text of several lines, such as Markdown, indentation means something.
    return cell if "\n" in cell and not cell.isspace() else cell.strip(PADDING + "\r\n")


def _header(lines: Iterator[Line], wanted: int | None) -> tuple[list[str], int]:
    sample = list(islice((line for line in _filled(lines) if line[0] >= (wanted or 1)), LINES_SAMPLED))
    if wanted and not (sample and sample[0][0] == wanted):
        raise invalid("headerRow", f"Line {wanted} is empty, so it cannot be the header.")
    if not sample:
        raise invalid("file", "The file is empty.")
    number, cells = sample[0] if wanted else _likely_header(sample)
    below = [row for at, row in sample if at > number]
    width = max(_extent(row[: len(cells)]) for row in [cells, *below])
    if width > MOST_COLUMNS:
        raise invalid("file", f"Line {number} has {width:,} columns. The most is {MOST_COLUMNS}.")
    columns = [" ".join(cell.split()) or f"Column {position}" for position, cell in enumerate(cells[:width], start=1)]
    if not all(map(is_storable, columns)):
        raise invalid("file", f"Line {number}: {UNSTORABLE}")
    name, count = Counter(columns).most_common(1)[0]
    if count > 1:
        raise invalid(
            "headerRow",
            f"Line {number} has {count} columns called “{name[:80]}”. Rename one, or set the header row (headerRow).",
        )
    return columns, number


def _likely_header(sample: list[Line]) -> Line:
    """The first line that is about as wide as the table. What stands above it is a title."""
    lengths = Counter(len(cells) for _, cells in sample)
    first = sample[0][1]
    if lengths[1] * 2 > len(sample) + 1 or (len(first) == 1 and first[0].casefold() in SURE_NAMES):
        return sample[0]
    extents = Counter(extent for _, cells in sample if (extent := _extent(cells)) > 1)
    usual = max(extents, key=lambda extent: extents[extent], default=1)
    wide = [line for line in sample if _extent(line[1]) > 1 and sum(map(bool, line[1])) * 2 >= usual]
    # A title can hold a separator too. Then a full line of names follows it.
    for line, following in pairwise(wide):
        names = following[1][: max(usual, _extent(following[1]))]
        is_short = _extent(line[1]) < len(names) and not SURE_NAMES & {cell.casefold() for cell in line[1]}
        is_unlike_the_rest = _extent(line[1]) * 2 <= usual or lengths[len(line[1])] < lengths[len(following[1])]
        if not (is_short and is_unlike_the_rest and all(cell and not NUMERIC.fullmatch(cell) for cell in names)):
            return line
    return wide[-1] if wide else sample[0]


def _extent(cells: list[str]) -> int:
    return max((position for position, cell in enumerate(cells, start=1) if cell), default=0)
