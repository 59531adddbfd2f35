"""What an uploaded file is, and a name under which it is safe to hand back."""

import re
import unicodedata
from pathlib import PurePosixPath

from core.errors import invalid
from entities.documents.reader import looks_like_text
from entities.models.documents import FileKind

SUFFIXES = {
    FileKind.TEXT: (".txt", ".text", ".log", ".csv", ".tsv"),
    FileKind.MARKDOWN: (".md", ".markdown"),
    FileKind.PDF: (".pdf",),
    FileKind.DOCX: (".docx",),
}
CONTENT_TYPES = {
    FileKind.TEXT: "text/plain",
    FileKind.MARKDOWN: "text/markdown",
    FileKind.PDF: "application/pdf",
    FileKind.DOCX: "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
MOST_NAME = 150


def kind_of(name: str, content: bytes) -> FileKind:
    """Content decides. A file that only claims a kind is kept, and reading it then says what is wrong."""
    if content[:1024].lstrip().startswith(b"%PDF-"):
        return FileKind.PDF
    if content.startswith(b"PK\x03\x04") and b"word/document" in content:
        return FileKind.DOCX
    suffix = PurePosixPath(_plain(name)).suffix.lower()
    if claimed := next((kind for kind, suffixes in SUFFIXES.items() if suffix in suffixes), None):
        return claimed
    if looks_like_text(content):
        return FileKind.TEXT
    raise invalid("file", "This is not a text, Markdown, PDF or Word (.docx) file. Save it as one of those first.")


def stem_of(name: str) -> str:
    path = PurePosixPath(_plain(name))
    is_known = any(path.suffix.lower() in suffixes for suffixes in SUFFIXES.values())
    return (path.stem if is_known else path.name)[:MOST_NAME].strip() or "Document"


def safe_name(name: str, kind: FileKind) -> str:
    """Its ending always fits its kind, so a download never opens as a page or runs as a program."""
    suffix = PurePosixPath(_plain(name)).suffix.lower()
    return stem_of(name) + (suffix if suffix in SUFFIXES[kind] else SUFFIXES[kind][0])


def _plain(name: str) -> str:
    """Without folders, or the invisible characters that can disguise an ending."""
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    visible = "".join(letter for letter in last if not unicodedata.category(letter).startswith("C"))
    return " ".join(re.sub('[<>:"|?*]', " ", visible).split()).strip(". ")
