"""Keeps comments off the drawn page, and keeps covered what an annotation covers."""

from collections.abc import Iterator
from ctypes import c_uint, c_ushort
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

Colour = tuple[int, int, int]
BLACK = (0, 0, 0)
NOTES = {
    raw.FPDF_ANNOT_TEXT,
    raw.FPDF_ANNOT_POPUP,
    raw.FPDF_ANNOT_CARET,
    raw.FPDF_ANNOT_FILEATTACHMENT,
    raw.FPDF_ANNOT_SOUND,
}
NOT_SHOWN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW


class Cover(NamedTuple):
    """Left, bottom, right and top in the page's own coordinates."""

    edges: tuple[float, float, float, float]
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


def hide_comments(page: pdfium.PdfPage) -> list[Cover]:
    """Returns what must be painted over the page, since PDFium would leave it bare."""
    covers: list[Cover] = []
    for annotation in each_annotation(page):
        kind, flags = raw.FPDFAnnot_GetSubtype(annotation), raw.FPDFAnnot_GetFlags(annotation)
        if kind == raw.FPDF_ANNOT_REDACT:
            covers += [Cover(edges, BLACK) for edges in _marked(annotation) or [_edges(annotation)]]
        elif not flags & NOT_SHOWN and (colour := _missing_fill(annotation, kind)):
            covers.append(Cover(_edges(annotation), colour))
        if flags & NOT_SHOWN or kind == raw.FPDF_ANNOT_REDACT or is_note(annotation):
            raw.FPDFAnnot_SetFlags(annotation, flags | raw.FPDF_ANNOT_FLAG_HIDDEN)
    return covers


def _missing_fill(annotation: Any, kind: int) -> Colour | None:
    if kind == raw.FPDF_ANNOT_FREETEXT and is_note(annotation):
        return _colour(annotation, b"C", raw.FPDFANNOT_COLORTYPE_Color)
    if kind == raw.FPDF_ANNOT_POLYGON:
        return _colour(annotation, b"IC", raw.FPDFANNOT_COLORTYPE_InteriorColor)
    return None


def _colour(annotation: Any, key: bytes, which: int) -> Colour | None:
    red, green, blue, alpha = c_uint(), c_uint(), c_uint(), c_uint()
    if raw.FPDFAnnot_HasKey(annotation, key) and raw.FPDFAnnot_GetColor(annotation, which, red, green, blue, alpha):
        return red.value, green.value, blue.value
    return None


def _edges(annotation: Any) -> tuple[float, float, float, float]:
    rectangle = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, rectangle)
    return rectangle.left, rectangle.bottom, rectangle.right, rectangle.top


def _marked(annotation: Any) -> list[tuple[float, float, float, float]]:
    found, quad = [], raw.FS_QUADPOINTSF()
    for index in range(raw.FPDFAnnot_CountAttachmentPoints(annotation)):
        if raw.FPDFAnnot_GetAttachmentPoints(annotation, index, quad):
            across, up = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
            found.append((min(across), min(up), max(across), max(up)))
    return found
