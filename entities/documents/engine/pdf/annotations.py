"""Keeps comments off the drawn page, and keeps covered what an annotation covers."""

from collections.abc import Callable, Iterator
from ctypes import c_float, c_int, c_uint, c_ushort
from functools import partial
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from entities.documents.engine.pdf.contents import IMAGE, PATH, Part, unpack
from entities.documents.engine.pdf.geometry import Box
from entities.documents.engine.pdf.layers import Layers, at, dictionaries
from entities.documents.engine.pdf.opening import Document

Colour = tuple[int, int, int]
BLACK = (0, 0, 0)
NOTES = {
    raw.FPDF_ANNOT_TEXT,
    raw.FPDF_ANNOT_POPUP,
    raw.FPDF_ANNOT_CARET,
    raw.FPDF_ANNOT_FILEATTACHMENT,
    raw.FPDF_ANNOT_SOUND,
}
WITH_WORDS = {raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WATERMARK}
SHAPES = {raw.FPDF_ANNOT_SQUARE, raw.FPDF_ANNOT_CIRCLE, raw.FPDF_ANNOT_POLYGON}
OPAQUE = 200
NOT_SHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW


class Cover(NamedTuple):
    """In the page's own coordinates, as is every box here."""

    edges: Box
    colour: Colour


def each_annotation(page: pdfium.PdfPage) -> Iterator[Any]:
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        if annotation := raw.FPDFPage_GetAnnot(page, index):
            yield annotation
            raw.FPDFPage_CloseAnnot(annotation)


def words_at(annotation: Any, key: bytes) -> str:
    size = raw.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    buffer = (c_ushort * (size // 2))()
    raw.FPDFAnnot_GetStringValue(annotation, key, buffer, size)
    return bytes(buffer)[:-2].decode("utf-16-le", "replace")


def is_note(annotation: Any) -> bool:
    """Words typed straight onto the page are how people fill in a form that has no fields."""
    kind = raw.FPDFAnnot_GetSubtype(annotation)
    is_text_box = kind == raw.FPDF_ANNOT_FREETEXT and words_at(annotation, b"IT").lower() != "freetexttypewriter"
    return kind in NOTES or is_text_box


def hide_switched_off(document: Document, page: pdfium.PdfPage, number: int) -> None:
    if not any(raw.FPDFAnnot_HasKey(annotation, b"OC") for annotation in each_annotation(page)):
        return
    with document.structure() as structure:
        layers, listed = Layers(structure.root_object), dictionaries(at(structure.pages[number - 1], "/Annots"))
        for annotation, entries in zip(each_annotation(page), listed, strict=True):
            if not layers.shows(at(entries, "/OC")):
                raw.FPDFAnnot_SetFlags(annotation, raw.FPDF_ANNOT_FLAG_HIDDEN)


def hide_comments(page: pdfium.PdfPage) -> list[Cover]:
    """Returns what must be painted over the page, since PDFium would leave it bare."""
    covers, fields = list[Cover](), list[Box]()
    for annotation in each_annotation(page):
        kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
        if kind == raw.FPDF_ANNOT_REDACT:
            covers += [Cover(edges, BLACK) for edges in _marked(annotation) or [_edges(annotation)]]
        elif not flags & NOT_SHOWN:
            if kind == raw.FPDF_ANNOT_WIDGET:
                fields.append(_edges(annotation))
            elif _would_be_lost(annotation, kind, fields):
                covers += _fills(annotation, b"C" if kind == raw.FPDF_ANNOT_FREETEXT else b"IC")
        if flags & NOT_SHOWN or kind == raw.FPDF_ANNOT_REDACT or is_note(annotation):
            raw.FPDFAnnot_SetFlags(annotation, flags | raw.FPDF_ANNOT_FLAG_HIDDEN)
    return covers


def shows_words(page: pdfium.PdfPage) -> bool:
    return any(raw.FPDFAnnot_GetSubtype(annotation) in WITH_WORDS for annotation in _each_shown(page))


def struck_areas(page: pdfium.PdfPage) -> list[Box]:
    strikes = (each for each in _each_shown(page) if raw.FPDFAnnot_GetSubtype(each) == raw.FPDF_ANNOT_STRIKEOUT)
    return [edges for strike in strikes for edges in _marked(strike) or [_edges(strike)]]


def _each_shown(page: pdfium.PdfPage) -> Iterator[Any]:
    return (each for each in each_annotation(page) if not raw.FPDFAnnot_GetFlags(each) & NOT_SHOWN)


def _would_be_lost(annotation: Any, kind: int, fields: list[Box]) -> bool:
    """A text box goes with its words. PDFium draws no polygon of its own accord, and draws fields over all else."""
    if kind == raw.FPDF_ANNOT_FREETEXT and is_note(annotation):
        return True
    if kind == raw.FPDF_ANNOT_POLYGON and not raw.FPDFAnnot_HasKey(annotation, b"AP"):
        return True
    return kind in SHAPES and any(_edges(annotation).within(field).area for field in fields)


def _fills(annotation: Any, colour_key: bytes) -> list[Cover]:
    """Its opaque areas, as rectangles."""
    edges, opacity = _edges(annotation), c_float(1)
    raw.FPDFAnnot_GetNumberValue(annotation, b"CA", opacity)
    if opacity.value * 255 < OPAQUE:
        return []
    handles = [raw.FPDFAnnot_GetObject(annotation, index) for index in range(raw.FPDFAnnot_GetObjectCount(annotation))]
    if not (parts := list(unpack(handles, pdfium.PdfMatrix()))):
        which = raw.FPDFANNOT_COLORTYPE_Color if colour_key == b"C" else raw.FPDFANNOT_COLORTYPE_InteriorColor
        has_colour = raw.FPDFAnnot_HasKey(annotation, colour_key)
        colour = _opaque_colour(partial(raw.FPDFAnnot_GetColor, annotation, which)) if has_colour else None
        return [Cover(edges, colour)] if colour else []
    # An appearance has coordinates of its own, and is stretched to fit.
    whole = Box.around(part.box for part in parts)
    fit = pdfium.PdfMatrix().translate(-whole.left, -whole.top)
    fit = fit.scale(edges.width / (whole.width or 1), edges.height / (whole.height or 1))
    fit = fit.translate(edges.left, edges.top)
    return [Cover(Box(*fit.on_rect(*part.box)), colour) for part in parts if (colour := _fill_of(part))]


def _fill_of(part: Part) -> Colour | None:
    fill_mode = c_int()
    if part.kind == PATH and raw.FPDFPath_GetDrawMode(part.handle, fill_mode, c_int()) and fill_mode.value:
        return _opaque_colour(partial(raw.FPDFPageObj_GetFillColor, part.handle))
    return BLACK if part.kind == IMAGE else None


def _opaque_colour(ask: Callable[..., bool]) -> Colour | None:
    red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
    return (red.value, green.value, blue.value) if ask(red, green, blue, alpha) and alpha.value >= OPAQUE else None


def _edges(annotation: Any) -> Box:
    rectangle = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, rectangle)
    return Box.spanning((rectangle.left, rectangle.right), (rectangle.bottom, rectangle.top))


def _marked(annotation: Any) -> list[Box]:
    found, quad = [], raw.FS_QUADPOINTSF()
    for index in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
        if raw.FPDFAnnot_GetAttachmentPoints(annotation, index, quad):
            found.append(Box.spanning((quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)))
    return found
