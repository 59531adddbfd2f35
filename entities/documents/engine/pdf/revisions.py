"""An edit is often saved by adding to the end of a PDF, so that cutting the end off brings back what was there."""

import os
import re
from contextlib import closing, suppress
from io import BufferedReader, RawIOBase
from typing import Any

import pypdfium2 as pdfium

from entities.documents.engine.pdf.opening import Document

# The first, which had everything, and the latest before the current one.
MOST_REVISIONS = 4
ENDING = re.compile(rb"startxref\s+[1-9]\d*\s+%%EOF")
CHUNK, LONGEST_ENDING = 2**22, 64


def holds_earlier_words(document: Document) -> bool:
    """Signing, filling in and tuning for the web add revisions too, so only words that have since gone count."""
    with document.path.open("rb") as file:
        ends = _ends_of_revisions(file)[:-1]
        if not ends:
            return False
        current = _words(document)
        for end in ends[:1] + ends[1:][1 - MOST_REVISIONS :]:
            with suppress(pdfium.PdfiumError), pdfium.PdfDocument(_Beginning(file, end)) as earlier:
                if _words(earlier) - current:
                    return True
    return False


def _ends_of_revisions(file: BufferedReader) -> list[int]:
    ends = set[int]()
    for start in range(0, os.fstat(file.fileno()).st_size, CHUNK):
        file.seek(start)
        ends.update(start + ending.end() for ending in ENDING.finditer(file.read(CHUNK + LONGEST_ENDING)))
    return sorted(ends)


def _words(document: pdfium.PdfDocument) -> set[str]:
    words = set[str]()
    for index in range(len(document)):
        with suppress(pdfium.PdfiumError), closing(document[index]) as page:
            words.update(page.get_textpage().get_text_range().split())
    return words


class _Beginning(RawIOBase):
    """A file as if it ended sooner. PDFium asks for nothing beyond the end that it was told."""

    def __init__(self, file: BufferedReader, length: int) -> None:
        self._file, self._length = file, length

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(self._length + offset) if whence == os.SEEK_END else self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(buffer)
