"""Writes a page's rows out as text to read and search, and as lines to lay over its picture."""

import re
import unicodedata
from itertools import groupby, pairwise

from entities.documents.engine import bidi
from entities.documents.engine.pages import Line
from entities.documents.engine.pdf.geometry import Box
from entities.documents.engine.pdf.rows import Piece, Row, cells_of

PRESENTATION_FORMS = re.compile("[\ufb00-\ufdff\ufe70-\ufefc]+")
# Fonts of symbols put their bullets among the characters for private use.
BULLETS = str.maketrans(dict.fromkeys("\uf0b7\uf0a7\uf06c\uf06e\uf0d8\uf076\uf0fc", "•"))
JOINERS = "\u200c\u200d"
BROKEN_WORD = re.compile(r"(?<![\w-])([\w-]*[^\W\d_])[-\u2010]\n([^\W\d_]+)(\S*) ?\n?")
# These begin a compound far more often than a longer word.
KEEP_THEIR_HYPHEN = {"non", "self", "third", "well", "long", "short", "high", "full", "cross", "half", "all", "one"}
# In ems.
TIGHTEST_LEADING, WIDEST_LEADING = 0.9, 2.4


def write_out(rows: list[Row], page: Box) -> tuple[str, list[Line]]:
    page_reads_leftwards = bidi.is_right_to_left("".join(piece.text for row in rows for piece in row.pieces))
    written, lines = [], []
    for row, before in zip(rows, _breaks(rows), strict=False):
        cells = _in_reading_order(row, page_reads_leftwards)
        lines += [line for cell in cells if (line := _line(cell, page)).text]
        written.append(before + " ".join(filter(None, map(_with_strikes, cells))))
    return _mend_broken_words(re.sub(r"\n{3,}", "\n\n", "".join(written)).strip()), lines


def _in_reading_order(row: Row, page_reads_leftwards: bool) -> list[list[Piece | None]]:
    letters = "".join(piece.text for piece in row.pieces)
    if not bidi.has_right_to_left(letters):
        return cells_of(row.pieces)
    # The file's order may be either, but where the letters stand is certain.
    leftwards = page_reads_leftwards or bidi.is_right_to_left(letters)
    cells = [
        [cell[index] for index in bidi.reorder([each.text if each else " " for each in cell], right_to_left=leftwards)]
        for cell in cells_of(sorted(row.pieces, key=lambda piece: piece.start + piece.end))
    ]
    return cells[::-1] if leftwards else cells


def _line(cell: list[Piece | None], page: Box) -> Line:
    box = Box.around(piece.glyph.room for piece in cell if piece).within(page)
    place = (box.left / page.width, box.top / page.height, box.width / page.width, box.height / page.height)
    return Line(_tidy("".join(piece.text if piece else " " for piece in cell)), *(round(each, 4) for each in place))


def _with_strikes(cell: list[Piece | None]) -> str:
    is_struck = [bool(piece and piece.is_struck) for piece in cell]
    marked = [
        (piece.text, is_struck[index]) if piece else (" ", all(is_struck[index - 1 : index + 2 : 2]))
        for index, piece in enumerate(cell)
    ]
    runs = ((struck, "".join(text for text, _ in run)) for struck, run in groupby(marked, key=lambda each: each[1]))
    return _tidy("".join(f"~~{text}~~" if struck else text for struck, text in runs))


def _tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        # PDFium gives a character beyond the first 65,536 as two halves.
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "ignore").translate(BULLETS)
        text = PRESENTATION_FORMS.sub(lambda forms: unicodedata.normalize("NFKC", forms[0]), text)
        text = "".join(letter for letter in text if unicodedata.category(letter)[0] != "C" or letter in JOINERS)
        text = unicodedata.normalize("NFC", bidi.face_brackets(text) if bidi.has_right_to_left(text) else text)
    return " ".join(text.split())


def _breaks(rows: list[Row]) -> list[str]:
    """What comes before each row: a paragraph begins where rows are further apart than usual, or change in size."""
    steps = []
    for above, row in pairwise(rows):
        smaller, larger = sorted((above.size, row.size))
        is_alike = above.angle == row.angle and larger < 1.15 * smaller
        steps.append((row.baseline - above.baseline) / larger if is_alike else 0)
    leadings = sorted(step for step in steps if TIGHTEST_LEADING < step < WIDEST_LEADING)
    usual = leadings[len(leadings) // 5] if leadings else 1
    return ["", *("\n" if 0 < step < 1.22 * usual else "\n\n" for step in steps)]


def _mend_broken_words(text: str) -> str:
    """There is no dictionary, so the rest of the page must say whether a hyphen belongs to the word."""
    words = set(re.findall(r"[\w-]+", BROKEN_WORD.sub(" ", text).lower()))

    def mended(broken: re.Match[str]) -> str:
        start, end, rest = broken.groups()
        first, second = start.lower(), end.lower()
        is_known = f"{first}-{second}" in words or first in KEEP_THEIR_HYPHEN or {first, second} <= words
        is_compound = is_known or "-" in start + rest or start[-1].isupper() != end[0].isupper()
        hyphen = "-" if is_compound and first + second not in words else ""
        return f"{start}{hyphen}{end}{rest}\n"

    return BROKEN_WORD.sub(mended, text).strip()
