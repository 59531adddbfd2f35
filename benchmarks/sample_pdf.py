"""A made-up report: A4 pages, each with a heading, a bar chart and 40 lines of text."""

from io import BytesIO
from random import Random

from pypdf import PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, NameObject

WORDS = ("the", "supplier", "shall", "deliver", "each", "service", "by", "its", "agreed", "date", "and", "price")
HELVETICA = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}


def report_of(pages: int) -> bytes:
    writer, written = PdfWriter(), BytesIO()
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in HELVETICA.items()})
    fonts = DictionaryObject({NameObject("/Font"): DictionaryObject({NameObject("/Text"): font})})
    for number in range(1, pages + 1):
        page, contents = writer.add_blank_page(595, 842), ContentStream(None, writer)
        contents.set_data(_contents(number).encode())
        page[NameObject("/Resources")] = fonts
        page.replace_contents(contents)
    writer.write(written)
    return written.getvalue()


def _contents(number: int) -> str:
    chance = Random(number)  # noqa: S311
    bars = " ".join(f"{60 + 40 * bar} 640 28 {chance.randint(20, 110)} re" for bar in range(12))
    lines = " ".join(f"({' '.join(chance.choices(WORDS, k=16))}) '" for _ in range(40))
    heading = f"BT /Text 20 Tf 60 775 Td (Sample section {number}) Tj ET"
    return f"0.2 0.4 0.7 rg {bars} f 0 g {heading} BT /Text 10 Tf 14 TL 60 625 Td {lines} ET"
