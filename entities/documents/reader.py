"""Gets the text out of a file: `python reader.py KIND < FILE` prints it as JSON.

It runs as a process of its own, so that a bad file can be stopped, and therefore imports nothing of Latchkey.
"""

import codecs
import io
import json
import logging
import re
import resource
import sys
import unicodedata
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

MOST_SECONDS = 60
MOST_MEMORY = 1024 * 2**20
MOST_PAGES = 2_000
MOST_UNPACKED = 100 * 2**20
MOST_PDF_PART = 75 * 10**6  # pypdf's own limit
MOST_CHARACTERS = 2_000_000
TOO_MUCH_MEMORY = (
    f"The file takes too much memory to read: over {MOST_MEMORY // 2**30} GB. Split it into smaller files."
)

# UTF-32 first: its little-endian mark starts with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = [*(f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950)), "gb18030", "euc_jp", "koi8_r"]
XML_OUT_OF_MEMORY = 2  # lxml reports it as a syntax error with this code
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
CONTROLS = re.compile("[\x00-\x08\x0e-\x1f\x7f\ufeff\ud800-\udfff]")
TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
WORD_MARKS = {f"{WORD}tab": "\t", f"{WORD}br": "\n", f"{WORD}cr": "\n", f"{WORD}noBreakHyphen": "-"}
WORD_ENDINGS = {f"{WORD}p": "\n\n", f"{WORD}tr": "\n"}
NOT_WORD_TEXT = {f"{WORD}pPr", f"{WORD}del", f"{WORD}moveFrom", FALLBACK}


class Reading(NamedTuple):
    """With no text, `message` says why."""

    text: str = ""
    message: str = ""
    pages: int | None = None


class Unreadable(Exception):
    pass


def read(kind: str, content: bytes) -> Reading:
    if not content:
        return Reading(message="The file is empty.")
    try:
        found = {"pdf": _read_pdf, "docx": _read_docx}.get(kind, _read_text)(content)
    except Unreadable as cause:
        return Reading(message=str(cause))
    except Exception as error:  # parsers raise nearly anything on a broken file
        if isinstance(error, MemoryError) or getattr(error, "code", None) == XML_OUT_OF_MEMORY:
            return Reading(message=TOO_MUCH_MEMORY)
        return Reading(message="The file is damaged or incomplete. Save it again from the program that made it.")
    lines = re.sub("\r\n|[\r\v\f\x85\u2028\u2029]", "\n", TERMINAL_COLOURS.sub("", found.text[: 2 * MOST_CHARACTERS]))
    text = unicodedata.normalize("NFC", CONTROLS.sub("", lines)).lstrip("\n").rstrip()
    if not text:
        scanned = " If it is a scan, run text recognition (OCR) on it first." if kind == "pdf" else ""
        return Reading(message=f"The file holds no text.{scanned}", pages=found.pages)
    cut = f"Only the first {MOST_CHARACTERS:,} characters are shown and searched." * (len(text) > MOST_CHARACTERS)
    return Reading(text[:MOST_CHARACTERS], f"{found.message} {cut}".strip(), found.pages)


def looks_like_text(content: bytes) -> bool:
    start = content[:8192]
    if start.startswith(b"{\\rtf"):
        return False
    text = start.decode(_unicode_form(start) or "latin-1", errors="replace")
    return len(CONTROLS.findall(TERMINAL_COLOURS.sub("", text))) <= 1 + len(text) // 50


