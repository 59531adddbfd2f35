"""The process that `workbooks` starts: a workbook on standard input, and lines of JSON on standard output.

There is a line for each row of one sheet, and then one that describes that sheet and the others.
"""

import io
import json
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from zipfile import ZipFile

from core.sheets import open_document, xlsx
from core.sheets.model import Book, Merge, Sheet

MOST_CELLS = 50_000_000
ROWS_SAMPLED = 30
SHEETS_SAMPLED = 50


def main(sheet: str, most_memory: int, most_text: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (most_memory, most_memory))
    book, has_formats = _open(sys.stdin.buffer.read())
    is_open_choice = not sheet and len(book.sheets) > 1
    filled = [each for each in book.sheets if len(book.sheets) == 1 or next(_rows(each), None)]
    found = next((each for each in (book.sheets if sheet else filled) if sheet in ("", each.name)), Sheet(""))
    left, right = MOST_CELLS, 0
    for number, cells in _rows(found):
        left, right = min(left, next(at for at, cell in enumerate(cells) if cell != "")), max(right, len(cells))
        most_text -= _write([number, *cells])
        if most_text < 0 or number * (right - left) > MOST_CELLS:
            raise MemoryError
    sampled = filled[:SHEETS_SAMPLED] if is_open_choice else []
    description = {
        "sheet": found.name,
        "sheets": [each.name for each in book.sheets],
        "other_sheets": [each.name for each in filled if each is not found],
        "hidden_sheets": book.hidden_sheets,
        "hidden_rows": list(found.hidden_rows),
        "hidden_columns": [column - left for column in found.hidden_columns],
        "has_formats": has_formats,
        "edges": [left, right],
        "samples": [[each.name, list(islice(_rows(each), ROWS_SAMPLED))] for each in sampled],
    }
    if _write(description) > most_text:
        raise MemoryError


def _open(data: bytes) -> tuple[Book, bool]:
    """Says too whether its formats can be read. The libraries are loaded only when needed, as they take a while."""
    if data.startswith(b"PK"):
        archive = ZipFile(io.BytesIO(data))
        if "content.xml" in archive.namelist():
            return open_document.read(archive.open("content.xml")), True
        if not xlsx.main_part(archive).endswith(".bin"):
            return xlsx.read(archive), True
    elif b"<office:document" in data[:1000]:
        return open_document.read(io.BytesIO(data)), True
    elif not data.startswith(b"\xd0\xcf"):
        from core.sheets import web_page

        return web_page.read(data), True
    from core.sheets import binary

    with suppress(Exception):
        return binary.read_xls(data), True
    return binary.read_values(data), False


def _rows(sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
    """A merged range repeats its value down its first column, and is None to the right of that."""
    merges: list[tuple[Merge, Any]] = []
    for number, cells in sheet.rows():
        if not cells:
            continue
        row: dict[int, Any] = cells
        if sheet.merges:
            merges = [(merge, value) for merge, value in merges if merge.last_row >= number]
            merges += [(each, row[each.first_column]) for each in sheet.merges.get(number, ()) if each[0] in row]
            for merge, value in merges:
                row |= dict.fromkeys(range(merge.first_column, merge.last_column + 1)) | {merge.first_column: value}
        yield number, [row.get(column, "") for column in range(max(row) + 1)]


_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


def _write(line: object) -> int:
    return sys.stdout.buffer.write(_encode(line).encode() + b"\n")


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))
