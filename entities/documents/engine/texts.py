"""The text of files that are read as text, not as pages."""

import re
import unicodedata
from pathlib import Path

from entities.documents.engine import Unreadable, child, plain_text
from entities.documents.reader import Reading

MOST_CHARACTERS = 2_000_000
MOST_BYTES_A_CHARACTER = 4


def read(source: Path, kind: str) -> Reading:
    """Mail and web pages come as Markdown."""
    return Reading(*child.run("texts.read_here", source, kind))


def read_here(source: str, kind: str) -> Reading:
    found = as_written(Path(source), kind)
    text = found.text
    if kind == "markdown":
        from entities.documents.engine import markdown_source

        text, _ = markdown_source.without_unshown(text)
    if not (text := text.lstrip("\n").rstrip()):
        raise Unreadable("The file holds no text.")
    cut = f"Only the first {MOST_CHARACTERS:,} characters are shown and searched." * (len(text) > MOST_CHARACTERS)
    return Reading(text[:MOST_CHARACTERS], f"{found.message} {cut}".strip())


def as_written(path: Path, kind: str) -> Reading:
    if not path.stat().st_size:
        raise Unreadable("The file is empty.")
    found = _extract(path, kind)
    plain = plain_text.TERMINAL_COLOURS.sub("", found.text[: 2 * MOST_CHARACTERS])
    lines = re.sub("\r\n|[\r\v\f\x85\u2028\u2029]", "\n", plain)
    return Reading(unicodedata.normalize("NFC", plain_text.CONTROLS.sub("", lines)), found.message)


def _extract(path: Path, kind: str) -> Reading:
    if kind == "docx":
        from entities.documents.engine.office import word_text

        return Reading(word_text.read(path))
    if kind in ("mail", "html"):
        from entities.documents.engine.web import mail, page

        found = (mail.read if kind == "mail" else page.read)(path)
        return Reading(found.markdown, found.message)
    with path.open("rb") as file:
        start = file.read(2 * MOST_CHARACTERS * MOST_BYTES_A_CHARACTER)
        return plain_text.decode(start, is_whole=not file.read(1))
