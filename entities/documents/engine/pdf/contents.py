"""The things that a page is drawn from: runs of text, paths, images, and forms that hold more of them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import addressof, c_float
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from entities.documents.engine.pdf.geometry import Box

TEXT, PATH, IMAGE, FORM = raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE, raw.FPDF_PAGEOBJ_FORM


class Part(NamedTuple):
    handle: Any
    kind: int
    box: Box

    @property
    def key(self) -> int:
        return key_of(self.handle)


def key_of(handle: Any) -> int:
    return addressof(handle.contents)


def parts_of(page: pdfium.PdfPage, matrix: pdfium.PdfMatrix, *, start: int = 0) -> list[Part]:
    handles = (raw.FPDFPage_GetObject(page, index) for index in range(start, raw.FPDFPage_CountObjects(page)))
    return list(unpack(handles, matrix))


def unpack(handles: Iterable[Any], matrix: pdfium.PdfMatrix) -> Iterator[Part]:
    """In the order of drawing. `matrix` leads from their coordinates to those wanted."""
    edges = (c_float(), c_float(), c_float(), c_float())
    for handle in handles:
        kind = raw.FPDFPageObj_GetType(handle)
        raw.FPDFPageObj_GetBounds(handle, *edges)
        yield Part(handle, kind, Box(*matrix.on_rect(*(edge.value for edge in edges))))
        if kind == FORM:
            own = raw.FS_MATRIX()
            raw.FPDFPageObj_GetMatrix(handle, own)
            inside = [raw.FPDFFormObj_GetObject(handle, index) for index in range(raw.FPDFFormObj_CountObjects(handle))]
            yield from unpack(inside, pdfium.PdfMatrix.from_raw(own).multiply(matrix))


@contextmanager
def left_out(parts: Iterable[Part]) -> Iterator[None]:
    """Of whatever is drawn meanwhile."""
    handles = [part.handle for part in parts if part.kind != FORM]
    for handle in handles:
        raw.FPDFPageObj_SetIsActive(handle, False)
    yield
    for handle in handles:
        raw.FPDFPageObj_SetIsActive(handle, True)
