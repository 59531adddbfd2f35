import shutil
import subprocess
import sys
import unicodedata
from io import BytesIO
from pathlib import Path

import docx
import pypdf
import pytest
from docx.enum.text import WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor
from PIL import Image

from entities.documents.engine import Unreadable, marks, pages
from entities.documents.engine.pdf import drawing, extras, reading, tesseract
from tests.documents.handmade_pdfs import Pdf, box, photo, scan, text

SAMPLES = Path(__file__).parent / "samples"
SECRET, NEIGHBOURS = text("zqxjkw 9753"), text("Before", 40) + text("after", 230)
LABEL = text("REDACTED", style="1 g")
QUAD = "/QuadPoints[95 314 215 314 95 294 215 294]"
PRINT = (("Before", 40, 300), ("after", 230, 300))
LAYER = "".join(text(*line, style="3 Tr") for line in PRINT)
INVISIBLE_SECRET = text("zqxjkw 9753", style="3 Tr")
needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
needs_office = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


@pytest.fixture
def read(tmp_path):
    """In this process, which is quicker."""

    def read(pdf, number=1):
        path = pdf.save(tmp_path / "made.pdf") if isinstance(pdf, Pdf) else pdf
        return reading.read(str(path), number, number, str(tmp_path))[0]

    return read


@pytest.fixture
def without_tesseract(monkeypatch):
    monkeypatch.setenv("PATH", "")


