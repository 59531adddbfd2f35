"""Decodes text, however it was saved."""

import codecs
import re
from contextlib import suppress

from entities.documents.engine import Unreadable
from entities.documents.reader import Reading

# UTF-32 first: its little-endian mark starts with UTF-16's.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = [*(f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950)), "gb18030", "euc_jp", "koi8_r"]
CONTROLS = re.compile("[\x00-\x08\x0e-\x1f\x7f\ufeff\ud800-\udfff]")
TERMINAL_COLOURS = re.compile(r"\x1b\[[0-9;]*m")


def looks_like_text(content: bytes) -> bool:
    start = content[:8192]
    if start.startswith(b"{\\rtf"):
        return False
    text = decode_start(start)
    return len(CONTROLS.findall(TERMINAL_COLOURS.sub("", text))) <= 1 + len(text) // 50


def decode_start(start: bytes) -> str:
    """Right for ASCII, whatever the encoding."""
    return start.decode(_unicode_form(start) or "latin-1", errors="replace")


def _unicode_form(content: bytes) -> str | None:
    if marked := next((encoding for mark, encoding in MARKS if content.startswith(mark)), None):
        return marked
    # Unmarked UTF-16 has a zero in every space and digit, and always on the same side.
    even, odd = content[:8192:2].count(0), content[1:8192:2].count(0)
    if max(even, odd) > max(len(content[:8192]) / 40, 10 * min(even, odd), 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def decode(content: bytes, is_whole: bool = True) -> Reading:
    if not looks_like_text(content):
        raise Unreadable("The file is named as text but holds something else. Save it as plain text.")
    form = _unicode_form(content)
    with suppress(UnicodeDecodeError):
        return Reading(codecs.getincrementaldecoder(form or "utf-8")().decode(content, final=is_whole))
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
