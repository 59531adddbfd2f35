"""Reads the text that can be seen on pages."""

from pypdfium2 import raw

from entities.documents.engine.pages import Line, PageText
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box
from entities.documents.engine.pdf.opening import open_pdf


def read(pdf: str, first: int, last: int, folder: str) -> list[PageText]:
    document = open_pdf(pdf)
    return [_read(Sheet(document, number), folder) for number in range(first, last + 1)]


def _read(sheet: Sheet, folder: str) -> PageText:
    grey, characters = sheet.save(folder).convert("L"), sheet.page.get_textpage()
    text, boxes, conceals_text = "", [], False
    for index in range(characters.count_chars()):
        letter = chr(raw.FPDFText_GetUnicode(characters, index))
        box = sheet.box_of(*characters.get_charbox(index)).within(sheet.box)
        if letter.isspace():
            text += " "
        elif letter.isprintable() and box.area and len(set(grey.crop(box.pixels).tobytes())) > 1:
            text += letter
            boxes.append(box)
        elif letter.isprintable():
            conceals_text = True
    if not boxes:
        return PageText(sheet.number, "", [], conceals_text, len(set(grey.getextrema())) > 1)
    text, box, (width, height) = " ".join(text.split()), Box.around(boxes), sheet.size
    line = Line(text, box.left / width, box.top / height, box.width / width, box.height / height)
    return PageText(sheet.number, text, [line], conceals_text, False)