def _unicode_form(content: bytes) -> str | None:
    if marked := next((encoding for mark, encoding in MARKS if content.startswith(mark)), None):
        return marked
    # Unmarked UTF-16 has a zero in every space and digit, and always on the same side.
    even, odd = content[:8192:2].count(0), content[1:8192:2].count(0)
    if max(even, odd) > max(len(content[:8192]) / 40, 10 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _read_text(content: bytes) -> Reading:
    if not looks_like_text(content):
        raise Unreadable("The file is named as text but holds something else. Save it as plain text.")
    form = _unicode_form(content)
    with suppress(UnicodeDecodeError):
        return Reading(content.decode(form or "utf-8"))
    mended = content.decode(form or "utf-8", errors="replace")
    broken = mended.count("\ufffd")
    # Other encodings hardly ever give more whole UTF-8 letters than broken ones.
    if form or len(mended) - len(mended.encode("ascii", errors="ignore")) > 3 * broken:
        return Reading(mended, "Some characters in the file are damaged, and show as \ufffd.")
    encoding = _guess_code_page(content)
    name = re.sub("^CP", "code page ", encoding.upper().replace("_", "-"))
    advice = f"The file does not name its encoding, and was read as {name}. If letters look wrong, save it as UTF-8."
    return Reading(content.decode(encoding, errors="replace"), advice)


def _guess_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    # Western text has too few accents to tell by statistics, but they are letters and they stand among plain ones.
    western = content[:200_000].decode("cp1252", errors="replace")
    if not re.search(r"\ufffd|[^\x00-\x7f]{4}|[a-z][³¹¿¥£¾][a-z]|[a-z][øìù][a-z]*[áíý]", western):
        return "cp1252"
    if best := from_bytes(content, cp_isolation=CODE_PAGES).best():
        return best.encoding
    raise Unreadable("The file's encoding could not be recognised. Save it as UTF-8.")


def _read_pdf(content: bytes) -> Reading:
    from pypdf import PdfReader
    from pypdf.errors import LimitReachedError

    if b"%PDF-" not in content[:1024]:
        raise Unreadable("The file is named as a PDF but is not one.")
    try:
        pdf = PdfReader(io.BytesIO(content))
        # A PDF that only restricts printing or editing opens with the empty password.
        if pdf.is_encrypted and not pdf.decrypt(""):
            raise Unreadable("The PDF is encrypted with a password. Upload a copy without one.")
        if (pages := len(pdf.pages)) > MOST_PAGES:
            raise Unreadable(f"The PDF has {pages:,} pages, and at most {MOST_PAGES:,} can be read. Split it.")
        return Reading(_until_full(page.extract_text().strip() + "\n\n" for page in pdf.pages), pages=pages)
    except LimitReachedError as error:
        cause = f"A part of the PDF unpacks to more than {MOST_PDF_PART // 10**6} MB, or is too intricate to read."
        raise Unreadable(f"{cause} Split it into smaller files.") from error


def _read_docx(content: bytes) -> Reading:
    import docx
    from docx.oxml import parse_xml

    if content.startswith(OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise Unreadable("The Word file is encrypted with a password. Upload a copy without one.")
        raise Unreadable("The file is in Word's older .doc format. Save it as .docx.")
    if not content.startswith(b"PK"):
        raise Unreadable("The file is named as a Word document but is not one.")
    # zipfile never unpacks more than the size that an entry declares.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
            raise Unreadable(f"The file unpacks to more than {MOST_UNPACKED // 2**20} MB. Split it.")
    document = docx.Document(io.BytesIO(content))
    margins = [
        parse_xml(relation.target_part.blob)
        for relation in document.part.rels.values()
        if relation.reltype.endswith(("/footnotes", "/endnotes", "/header", "/footer"))
    ]
    text = _until_full(piece for root in (document.element.body, *margins) for piece in _word_text(root))
    return Reading(re.sub(r"\n{3,}", "\n\n", text.replace("\t\n", "\n")))


def _word_text(element: Any) -> Iterator[str]:
    """As it reads with tracked changes accepted. `Document.paragraphs` would miss tables, boxes and insertions."""
    for child in element:
        if child.tag == f"{WORD}t":
            yield child.text or ""
        elif child.tag in WORD_MARKS:
            yield WORD_MARKS[child.tag]
        elif child.tag == f"{WORD}tc":
            yield " ".join("".join(_word_text(child)).split()) + "\t"
        elif child.tag not in NOT_WORD_TEXT:
            yield from _word_text(child)
            yield "\n" if child.tag == f"{WORD}tbl" else WORD_ENDINGS.get(child.tag, "")


def _until_full(pieces: Iterable[str]) -> str:
    text = io.StringIO()
    for piece in pieces:
        text.write(piece)
        if text.tell() > 2 * MOST_CHARACTERS:
            break
    return text.getvalue()


if __name__ == "__main__":
    logging.disable()
    # The limit on processor time ends this process even if the worker that waits for it has died.
    for limit, most in ((resource.RLIMIT_CPU, 2 * MOST_SECONDS), (resource.RLIMIT_AS, MOST_MEMORY)):
        with suppress(ValueError):  # already lower, or not offered by this system
            resource.setrlimit(limit, (most, most))
    json.dump(read(sys.argv[1], sys.stdin.buffer.read()), sys.stdout)