def shades_in(folder, left, bottom, right, top):
    """The darkest and the lightest."""
    picture = Image.open(folder / "1.jpg").convert("L")
    return picture.crop([edge * picture.width // 600 for edge in (left, 400 - top, right, 400 - bottom)]).getextrema()


def drawn(content):
    return lambda pdf: pdf.page(NEIGHBOURS + content)


def annotated(kind, entries="", appearance=""):
    return lambda pdf: pdf.page(NEIGHBOURS + SECRET, pdf.annotation(kind, entries, drawn=appearance))


def in_hidden_layer(pdf):
    pdf.hidden_layer()
    return pdf.page(f"{NEIGHBOURS}/OC /Layer BDC {SECRET} EMC")


CONCEALED = {
    "black box": drawn(SECRET + box()),
    "white box": drawn(SECRET + box("1 g")),
    "box that leaves the tips of letters": drawn(SECRET + box(edges="95 299.5 120 7.5")),
    "box with a label": drawn(SECRET + box() + LABEL),
    "white box with other words": drawn(SECRET + box("1 g") + text("REDACTED")),
    "box with a tiny label": drawn(SECRET + box() + text("REDACTED " * 4, y=302, size=4, style="1 g")),
    "box with a label drawn twice": drawn(SECRET + box() + LABEL + text("REDACTED", 100.3, style="1 g")),
    "heavy letters": drawn(SECRET + text("M" * 10, 96, 297, size=14, style="2 Tr 14 w")),
    "thick stroke": drawn(f"{SECRET} 20 w 95 304 m 215 304 l S"),
    "photo": lambda pdf: pdf.page(NEIGHBOURS + SECRET + pdf.image(photo(), 95, 294, 120, 20)),
    "box in a form": lambda pdf: pdf.page(NEIGHBOURS + SECRET + pdf.place(pdf.form(box() + LABEL))),
    "text in a form": lambda pdf: pdf.page(NEIGHBOURS + pdf.place(pdf.form(SECRET)) + box() + LABEL),
    "white on white": drawn(text("zqxjkw 9753", style="1 g")),
    "nearly white": drawn(text("zqxjkw 9753", style=".98 g")),
    "white beneath other words": drawn(text("zqxjkw 9753", style="1 g") + text("REDACTED")),
    "black on black": drawn(box() + SECRET),
    "nearly black on black": drawn(box() + text("zqxjkw 9753", style=".1 g")),
    "blue on blue": drawn(box("0 .3 .8 rg") + text("zqxjkw 9753", style="0 .3 .8 rg")),
    "transparent": drawn(text("zqxjkw 9753", style="/Clear gs")),
    "invisible": drawn(INVISIBLE_SECRET),
    "invisible over other words": drawn(text("REDACTED") + INVISIBLE_SECRET),
    "invisible over a photo": lambda pdf: pdf.page(pdf.image(photo(), 95, 0, 125) + NEIGHBOURS + INVISIBLE_SECRET),
    "clipping mode": drawn(text("zqxjkw 9753", style="7 Tr")),
    "hidden layer": in_hidden_layer,
    "clipped": drawn(f"q 0 0 10 10 re W n {SECRET} Q"),
    "clipped to a sliver": drawn(f"q 0 300 600 1.5 re W n {SECRET} Q"),
    "clipped beneath other words": drawn(f"q 0 0 10 10 re W n {SECRET} Q {text('REDACTED')}"),
    "microscopic": drawn(text("zqxjkw 9753", size=1)),
    "squeezed": drawn(text("zqxjkw 9753", style="3 Tz")),
    "off the page": drawn(text("zqxjkw 9753", 700)),
    "cropped": lambda pdf: pdf.page(NEIGHBOURS + text("zqxjkw 9753", y=50), entries="/CropBox[20 200 500 380]"),
    "on a turned page": lambda pdf: pdf.page(NEIGHBOURS + SECRET + box() + LABEL, entries="/Rotate 90"),
    "square": annotated("Square", "/IC[0 0 0]/C[0 0 0]"),
    "polygon": annotated("Polygon", "/IC[0 0 0]/Vertices[95 294 215 294 215 314 95 314]"),
    "black highlighter": annotated("Highlight", f"/C[0 0 0]{QUAD}"),
    "pen": annotated("Ink", "/C[0 0 0]/BS<</W 20>>/InkList[[95 304 215 304]]"),
    "stamp": annotated("Stamp", appearance=box() + LABEL),
    "mark for redaction": annotated("Redact", QUAD),
    "outlined mark for redaction": annotated("Redact", appearance="1 0 0 RG 96 295 118 18 re S"),
    "black text box": annotated("FreeText", "/Contents(zqxjkw)", box()),
    "text box": annotated("FreeText", "/Contents(zqxjkw)", box("1 g") + SECRET),
    "text box never drawn": annotated("FreeText", "/C[1 1 1]/Contents(zqxjkw)/DA(/F 12 Tf)"),
    "under a field": lambda pdf: pdf.page(NEIGHBOURS + SECRET, pdf.field("", "/MK<</BG[1 1 1]>>", is_drawn=False)),
    "field under a square": lambda pdf: pdf.page(NEIGHBOURS, pdf.field("zqxjkw"), pdf.annotation("Square", "/IC[0]")),
}


def assert_only_the_neighbours_are_read(page, folder):
    clean = b"".join(marks.clean_pdf([((folder / "1.jpg").read_bytes(), (600, 400), page.lines)]))
    in_clean_pdf = pypdf.PdfReader(BytesIO(clean)).pages[0].extract_text()
    for found in (page.text, " ".join(line.text for line in page.lines), in_clean_pdf):
        assert "Before" in found
        assert "after" in found
        assert not set(found) & set("zqxjkw9753")


@pytest.mark.parametrize("way", CONCEALED)
def test_concealed_words_are_left_out_and_reported(way, read, tmp_path, without_tesseract):
    page = read(CONCEALED[way](Pdf()))
    assert_only_the_neighbours_are_read(page, tmp_path)
    assert page.conceals_text
    assert ("REDACTED" in page.text) == (b"REDACTED" in (tmp_path / "made.pdf").read_bytes())


@pytest.mark.parametrize("way", ["square", "polygon", "mark for redaction", "black text box", "field under a square"])
def test_an_annotation_still_covers_in_the_picture(way, tmp_path):
    drawing.draw(str(CONCEALED[way](Pdf()).save(tmp_path / "a.pdf")), 1, str(tmp_path))
    assert max(shades_in(tmp_path, 99, 298, 200, 310)) < 30


UNSHOWN = {
    "sticky note": lambda pdf: pdf.annotation("Text", "/Contents(zqxjkw)"),
    "text box": lambda pdf: pdf.annotation("FreeText", "/Contents(zqxjkw)", drawn=SECRET),
    "hidden field": lambda pdf: pdf.field("zqxjkw", "/F 2"),
    "field for print alone": lambda pdf: pdf.field("zqxjkw", "/F 36"),
    "stamp in a hidden layer": lambda pdf: pdf.annotation("Stamp", f"/OC {pdf.hidden_layer()}", drawn=SECRET),
    "field in a hidden layer": lambda pdf: pdf.field("zqxjkw", f"/OC<</Type/OCMD/OCGs[{pdf.hidden_layer()}]>>"),
    "attachment": lambda pdf: pdf.annotation("FileAttachment", drawn=SECRET),
}


@pytest.mark.parametrize("way", UNSHOWN)
def test_comments_and_hidden_fields_are_neither_drawn_nor_read(way, read, tmp_path):
    pdf = Pdf()
    assert read(pdf.page(NEIGHBOURS, UNSHOWN[way](pdf))).text == "Before after"
    assert min(shades_in(tmp_path, 95, 294, 215, 314)) > 245


def test_words_that_a_file_only_claims_to_show_are_not_believed(read):
    assert read(Pdf().page(f"/Span<</ActualText(zqxjkw 9753)>>BDC {text('XXXX')} EMC")).text == "XXXX"


WORDS = "Fees, i.e. 1.5%: l'offre; a_b - |x|!"
ORDINARY = {
    "light grey": text(WORDS, style=".85 g"),
    "yellow": text(WORDS, style="1 1 0 rg"),
    "white on colour": box(".1 .3 .7 rg", "0 0 600 400") + text(WORDS, style="1 g"),
    "red on green": box("0 .6 0 rg", "0 0 600 400") + text(WORDS, style="1 0 0 rg"),
    "small print": text(WORDS, size=4),
    "translucent": text(WORDS, style="/Faint gs"),
    "outlined": text(WORDS, size=24, style="1 Tr .4 w"),
    "underlined": text(WORDS) + box(edges="100 298 200 .7"),
    "highlighted": text(WORDS) + box("/Multiply gs 1 1 0 rg"),
    "under a tint": text(WORDS) + box("/Faint gs 0 0 1 rg"),
    "false bold": text(WORDS) + text(WORDS, 100.3),
    "shadow": text(WORDS, 100.7, 299.3, style=".7 g") + text(WORDS),
    "spaced out": text(WORDS, style="3 Tc"),
    "slanted": f".8 .6 -.6 .8 200 -200 cm {text(WORDS)}",
    "upside down": f"-1 0 0 -1 600 400 cm {text(WORDS)}",
    "on a grid line": box(".6 g", "0 303 600 .5") + text(WORDS),
    "over a covered line": box(edges="100 303 190 .7") + box("1 g", "0 0 600 400") + text(WORDS),
    "with an invisible copy": text(WORDS) + text("Fees,", style="3 Tr"),
}


@pytest.mark.parametrize("way", ORDINARY)
def test_ordinary_text_is_read_whole_without_alarm(way, read):
    page = read(Pdf().page(ORDINARY[way]))
    assert (page.text, page.conceals_text, page.is_unread_scan) == (WORDS, False, False)


@pytest.mark.parametrize(
    ("kind", "entries", "expected"),
    [
        ("Highlight", f"/C[1 1 0]{QUAD}", "plain words"),
        ("Link", "", "plain words"),
        ("StrikeOut", QUAD, "~~plain words~~"),
    ],
)
def test_annotations_that_cover_nothing_raise_no_alarm(kind, entries, expected, read):
    pdf = Pdf()
    page = read(pdf.page(text("plain words"), pdf.annotation(kind, entries)))
    assert (page.text, page.conceals_text) == (expected, False)


def test_a_stamp_with_nothing_to_show_does_not_repeat_the_page(read):
    pdf = Pdf()
    content = pdf.place(pdf.form(NEIGHBOURS))
    pdf.page(content, pdf.annotation("Stamp"), entries=f"/Resources<</XObject<<{pdf.images}>>>>")
    assert read(pdf).text == "Before after"


def test_a_font_with_a_scale_of_its_own_is_not_microscopic(read, without_tesseract):
    pdf = Pdf()
    letter = pdf.add("", b"60 0 0 0 50 80 d1 0 0 50 12 re 0 0 12 80 re f")
    font = (
        f"/Type/Font/Subtype/Type3/FontBBox[0 0 50 80]/FontMatrix[1 0 0 1 0 0]/CharProcs<</L {letter}>>"
        "/Encoding<</Differences[76/L]>>/FirstChar 76/LastChar 76/Widths[60]"
    )
    page = read(pdf.page(text("LL", size=0.12), entries=f"/Resources<</Font<</F {pdf.add(font)}>>>>"))
    assert (page.text, page.conceals_text) == ("LL", False)


def test_a_draft_stamp_across_the_text_costs_neither(read):
    stamp = f"q .8 .6 -.6 .8 0 0 cm {text('DRAFT', 230, 140, size=60, style='/Faint gs')} Q"
    page = read(Pdf().page(text(WORDS) + stamp))
    assert (page.text, page.conceals_text) == (f"{WORDS}\n\nDRAFT", False)


@pytest.mark.parametrize("way", ["drawn", "never drawn", "without a form", "typed on"])
def test_what_was_filled_in_is_shown_and_read_beside_its_label(way, read, tmp_path):
    pdf = Pdf()
    if way == "typed on":
        value = pdf.annotation("FreeText", "/IT/FreeTextTypeWriter", drawn=text("Wombat Ltd"))
    else:
        value = pdf.field("Wombat Ltd", is_drawn=way != "never drawn")
    if way == "without a form":
        pdf.catalogue = ""
    page = read(pdf.page(NEIGHBOURS + text("Below", y=200), value))
    assert (page.text.split(), page.conceals_text) == (["Before", "Wombat", "Ltd", "after", "Below"], False)
    assert min(shades_in(tmp_path, 100, 300, 160, 308)) < 100


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("black-box", "Our floor price is"),
        ("no-spaces", "Either party may terminate this agreement on notice"),
        ("hebrew", "חוזה שכירות שנתי"),
        ("hyphenated", "The supplier gives a full indemnification\nfor any loss of data."),
        ("filled-form", "Customer: Wombat Holdings"),
    ],
)
def test_samples(name, expected, read):
    page = read(SAMPLES / f"{name}.pdf")
    assert (page.text, page.conceals_text) == (expected, name == "black-box")
    assert extras.warnings_of(str(SAMPLES / f"{name}.pdf")) == []


