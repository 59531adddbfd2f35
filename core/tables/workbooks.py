"""Reads one sheet of a workbook.

A small file can claim a vast size in many ways: by compression, by one cell in a far corner, by one long text used
in every cell. So it is parsed in a process of its own, with limits.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from core.errors import invalid
from core.tables.cells import SPANNED, Cell, Line, Number

MOST_UNPACKED = 256 * 2**20
MOST_MEMORY = 1024 * 2**20
MOST_TEXT = 128 * 2**20
MOST_SECONDS = 60
READER = Path(__file__).with_name("sheet_reader.py")
TOO_LARGE = "The workbook is too large: {}. Split it, or save the sheet as CSV."
UNREADABLE = "The workbook cannot be read: it is damaged, has a password or is no spreadsheet. Save it again as XLSX."
MARKUP = re.compile(
    rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.{0,500}?-->\s*)?"
    rb"<(!doctype html|html|head|meta|body|table|style|office:document)[\s>]"
)
_decode_row = json.JSONDecoder(
    parse_int=Number, parse_float=Number, parse_constant=str, object_hook=lambda details: Cell(**details)
).decode


@dataclass(frozen=True)
class Workbook:
    sheet: str
    sheets: list[str]
    json_lines: bytes
    # The others that hold anything.
    other_sheets: list[str]
    hidden_sheets: list[str]
    hidden_rows: frozenset[int]
    hidden_columns: frozenset[int]
    has_formats: bool
    # The first column that holds anything, and the one after the last.
    edges: tuple[int, int]
    # The first lines of each sheet, if there was a choice.
    samples: dict[str, list[Line]]

    def lines(self) -> Iterator[Line]:
        left, right = self.edges
        for line in io.BytesIO(self.json_lines):
            if line.startswith(b"["):
                number, *cells = _decode_row(line.decode())
                cells = _with_spans(cells) if b"null" in line else cells
                yield int(number), cells[left:] + [""] * (right - len(cells))


def is_workbook(data: bytes) -> bool:
    # The second is the container of XLS, and of XLSX with a password.
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or bool(MARKUP.match(data))


def unpack(data: bytes, sheet: str) -> Workbook:
    if data.startswith(b"PK") and _declared_size(data) > MOST_UNPACKED:
        raise invalid("file", TOO_LARGE.format(f"it unpacks to more than {MOST_UNPACKED // 2**20} MB"))
    request = json.dumps({"sheet": sheet[:100], "most_memory": MOST_MEMORY, "most_text": MOST_TEXT})
    try:
        done = subprocess.run(  # noqa: S603
            [sys.executable, "-P", READER, request], input=data, capture_output=True, timeout=MOST_SECONDS
        )
    except subprocess.TimeoutExpired as error:
        raise invalid("file", TOO_LARGE.format(f"reading it takes more than {MOST_SECONDS} seconds")) from error
    if done.returncode:
        hit_a_limit = done.returncode < 0 or b"MemoryError" in done.stderr or b"limit exceeded" in done.stderr
        needs = f"it takes more than {MOST_MEMORY // 2**20} MB of memory or holds {MOST_TEXT // 2**20} MB of text"
        raise invalid("file", TOO_LARGE.format(needs) if hit_a_limit else UNREADABLE)
    told = json.loads(done.stdout[done.stdout.rfind(b"\n", 0, -1) + 1 :])
    if not told["sheets"]:
        raise invalid("file", UNREADABLE if data.startswith(b"PK") else "The file holds no table, or only hidden ones.")
    if sheet and not told["sheet"]:
        raise invalid("sheet", f"Must be one of: {', '.join(told['sheets'])}.")
    told["samples"] = {
        name: [(number, _with_spans(_decode_row(json.dumps(cells)))) for number, cells in lines]
        for name, lines in told["samples"]
    }
    told |= {name: frozenset(told[name]) for name in ("hidden_rows", "hidden_columns")}
    return Workbook(json_lines=done.stdout, **told)


def _with_spans(cells: list[str | None]) -> list[str]:
    return [SPANNED if cell is None else cell for cell in cells]


def _declared_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.filelist and all(name.lower().endswith((".csv", ".md", "/")) for name in archive.namelist()):
                raise invalid("file", "This is a ZIP of other files. Unpack it, and import a CSV from inside it.")
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise invalid("file", UNREADABLE) from error
