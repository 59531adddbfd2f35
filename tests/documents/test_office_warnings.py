"""What an office file holds beyond the frame of its pages."""

import io

import docx
import openpyxl
import pytest
from PIL import Image

from tests.documents import office_files as files
from tests.documents.office_files import SAMPLES, warnings_in

DECK = files.unzipped((SAMPLES / "pitch.pptx").read_bytes())
CHART_DATA = "ppt/embeddings/Microsoft_Excel_Sheet1.xlsx"
CENTIMETRE = 360_000


def workbook(area, titles=None):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Zoë's Q1, net")
    sheet["B1"], sheet["B3"], sheet["H3"] = "Heading", "Price", 12
    sheet["K9"].number_format = "0.00"
    sheet.print_area, sheet.print_title_rows = area, titles
    return files.bytes_of(book)


@pytest.mark.parametrize(
    ("area", "titles", "is_warned"),
    [
        ("A1:C5", None, True),
        ("A2:H5", None, True),
        ("A2:H5", "1:1", False),
        (["A1:B3", "H3"], None, False),
        (None, "1:1", False),
    ],
)
def test_cells_outside_a_print_area(tmp_path, area, titles, is_warned):
    warning = {"outside_print_area": "It has cells outside the print area on 1 sheet."}
    assert warnings_in(tmp_path, workbook(area, titles), "sheet") == (warning if is_warned else {})


def place(left, top, turn=0, inner=""):
    corner = f'<a:off x="{left * CENTIMETRE}" y="{top * CENTIMETRE}"/>'
    return f'<a:xfrm rot="{turn * 60_000}">{corner}<a:ext cx="{8 * CENTIMETRE}" cy="{CENTIMETRE}"/>{inner}</a:xfrm>'


def box(*where, words="Floor"):
    named = '<p:nvSpPr><p:cNvPr id="99" name="x"/><p:cNvSpPr/><p:nvPr/></p:nvSpPr>'
    text = f"<p:txBody><a:bodyPr/><a:p><a:r><a:t>{words}</a:t></a:r></a:p></p:txBody>"
    return f"<p:sp>{named}<p:spPr>{place(*where)}</p:spPr>{text}</p:sp>"


def group(left, inner_left):
    inner = f'<a:chOff x="{inner_left * CENTIMETRE}" y="0"/><a:chExt cx="{8 * CENTIMETRE}" cy="{CENTIMETRE}"/>'
    return f"<p:grpSp><p:grpSpPr>{place(left, 0, 0, inner)}</p:grpSpPr>{box(inner_left, 0)}</p:grpSp>"


def deck_with(shape):
    cover = DECK["ppt/slides/slide1.xml"].replace(b"</p:spTree>", f"{shape}</p:spTree>".encode())
    return files.zipped(DECK | {"ppt/slides/slide1.xml": cover})


def test_text_beside_a_slide(tmp_path):
    for shape in (box(40, 1), box(-9, 1), box(1, -2), box(1, 20), group(40, 1)):
        warning = warnings_in(tmp_path, deck_with(shape), "slides").get("beside_slides")
        assert warning == "It has text or pictures beyond the edge of 1 slide.", shape
    for shape in (box(-2, 0), box(1, -2, 90), box(40, 1, words=" "), group(1, 40)):
        assert "beside_slides" not in warnings_in(tmp_path, deck_with(shape), "slides"), shape


def test_a_charts_workbook_counts_only_if_it_holds_more_than_is_plotted(tmp_path):
    def warning(change):
        change(book := openpyxl.load_workbook(io.BytesIO(DECK[CHART_DATA])))
        return warnings_in(tmp_path, files.zipped(DECK | {CHART_DATA: files.bytes_of(book)}), "slides").get(
            "embedded_files"
        )

    assert warning(lambda book: book.active.cell(1, 1, "Year")) is None
    for change in (
        lambda book: book.active.cell(2, 3, "Margin"),
        lambda book: book.active.cell(7, 2, 80),
        lambda book: book.create_sheet().cell(2, 2, "Costs"),
        lambda book: setattr(book.active.row_dimensions[3], "hidden", True),
    ):
        assert warning(change) == "It has 1 embedded file, such as the workbook behind a chart."
    for parts in ({CHART_DATA: b"PK\x03\x04 cut short"}, {"ppt/embeddings/terms.bin": b"%PDF"}):
        assert "embedded_files" in warnings_in(tmp_path, files.zipped(DECK | parts), "slides")


@pytest.mark.parametrize(("program", "kinds"), [("Package", {"embedded_files"}), ("Equation.3", set())])
def test_an_equation_is_not_an_embedded_file(tmp_path, program, kinds):
    body = files.paragraph(f'<w:r><w:object><o:OLEObject ProgID="{program}" r:id="a"/></w:object></w:r>')
    relation = f'<Relationship Id="a" Type="{files.RELATION}/oleObject" Target="embeddings/a.bin"/>'
    stored = dict.fromkeys(["word/embeddings/a.bin", "word/vbaProject.bin"], files.compound_file("Contents"))
    content = files.zipped(files.unzipped(files.word_file(body, relation)) | stored)
    assert set(warnings_in(tmp_path, content, "docx")) == kinds


def letter_with_picture(crop):
    Image.new("RGB", (200, 200), "lime").save(picture := io.BytesIO(), "PNG")
    (letter := docx.Document()).add_picture(picture)
    letter.save(content := io.BytesIO())
    parts = files.unzipped(content.getvalue())
    cropped = parts["word/document.xml"].replace(b"<a:stretch", f"<a:srcRect {crop}/><a:stretch".encode())
    return files.zipped(parts | {"word/document.xml": cropped})


def test_cropped_pictures(tmp_path):
    older = files.word_file(files.paragraph('<w:r><w:pict><v:imagedata cropbottom="20000f"/></w:pict></w:r>'))
    for content in (letter_with_picture('b="30000"'), letter_with_picture('l="30%"'), older):
        assert warnings_in(tmp_path, content, "docx") == {
            "cropped_pictures": "It holds the whole of 1 cropped picture."
        }
    for crop in ("", 't="300"', 'l="-20000"'):
        assert warnings_in(tmp_path, letter_with_picture(crop), "docx") == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "holding", "plain", "formats", "kind", "warning"),
    [
        (workbook, "A1:C5", "A1:H5", ("xlsx", "ods"), "sheet", "outside_print_area"),
        (deck_with, box(-9, 1), box(-2, 1), ("pptx", "odp"), "slides", "beside_slides"),
        (letter_with_picture, 'b="30000"', "", ("docx", "odt"), "document", "cropped_pictures"),
    ],
    ids=["ods", "odp", "odt"],
)
def test_open_documents_are_warned_of_alike(tmp_path, make, holding, plain, formats, kind, warning):
    warned, unwarned = (
        set(warnings_in(tmp_path, files.by_plain_libreoffice(tmp_path, make(each), *formats), kind))
        for each in (holding, plain)
    )
    assert warned - unwarned == {warning}
    assert unwarned <= {"hidden_slides", "speaker_notes"}


def test_a_workbook_in_an_open_document(tmp_path):
    body = '<text:p><draw:frame><draw:object xlink:href="./Object 1"/></draw:frame></text:p>'
    inner = {"Object 1/content.xml": files.unzipped(files.open_document("spreadsheet", ""))["content.xml"]}
    assert set(warnings_in(tmp_path, files.open_document("text", body, **inner), "document")) == {"embedded_files"}