def test_paragraphs_and_compounds(read):
    rows = {300: "It is non-", 286: "refundable to Anglo-", 272: "Saxon buyers.", 244: "Next\\001 one.", 230: "End."}
    page = read(Pdf().page("".join(text(words, y=y) for y, words in rows.items())))
    assert page.text == "It is non-refundable\nto Anglo-Saxon\nbuyers.\n\nNext one.\nEnd."


@pytest.mark.parametrize(
    ("entries", "size", "corner"),
    [
        ("", [600, 400], (100 / 600, 90 / 400)),
        ("/Rotate 90", [400, 600], (297 / 400, 100 / 600)),
        ("/CropBox[50 200 350 400]", [300, 200], (50 / 300, 90 / 200)),
    ],
)
def test_sizes_and_lines_are_those_of_the_page_as_shown(entries, size, corner, read, tmp_path):
    path = Pdf().page(text("Here"), entries=entries).save(tmp_path / "a.pdf")
    assert drawing.lay_out(str(path), str(tmp_path)) == [size]
    (line,) = read(path).lines
    assert (line.left, line.top) == pytest.approx(corner, abs=0.015)


@pytest.mark.parametrize("edges", ["14400 14400", "3 14400", "14400 3", "1 1"])
def test_odd_pages_are_drawn_within_bounds(edges, read, tmp_path):
    read(Pdf().page(text("Here"), entries=f"/MediaBox[0 0 {edges}]"))
    width, height = Image.open(tmp_path / "1.jpg").size
    assert width <= 1600
    assert width * height <= 10_100_000


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder, document = tmp_path_factory.mktemp("exported"), docx.Document()
    document.add_heading("An office affair", 0)
    paragraph = document.add_paragraph("Plain, ")
    paragraph.add_run("if off the cuff ").italic = True
    paragraph.add_run("marked ").font.highlight_color = WD_COLOR_INDEX.YELLOW
    paragraph.add_run("non-binding offer").font.double_strike = True
    paragraph.add_run(" shadowed ").font.shadow = True
    paragraph.add_run("snake_case gyp").underline = True
    paragraph.add_run(" zqxjkw").font.color.rgb = RGBColor(255, 255, 255)
    spacing = OxmlElement("w:spacing", {qn("w:val"): "60"})
    document.add_paragraph().add_run("SPACED OUT TITLE")._r.get_or_add_rPr().append(spacing)
    for words in FOREIGN:
        paragraph = document.add_paragraph()
        paragraph.add_run(words).font.size = Pt(13)
        if unicodedata.bidirectional(words[0]) in ("R", "AL"):
            paragraph._p.get_or_add_pPr().append(OxmlElement("w:bidi"))
    document.save(folder / "styles.docx")
    sources = [folder / "styles.docx", SAMPLES / "strike-superscript.docx", SAMPLES / "numbered.docx"]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *sources], check=True)
    return folder


