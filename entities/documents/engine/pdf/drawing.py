"""Draws pages."""

from ctypes import c_double
from math import sqrt
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image, ImageChops
from pypdfium2 import raw

from entities.documents.engine import Unreadable
from entities.documents.engine.pdf.annotations import hide_comments, hide_switched_off
from entities.documents.engine.pdf.contents import Part, parts_of
from entities.documents.engine.pdf.geometry import Box
from entities.documents.engine.pdf.opening import Document, open_pdf

WIDTH = 1600
MOST_HEIGHT = 16000
MOST_PIXELS = 10_000_000
QUALITY = 85
A4 = (595.28, 841.89)


class Sheet:
    """One page, and where its coordinates fall in the picture of it."""

    def __init__(self, document: Document, number: int) -> None:
        if not 1 <= number <= len(document):
            raise Unreadable(f"The PDF has no page {number}.")
        self.document, self.number, self.page = document, number, document[number - 1]
        width, height = self.page.get_size()
        scale = min(WIDTH / width, MOST_HEIGHT / height, sqrt(MOST_PIXELS / width / height))
        self.size = (max(1, round(width * scale)), max(1, round(height * scale)))
        self.box = Box(0, 0, *self.size)
        self.to_pixels = self._find_matrix()
        hide_switched_off(document, self.page, number)
        self.covers = hide_comments(self.page)

    def parts(self, start: int = 0) -> list[Part]:
        return parts_of(self.page, self.to_pixels, start=start)

    def draw(self) -> Image.Image:
        picture = self._render(raw.FPDF_ANNOT)
        for edges, colour in self.covers:
            picture.paste(colour, self.box_of(*edges).within(self.box).pixels)
        return picture

    def draw_bare(self) -> Image.Image:
        """Without annotations."""
        return self._render(0)

    def draw_ink(self) -> Image.Image:
        """A negative without annotations. Drawn in colour first, since in grey PDFium places letters differently."""
        return ImageChops.invert(self.draw_bare().convert("L"))

    def flatten(self) -> list[Part]:
        """Makes fields and annotations part of the page, where their text can be read. Returns what that added."""
        # Flattening takes a page that inherits its size for US Letter.
        edges = self.page.get_bbox()
        self.page.set_mediabox(*edges)
        self.page.set_cropbox(*edges)
        if raw.FPDFPage_Flatten(self.page, raw.FLAT_NORMALDISPLAY) != raw.FLATTEN_SUCCESS:
            return []
        self.page.close()
        self.page = self.document[self.number - 1]
        return self.parts(max(raw.FPDFPage_CountObjects(self.page) - 1, 0))

    def save(self, folder: str) -> Image.Image:
        picture = self.draw()
        # Colour at full resolution, or small coloured text smears.
        picture.save(Path(folder, f"{self.number}.jpg"), quality=QUALITY, subsampling=0)
        return picture

    def box_of(self, left: float, bottom: float, right: float, top: float) -> Box:
        (x1, y1), (x2, y2) = self.to_pixels.on_point(left, bottom), self.to_pixels.on_point(right, top)
        return Box(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))

    def _render(self, flags: int) -> Image.Image:
        bitmap = pdfium.PdfBitmap.new_native(*self.size, raw.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, *self.size)
        raw.FPDF_RenderPageBitmap(bitmap, self.page, 0, 0, *self.size, 0, flags)
        if flags & raw.FPDF_ANNOT:
            raw.FPDF_FFLDraw(self.document.formenv, bitmap, self.page, 0, 0, *self.size, 0, flags)
        picture = Image.frombytes("RGB", self.size, bitmap.buffer, "raw", bitmap.mode, bitmap.stride)
        bitmap.close()
        return picture

    def _find_matrix(self) -> pdfium.PdfMatrix:
        """PDFium rounds to whole pixels on the way there, so this inverts the way back."""
        width, height = self.size
        corners = []
        for corner in ((0, 0), (width, 0), (0, height)):
            x, y = c_double(), c_double()
            raw.FPDF_DeviceToPage(self.page, 0, 0, width, height, 0, *corner, x, y)
            corners.append((x.value, y.value))
        (e, f), (x1, y1), (x2, y2) = corners
        a, b, c, d = (x1 - e) / width, (y1 - f) / width, (x2 - e) / height, (y2 - f) / height
        return pdfium.PdfMatrix(*(term / (a * d - b * c) for term in (d, -b, -c, a, c * f - d * e, b * e - a * f)))


def lay_out(pdf: str, folder: str) -> list[list[float]]:
    document = open_pdf(pdf)
    Sheet(document, 1).save(folder)
    return [_size_of(document, index) for index in range(len(document))]


def draw(pdf: str, number: int, folder: str) -> None:
    Sheet(open_pdf(pdf), number).save(folder)


def _size_of(document: Document, index: int) -> list[float]:
    """Without parsing the page. One that is broken must not cost the reader the others."""
    try:
        return [max(round(side, 2), 1) for side in document.get_page_size(index)]
    except pdfium.PdfiumError:
        return list(A4)
