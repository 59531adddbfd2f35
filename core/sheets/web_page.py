"""The tables of an HTML file, which is what many programs export under the name XLS."""

import re
from contextlib import suppress
from functools import partial
from typing import Any

from lxml import html

from core.sheets import model
from core.sheets.model import Book, Rows, Sheet

# Stands for a line break while other white space is collapsed.
BREAK = "\ue000"


def read(data: bytes) -> Book:
    """Unicode arrives as UTF-8. Anything else is in the code page that it declares."""
    encoding = "cp1252" if re.search(rb"(?i)charset=.?iso-8859-1\b", data) or b"charset" not in data else None
    with suppress(UnicodeError):
        encoding = data.decode() and "utf-8"
    root = html.document_fromstring(data, html.HTMLParser(encoding=encoding))
    for line_break in root.iter("br"):
        line_break.tail = BREAK + (line_break.tail or "")
    book = Book([], [])
    for position, table in enumerate(root.xpath("//table[not(.//table)]"), start=1):
        book.sheets.append(sheet := Sheet(f"Table {position}"))
        sheet.rows = partial(_rows, table, sheet)
    return book


def _rows(table: Any, sheet: Sheet) -> Rows:
    sheet.merges.clear()
    # By column, the last row that a cell from above reaches.
    covered: dict[int, int] = {}
    for number, row in enumerate(table.iter("tr"), start=1):
        cells, column = {}, 0
        for cell in row.iter("td", "th"):
            while covered.get(column, 0) >= number:
                column += 1
            height, width = _span(cell, "rowspan"), _span(cell, "colspan")
            sheet.merge(number, column, height, width)
            if text := re.sub(f" ?{BREAK} ?", "\n", " ".join(cell.text_content().split())).strip():
                cells[column] = model.linked(text, next((each.get("href") for each in cell.iter("a")), None))
            covered |= dict.fromkeys(range(column, column := column + width), number + height - 1)
        yield number, cells


def _span(cell: Any, name: str) -> int:
    return max(int(given), 1) if re.fullmatch(r"[0-9]{1,4}", given := cell.get(name, "")) else 1