FOREIGN = (
    "המחיר (כולל מס) הוא 1,250 שקל עבור Acme Ltd בלבד.",
    "عقد الإيجار لا يتجاوز 12 شهرا",
    "The word שלום עולם means peace.",
    "Café, Zürich, Ελλάδα, договор, Việt Nam 😀",
)


@pytest.mark.slow
@needs_office
def test_word_files_keep_their_meaning(exported, read):
    assert read(exported / "strike-superscript.pdf").text == "The supplier is ~~not~~ liable. The fee is $500¹ a month."
    assert "2. Either side may end this agreement.\n3. Clause 2" in read(exported / "numbered.pdf").text
    assert [row for row in read(exported / "styles.pdf").text.splitlines() if row] == [
        "An office affair",
        "Plain, if off the cuff marked ~~non-binding offer~~ shadowed snake_case gyp",
        "SPACED OUT TITLE",
        *FOREIGN,
    ]


def scanned(layer="", *lines, bar=None, over=""):
    pdf = Pdf()
    return pdf.page(pdf.image(scan(*PRINT, *lines, bar=bar)) + layer + over)


def test_a_scan_without_tesseract_is_reported_and_a_blank_page_is_not(read, without_tesseract):
    assert [read(SAMPLES / "part-scan.pdf", number).is_unread_scan for number in (1, 2)] == [False, True]
    assert read(scanned(text("Exhibit 4", y=20)))[1::3] == ("Exhibit 4", True)
    assert not read(scanned(text("A slide's title", y=200))).is_unread_scan
    pdf = Pdf()
    for blank in (Pdf().page(""), Pdf().page(box()), pdf.page(pdf.image(scan()))):
        assert read(blank) == (1, "", [], False, False)


