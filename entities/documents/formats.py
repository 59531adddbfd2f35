"""The name under which a file is kept and handed back, and its kind."""

import io
import re
import unicodedata
from pathlib import PurePosixPath

from entities.documents.engine.kinds_of_file import identify
from entities.models.documents import FileKind

MOST_NAME = 150
ENDING = re.compile(r"\.[^\W_]{1,10}")


def stem_of(name: str) -> str:
    return _plain(name).removesuffix(_ending_of(name))[:MOST_NAME].strip() or "Document"


def kind_of(name: str, content: bytes) -> FileKind:
    return FileKind(identify(name, io.BytesIO(content))[0])


def safe_name(name: str, kind: FileKind | None = None) -> str:
    """Release 0.1.0 chose the ending by `kind`. A file now keeps its own."""
    return stem_of(name) + _ending_of(name)


def plain_name(title: str) -> str:
    """An item's title, as a file or a folder can be called."""
    return _plain(re.sub(r"[/\\]", " ", title))[:MOST_NAME].strip(". ") or "Untitled"


def _ending_of(name: str) -> str:
    ending = PurePosixPath(_plain(name)).suffix
    return ending if ENDING.fullmatch(ending) and not ending[1:].isdecimal() else ""


def _plain(name: str) -> str:
    """Without folders, or the invisible characters that can disguise an ending."""
    last = unicodedata.normalize("NFC", re.split(r"[/\\]", name)[-1])
    visible = "".join(letter for letter in last if not unicodedata.category(letter).startswith("C"))
    return " ".join(re.sub('[<>:"|?*]', " ", visible).split()).strip(". ")
