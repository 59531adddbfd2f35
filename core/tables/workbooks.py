"""Reads one sheet of a workbook.

A small file can claim a vast size in many ways: by compression, by one cell in a far corner, by one long text used
in every cell. The parser ends its process when memory runs out, so it gets a process of its own, with limits.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from core.errors import invalid

MOST_UNPACKED = 256 * 2**20
MOST_MEMORY = 1024 * 2**20
MOST_TEXT = 128 * 2**20
MOST_SECONDS = 60
READER = Path(__file__).with_name("sheet_reader.py")
TOO_LARGE = "The workbook is too large: {}. Split it, or save the sheet as CSV."
UNREADABLE = "The workbook cannot be read: it is damaged, has a password or is no spreadsheet. Save it again as XLSX."


class Number(str):
    """A cell that the workbook held as a number. Its point is a decimal point, whatever the author's language."""

    __slots__ = ()


@dataclass(frozen=True)
class Workbook:
    sheet: str
    sheets: list[str]
    json_lines: bytes

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        for line in io.BytesIO(self.json_lines):
            number, *cells = json.loads(line, parse_int=Number, parse_float=Number, parse_constant=str)
            yield int(number), cells


def is_workbook(data: bytes) -> bool:
    # The second is the container of XLS, and of XLSX with a password.
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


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
    first, _, rows = done.stdout.partition(b"\n")
    found, sheets = json.loads(first)
    if sheet and not found:
        raise invalid("sheet", f"Must be one of: {', '.join(sheets)}.")
    return Workbook(found, sheets, rows)


def _declared_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise invalid("file", UNREADABLE) from error