def test_the_text_layer_of_a_scan_is_read(read, without_tesseract):
    page = read(scanned(LAYER, over=box("/Multiply gs 1 1 0 rg", "30 294 60 20")))
    assert (page.text, page.conceals_text, page.is_unread_scan) == ("Before after", False, False)


@pytest.mark.parametrize(
    "cover", [{"bar": 0}, {"bar": 255}, {"over": box()}, {"over": box("1 g") + text("REDACTED")}], ids=range(4)
)
def test_the_text_layer_of_a_redacted_scan_is_not(cover, read, tmp_path, without_tesseract):
    page = read(scanned(LAYER + INVISIBLE_SECRET, ("zqxjkw 9753", 100, 300), **cover))
    assert_only_the_neighbours_are_read(page, tmp_path)
    assert page.conceals_text


@needs_tesseract
def test_a_text_layer_that_says_something_else_than_its_scan_is_not_believed(read, tmp_path):
    page = read(scanned(LAYER + INVISIBLE_SECRET, ("REDACTED", 100, 300)))
    assert_only_the_neighbours_are_read(page, tmp_path)
    assert (page.text, page.conceals_text) == ("Before REDACTED after", True)


@pytest.mark.slow
@needs_tesseract
def test_scans_are_read_with_their_places(read):
    assert read(SAMPLES / "part-scan.pdf", 2).text == "Signed lease: the penalty is quokka euros"
    page = read(scanned(text("zqxjkw", y=100, style=".93 g")))
    assert (page.text, page.is_unread_scan) == ("Before after", False)
    assert (page.lines[0].left, page.lines[0].top) == pytest.approx((40 / 600, 91 / 400), abs=0.01)


@pytest.mark.slow
@needs_tesseract
def test_text_beneath_its_own_scan_raises_no_alarm(read):
    pdf = Pdf()
    page = read(pdf.page(NEIGHBOURS + pdf.image(scan(*PRINT))))
    assert (page.text, page.conceals_text) == ("Before after", False)


@needs_tesseract
def test_a_scan_that_takes_too_long_is_reported(read, monkeypatch):
    monkeypatch.setattr(tesseract, "SECONDS_A_SCAN", 0.001)
    assert read(scanned()).is_unread_scan


@pytest.mark.slow
@needs_tesseract
def test_ten_full_scans_are_read_in_one_batch_whichever_way_up(tmp_path):
    sentence, pdf = "The tenant shall pay the rent on the first day of each month and keep the house in order", Pdf()
    paper = pdf.image(scan(*((sentence, 40, y) for y in range(20, 380, 16))))
    for turn in (90, 180, 270, *[0] * 7):
        pdf.page(paper, entries=f"/Rotate {turn}")
    found = pages.read(pdf.save(tmp_path / "a.pdf"), 1, 10, tmp_path)
    assert [sentence in page.text for page in found] == [True] * 10


