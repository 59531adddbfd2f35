"""Looks into the compound files that Office wrote until 2003, and still writes when it encrypts."""

import struct
from pathlib import Path
from typing import Any

from entities.documents.engine.kinds_of_file import OLD_OFFICE, OLD_STREAMS, Format
from entities.documents.engine.office.package import encrypted

WORD_IS_ENCRYPTED = 0x0100
EXCEL_PASSWORD_RECORD = 0x002F
POWERPOINT_IS_ENCRYPTED = b"\xdf\xc4\xd1\xf3"


def format_of(source: Path) -> Format | None:
    with _opened(source) as file:
        if file.exists("EncryptedPackage"):
            raise encrypted()
        return next((format for stream, format in OLD_STREAMS.items() if file.exists(stream)), None)


def has_password(source: Path) -> bool:
    with source.open("rb") as start:
        if start.read(len(OLD_OFFICE)) != OLD_OFFICE:
            return False
    with _opened(source) as file:
        if file.exists("WordDocument"):
            return bool(struct.unpack_from("<H", file.openstream("WordDocument").read(12), 10)[0] & WORD_IS_ENCRYPTED)
        if file.exists("Workbook"):
            return EXCEL_PASSWORD_RECORD in _first_records(file.openstream("Workbook").read(1024))
        return bool(file.exists("Current User") and POWERPOINT_IS_ENCRYPTED in file.openstream("Current User").read(16))


def _opened(source: Path) -> Any:
    from olefile import OleFileIO

    return OleFileIO(str(source))


def _first_records(start: bytes) -> list[int]:
    records: list[int] = []
    position = 0
    while len(records) < 3 and position + 4 <= len(start):
        record, size = struct.unpack_from("<HH", start, position)
        records.append(record)
        position += 4 + size
    return records
