"""Just enough to set a sample on A4 pages. Positions are in points from the top left corner."""

import ctypes
import io
import textwrap

import pypdfium2
from pypdfium2 import raw

WIDTH, HEIGHT, LEFT, RIGHT = 595, 842, 64, 531
NAVY, TEAL, GREY, PALE, INK, WHITE = "12304a", "0b7a75", "5b6b7a", "eef4f6", "1d2935", "ffffff"
BODY_SIZE, LINE_HEIGHT, POINTS_A_LETTER = 11, 17, 5.25


class Sheet:
    def __init__(self, pdf: pypdfium2.PdfDocument) -> None:
        self.pdf, self.page = pdf, pdf.new_page(WIDTH, HEIGHT)
        self.top: float = 0

    def box(self, left: float, top: float, width: float, height: float, colour: str) -> None:
        box = raw.FPDFPageObj_CreateNewRect(left, HEIGHT - top - height, width, height)
        raw.FPDFPath_SetDrawMode(box, raw.FPDF_FILLMODE_WINDING, False)
        self._add(box, colour)

    def text(
        self, left: float, baseline: float, words: str, size: float = BODY_SIZE, colour: str = INK, bold: bool = False
    ) -> pypdfium2.PdfObject:
        line = raw.FPDFPageObj_NewTextObj(self.pdf, b"Helvetica-Bold" if bold else b"Helvetica", size)
        letters = ctypes.create_string_buffer(f"{words}\0".encode("utf-16-le"))
        raw.FPDFText_SetText(line, ctypes.cast(letters, raw.FPDF_WIDESTRING))
        raw.FPDFPageObj_Transform(line, 1, 0, 0, 1, left, HEIGHT - baseline)
        return self._add(line, colour)

    def figure(self, right: float, baseline: float, words: str, colour: str, bold: bool) -> None:
        line = self.text(0, baseline, words, BODY_SIZE, colour, bold)
        line.transform(pypdfium2.PdfMatrix().translate(right - line.get_bounds()[2], 0))

    def sections(self, paragraphs: dict[str, str], left: float = LEFT) -> None:
        for heading, paragraph in paragraphs.items():
            self.text(left, self.top, heading, 13, NAVY, bold=True)
            self.top += 21
            for line in textwrap.wrap(paragraph, int((RIGHT - left) / POINTS_A_LETTER)):
                self.text(left, self.top, line)
                self.top += LINE_HEIGHT
            self.top += 22

    def _add(self, drawn: object, colour: str) -> pypdfium2.PdfObject:
        raw.FPDFPageObj_SetFillColor(drawn, *bytes.fromhex(colour), 255)
        self.page.insert_obj(added := pypdfium2.PdfObject(drawn, pdf=self.pdf))
        return added


class Booklet:
    def __init__(self) -> None:
        self.pdf = pypdfium2.PdfDocument.new()
        self.sheets: list[Sheet] = []

    def new_sheet(self) -> Sheet:
        self.sheets.append(Sheet(self.pdf))
        return self.sheets[-1]

    def finish(self) -> bytes:
        for sheet in self.sheets:
            sheet.page.gen_content()
        self.pdf.save(saved := io.BytesIO())
        self.pdf.close()
        return saved.getvalue()