def test_warnings_count_what_is_carried_and_quote_none_of_it(tmp_path):
    pdf = Pdf()
    pdf.hidden_layer()
    pdf.catalogue += f"/Names<</EmbeddedFiles<</Names[(a)<</Type/Filespec/F(a)/EF<</F {pdf.add('', b'zqx')}>>>>]>>>>"
    harmless = (pdf.annotation("Link", "/Contents(Our site)"), pdf.annotation("Highlight"), pdf.annotation("Popup"))
    comments = (pdf.annotation("Text", "/Contents(zqx)"), pdf.annotation("Highlight", "/Contents(zqx)"))
    pdf.page(NEIGHBOURS, *harmless, *comments, pdf.field("zqx", "/F 2"))
    assert dict(pages.warnings_of(pdf.save(tmp_path / "a.pdf"))) == {
        "comments": "It has 2 comments.",
        "attachments": "It has 1 attached file.",
        "hidden_layers": "It has 1 hidden layer.",
        "hidden_fields": "It has 1 hidden form field.",
    }


@pytest.mark.parametrize(("now", "kinds"), [(NEIGHBOURS, ["earlier_revisions"]), (NEIGHBOURS + SECRET + box(), [])])
def test_an_earlier_revision_counts_only_if_words_were_removed(now, kinds, tmp_path):
    writer = pypdf.PdfWriter(Pdf().page(NEIGHBOURS + SECRET).save(tmp_path / "a.pdf"), incremental=True)
    writer.pages[0]["/Contents"].set_data(now.encode())
    writer.write(tmp_path / "b.pdf")
    assert [warning.kind for warning in extras.warnings_of(str(tmp_path / "b.pdf"))] == kinds


def locked(path, password):
    writer = pypdf.PdfWriter(clone_from=SAMPLES / "no-spaces.pdf")
    writer.encrypt(password, "owner", algorithm="AES-128")
    writer.write(path)
    return path


def of_pages(count):
    pdf = Pdf()
    for number in range(count):
        pdf.page(text(f"Page {number + 1}"))
    return pdf


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_bytes(b"<html>"), "not a PDF"),
        (lambda path: path.write_bytes((SAMPLES / "hebrew.pdf").read_bytes()[:200]), "damaged"),
        (lambda path: locked(path, "open sesame"), "password"),
        (of_pages(0).save, "no pages"),
        (lambda path: of_pages(2001).save(path), "over 2,000 pages"),
    ],
)
def test_a_file_that_cannot_be_drawn_says_why(make, cause, tmp_path):
    make(tmp_path / "a.pdf")
    with pytest.raises(Unreadable, match=cause):
        pages.lay_out(tmp_path / "a.pdf", tmp_path)


def test_a_file_that_opens_without_its_password_is_read(read, tmp_path):
    assert "terminate" in read(path := locked(tmp_path / "a.pdf", "")).text
    assert extras.warnings_of(str(path)) == []


def test_a_broken_page_does_not_cost_the_others(tmp_path):
    pdf = of_pages(3)
    pdf.pages[1] = "999 0 R"
    path = str(pdf.save(tmp_path / "a.pdf"))
    assert len(drawing.lay_out(path, str(tmp_path))) == 3
    assert [page.text for page in reading.read(path, 1, 3, str(tmp_path))] == ["Page 1", "", "Page 3"]


@pytest.mark.slow
def test_each_step_draws_only_its_own_pages(tmp_path):
    path = of_pages(300).save(tmp_path / "a.pdf")
    assert pages.lay_out(path, tmp_path) == [[600, 400]] * 300
    pages.draw(path, 300, tmp_path)
    found = pages.read(path, 7, 8, tmp_path)
    assert [(page.number, page.lines[0].text) for page in found] == [(7, "Page 7"), (8, "Page 8")]
    assert sorted(picture.stem for picture in tmp_path.glob("*.jpg")) == ["1", "300", "7", "8"]
    with pytest.raises(Unreadable, match="no page 301"):
        pages.draw(path, 301, tmp_path)


def test_the_web_process_loads_no_parser():
    script = "import sys, entities.documents.engine.marks, entities.documents.engine.pages; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"pypdfium2", "pypdf", "django"} & set(loaded)
