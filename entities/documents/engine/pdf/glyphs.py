"""Every character that a page holds, whether or not it can be seen."""

import unicodedata
from collections.abc import Iterable
from ctypes import c_double, c_ubyte, c_uint, c_ulong
from dataclasses import dataclass
from itertools import groupby
from math import atan2, degrees, hypot
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from entities.documents.engine.pdf.contents import TEXT, Part, key_of
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box

PAINTING_NOTHING = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
LONGEST_LIGATURE, LONGEST_CLUSTER = 3, 8
SOFT_HYPHEN = "\u00ad"
LAM, ALEFS = "\u0644", "\u0622\u0623\u0625\u0627"


class Style(NamedTuple):
    """Sizes are in pixels, and the angle is in degrees clockwise."""

    size: float
    stretch: float
    angle: int
    is_invisible: bool = False


@dataclass(slots=True, eq=False)
class Glyph:
    text: str
    ink: Box
    # As wide as its advance, and as high as its font.
    room: Box
    origin: tuple[float, float]
    style: Style
    # Equal for those that are drawn by one part, and for those between which PDFium sees no space.
    run: int
    word: int
    is_whole_word: bool = False
    # Whatever the gap, as after a concealed glyph.
    starts_word: bool = False


def glyphs_of(sheet: Sheet, parts: list[Part]) -> list[Glyph]:
    runs = {part.key: part.handle for part in parts if part.kind == TEXT}
    for drawn_by in runs.values():
        _keep_to_what_is_drawn(drawn_by)
    characters = sheet.page.get_textpage()
    handle, found, word = characters.raw, list[Glyph](), 0
    styles: dict[int, Style] = {}
    left, right, bottom, top, x, y = (c_double() for _ in range(6))
    room = raw.FS_RECTF()
    for index in range(characters.count_chars()):
        letter = _letter(handle, index)
        drawn_by = None if letter.isspace() else raw.FPDFText_GetTextObject(handle, index)
        if not drawn_by or (run := key_of(drawn_by)) not in runs:
            word += 1
            continue
        if run not in styles:
            styles[run] = _style(handle, index, drawn_by, sheet.to_pixels)
        raw.FPDFText_GetCharBox(handle, index, left, right, bottom, top)
        ink = sheet.box_of(left.value, bottom.value, right.value, top.value)
        raw.FPDFText_GetLooseCharBox(handle, index, room)
        raw.FPDFText_GetCharOrigin(handle, index, x, y)
        loose = sheet.box_of(room.left, room.bottom, room.right, room.top)
        glyph = Glyph(letter, ink, loose, sheet.to_pixels.on_point(x.value, y.value), styles[run], run, word)
        if found and _is_same_glyph(last := found[-1], glyph):
            last.text += letter
            last.ink, last.room = Box.around((last.ink, ink)), Box.around((last.room, loose))
        else:
            found.append(glyph)
    characters.close()
    for glyph in found:
        if len(glyph.text) > 1:
            glyph.text = _as_read(glyph.text)
    for _, together in groupby(found, key=lambda glyph: glyph.run):
        _correct_size(list(together))
    return found


def text_of(glyphs: Iterable[Glyph]) -> str:
    return "".join(glyph.text for glyph in glyphs)


def _is_same_glyph(one: Glyph, other: Glyph) -> bool:
    """The letters of a ligature or cluster come one by one, each with the whole of its box or with a slice."""
    return one.origin == other.origin and one.run == other.run and one.ink[1::2] == other.ink[1::2]


def _correct_size(run: list[Glyph]) -> None:
    """A font of bitmaps, as from TeX or a printer driver, has a scale of its own, and its stated size says nothing."""
    style = run[0].style
    tallest = max(glyph.ink.levelled(style.angle).height for glyph in run)
    if 0 < 4 * style.size < tallest and not style.angle % 90:
        style = style._replace(size=1.3 * tallest, stretch=1.3 * tallest * style.stretch / style.size)
        for glyph in run:
            glyph.style = style


def _letter(characters: Any, index: int) -> str:
    code = raw.FPDFText_GetUnicode(characters, index)
    if raw.FPDFText_IsHyphen(characters, index) == 1 or code == ord(SOFT_HYPHEN):
        return "-"
    return chr(code) if code < 0x110000 else "\0"


def _as_read(cluster: str) -> str:
    """PDFium turns round the letters of a right-to-left ligature, unless it took the ligature apart itself."""
    letters = [letter for letter in cluster if not unicodedata.combining(letter)]
    if letters and unicodedata.bidirectional(letters[0]) in ("R", "AL"):
        if not (letters[0] == LAM and letters[-1] in ALEFS):
            letters.reverse()
        return "".join(letters + [letter for letter in cluster if unicodedata.combining(letter)])
    return cluster


def _style(characters: Any, index: int, run: Any, to_pixels: pdfium.PdfMatrix) -> Style:
    own, alpha, unused = raw.FS_MATRIX(), c_uint(255), c_uint()
    raw.FPDFText_GetMatrix(characters, index, own)
    size = raw.FPDFText_GetFontSize(characters, index)
    a, b, c, d = (term * size for term in pdfium.PdfMatrix.from_raw(own).multiply(to_pixels).get()[:4])
    raw.FPDFPageObj_GetFillColor(run, unused, unused, unused, alpha)
    mode, stretch = raw.FPDFTextObj_GetTextRenderMode(run), hypot(a, b)
    is_invisible = mode in PAINTING_NOTHING or (mode == raw.FPDF_TEXTRENDERMODE_FILL and not alpha.value)
    return Style(abs(a * d - b * c) / (stretch or 1), stretch, round(degrees(atan2(b, a))) % 360, is_invisible)


def _keep_to_what_is_drawn(run: Any) -> None:
    """A PDF may name any words as a run's "actual text". Only the spelling of one ligature or cluster is believed."""
    for index in reversed(range(raw.FPDFPageObj_CountMarks(run))):
        mark, length, buffer = raw.FPDFPageObj_GetMark(run, index), c_ulong(), (c_ubyte * 64)()
        if raw.FPDFPageObjMark_GetParamValueType(mark, b"ActualText") == raw.FPDF_OBJECT_UNKNOWN:
            continue
        raw.FPDFPageObjMark_GetParamBlobValue(mark, b"ActualText", buffer, len(buffer), length)
        given = bytes(buffer)[: length.value]
        words = given.decode("utf-16" if given.startswith(b"\xfe\xff") else "latin-1", "replace")
        is_cluster = len(words) <= (LONGEST_LIGATURE if any(map(str.isascii, words)) else LONGEST_CLUSTER)
        if not (words and is_cluster) or any(map(str.isdigit, words)):
            raw.FPDFPageObj_RemoveMark(run, mark)
