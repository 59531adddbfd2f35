import io
import re

import docx
import openpyxl
import pytest
from PIL import Image

from entities.documents.engine import ProgramMissing, Unreadable, convert, texts
from entities.documents.engine.kinds_of_file import identify
from tests.documents import office_files as files
from tests.documents.office_files import (
    SAMPLES,
    markers,
    paragraph,
    pdf_from,
    run,
    saved,
    shown_in,
    text_of,
    warnings_in,
)
from tests.documents.support import docx_of

DECK = (SAMPLES / "pitch.pptx").read_bytes()


def test_a_word_file_shows_only_what_would_print_with_changes_accepted(tmp_path):
    content = files.concealing_word_file()
    pdf = pdf_from(tmp_path, content, "docx")
    for text in (text_of(pdf), texts.read(saved(tmp_path, content), "docx").text):
        assert markers(text) == shown_in(content)
        assert "shownfirst shownsecond" in text
    assert "shownfooter 1" in text_of(pdf)
    colours = {colour for _, colour in pdf[0].render().to_pil().convert("RGB").getcolors(2**16)}
    assert all(max(colour) - min(colour) < 40 for colour in colours), "a change is marked"
    assert warnings_in(tmp_path, content, "docx") == {
        "comments": "It has 1 comment.",
        "tracked_changes": "It has tracked changes.",
        "hidden_text": "It has hidden text.",
    }


@pytest.mark.slow
def test_an_open_document_shows_only_what_would_print_with_changes_accepted(tmp_path):
    content = files.concealing_open_text()
    assert markers(text_of(pdf_from(tmp_path, content, "document"))) == shown_in(content)
    assert set(warnings_in(tmp_path, content, "document")) == {"comments", "tracked_changes", "hidden_text"}


@pytest.mark.slow
def test_a_deck_shows_no_notes_hidden_slides_or_hidden_shapes(tmp_path):
    parts = files.unzipped(DECK)
    cover = parts["ppt/slides/slide1.xml"].replace(b"Prepared by", b"secretshape")
    parts["ppt/slides/slide1.xml"] = cover.replace(b'name="TextBox 4"', b'name="TextBox 4" hidden="1"')
    pdf = pdf_from(tmp_path, files.zipped(parts), "slides")
    assert len(pdf) == 6 and "From three depots" in text_of(pdf) and "$68m" in text_of(pdf)
    assert not re.search("wallaby|quokka|secret", text_of(pdf))
    assert warnings_in(tmp_path, files.zipped(parts), "slides") == {
        "hidden_text": "It has hidden text.",
        "hidden_slides": "It has 1 hidden slide.",
        "speaker_notes": "It has speaker notes on 2 slides.",
    }


def test_libreoffice_is_handed_no_notes_hidden_slides_or_hidden_text():
    assert not re.search("wallaby|quokka", files.handed_to_libreoffice(DECK))
    content = files.concealing_open_text()
    assert markers(files.handed_to_libreoffice(content)) == shown_in(content)


@pytest.mark.slow
def test_a_workbook_shows_no_hidden_cells_but_works_with_them(tmp_path):
    content = files.concealing_workbook(active_tab=0, saved_result=b"<v>0</v>")
    text = text_of(pdf := pdf_from(tmp_path, content, "sheet"))
    assert "secret" not in str(pdf.get_metadata_dict())
    assert markers(text) == shown_in(content) and "4321" in text and "4000" not in text


def test_the_owner_is_told_what_a_workbook_hides(tmp_path):
    content = files.concealing_workbook(active_tab=0, saved_result=b"<v>0</v>")
    assert warnings_in(tmp_path, content, "sheet") == {
        "comments": "It has 1 comment.",
        "hidden_text": "It has hidden text.",
        "hidden_sheets": "It has 2 hidden sheets.",
        "hidden_rows": "It has hidden rows or columns on 1 sheet.",
    }


@pytest.mark.slow
def test_a_hidden_first_sheet_stays_hidden_in_a_file_that_names_no_active_one(tmp_path):
    def table(word, style=""):
        row = f"<table:table-row><table:table-cell><text:p>{word}</text:p></table:table-cell></table:table-row>"
        return (
            f'<table:table table:name="{word[:3]}" table:style-name="{style}"><table:table-column/>{row}</table:table>'
        )

    style = '<style:style style:name="off" style:family="table"><style:table-properties table:display="false"/>'
    content = files.open_document(
        "spreadsheet", table("secretsheet", "off") + table("shownsheet"), f"{style}</style:style>"
    )
    assert markers(text_of(pdf_from(tmp_path, content, "sheet"))) == {"shownsheet"}


def with_embedded_files():
    Image.new("RGB", (9, 9), "lime").save(picture := io.BytesIO(), "PNG")
    book = openpyxl.Workbook()
    book.active["A1"] = "secretcell"
    inserted = files.word_file(paragraph(run("showninserted "), run("secretrun", files.HIDDEN)))
    parts = {"package": ("a.xlsx", files.bytes_of(book)), "image": ("a.png", picture.getvalue())}
    parts["aFChunk"] = ("a.docx", inserted)
    relations = "".join(
        f'<Relationship Id="{kind}" Type="{files.RELATION}/{kind}" Target="{name}"/>'
        for kind, (name, _) in parts.items()
    )
    shape = '<v:shape id="s" o:ole="" style="width:200pt;height:90pt"><v:imagedata r:id="image"/></v:shape>'
    sheet = '<o:OLEObject Type="Embed" ProgID="Excel.Sheet.12" ShapeID="s" DrawAspect="Content" r:id="package"/>'
    body = paragraph(f"<w:r><w:object>{shape}{sheet}</w:object></w:r>") + '<w:altChunk r:id="aFChunk"/>' + paragraph()
    letter = files.unzipped(files.word_file(body, relations))
    return files.zipped(letter | {f"word/{name}": content for name, content in parts.values()})


@pytest.mark.slow
def test_an_embedded_workbook_shows_its_saved_picture_and_not_its_cells(tmp_path):
    pdf = pdf_from(tmp_path, with_embedded_files(), "docx")
    assert markers(text_of(pdf)) == {"showninserted"}
    assert (0, 255, 0) in {colour for _, colour in pdf[0].render().to_pil().convert("RGB").getcolors(2**16)}
    assert set(warnings_in(tmp_path, with_embedded_files(), "docx")) == {"hidden_text", "embedded_files"}


def wide_workbook():
    book = openpyxl.Workbook()
    book.active.append([f"Quarter number {number}" for number in range(12)])
    book.active.append([1_250_000_000 + number for number in range(12)])
    for cell in book.active[2]:
        cell.number_format = "#,##0.00"
    return files.bytes_of(book)


@pytest.mark.slow
def test_a_wide_sheet_fits_across_one_page_with_no_cell_cut_short(tmp_path):
    (page,) = pdf = pdf_from(tmp_path, wide_workbook(), "sheet")
    assert page.get_width() > page.get_height()
    assert text_of(pdf).count("Quarter number") == 12 and "1,250,000,011.00" in text_of(pdf)


@pytest.mark.slow
@files.needs_confinement
@pytest.mark.parametrize("ending", ["ods", "xls"])
def test_other_wide_sheets_fit_too(tmp_path, ending):
    (page,) = pdf_from(tmp_path, files.by_plain_libreoffice(tmp_path, wide_workbook(), "xlsx", ending), "sheet")
    assert page.get_width() > page.get_height()


@pytest.mark.slow
@files.needs_confinement
@pytest.mark.parametrize("ending", ["doc", "rtf", "odt", "xls", "ods", "ppt", "odp"])
def test_other_formats_conceal_the_same(tmp_path, ending):
    comment = '<w:r><w:commentReference w:id="0"/></w:r>'
    deletion = f"<w:del {files.BY}>{run('secretdeleted', tag='delText')}</w:del>"
    letter = files.word_file(
        paragraph(run("shownplain "), run("secretrun", files.HIDDEN), deletion, comment, run(" shownlast")),
        comments=f'<w:comment w:id="0">{paragraph(run("secretcomment"))}</w:comment>',
    )
    original, written_as, kind, warned = {
        **dict.fromkeys(["doc", "rtf", "odt"], (letter, "docx", "document", {"comments", "tracked_changes"})),
        **dict.fromkeys(
            ["xls", "ods"], (files.concealing_workbook(), "xlsx", "sheet", {"hidden_sheets", "hidden_rows"})
        ),
        **dict.fromkeys(["ppt", "odp"], (DECK, "pptx", "slides", {"hidden_slides", "speaker_notes"})),
    }[ending]
    content = files.by_plain_libreoffice(tmp_path, original, written_as, ending)
    assert identify("no ending", io.BytesIO(content))[0] == kind
    text = text_of(pdf_from(tmp_path, content, kind))
    assert markers(text) == shown_in(original) and not re.search("wallaby|quokka", text)
    assert kind != "slides" or ("What we ask of the board" in text and "$68m" in text)
    found = set(warnings_in(tmp_path, content, kind))
    assert found >= warned if ending.startswith("o") else found == {"unchecked"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("strict.docx", "Strict terms"),
        ("hidden-text.docx", "The price is 12,500."),
        ("tracked-comments.docx", "Header kiwi The fee is 12,500 tuatara Footer pukeko"),
    ],
)
def test_pages_of_the_samples(tmp_path, name, expected):
    assert text_of(pdf_from(tmp_path, (SAMPLES / name).read_bytes(), "docx")).split() == expected.split()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("strict.docx", "Strict terms"),
        ("hidden-text.docx", "The price is 12,500."),
        ("strike-superscript.docx", "The supplier is ~~not~~ liable. The fee is $500¹ a month."),
        (
            "numbered.docx",
            "1. Fees are due monthly.\n\n2. Either side may end this agreement.\n\n3. Clause 2 survives.",
        ),
    ],
)
@files.without_a_child()
def test_word_text_needs_no_libreoffice(monkeypatch, name, expected):
    monkeypatch.setenv("PATH", "")
    assert texts.read(SAMPLES / name, "docx").text == expected


@files.without_a_child()
def test_word_numbers_count_by_level_and_start_again(tmp_path):
    def item(list_id, depth):
        return paragraph(
            run("x"), properties=f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>'
        )

    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{form}"/><w:lvlText w:val="{label}"/></w:lvl>'
        for depth, (form, label) in enumerate([("decimal", "%1."), ("lowerLetter", "%1(%2)"), ("upperRoman", "%3)")])
    )
    scheme, again = '<w:abstractNumId w:val="0"/>', '<w:startOverride w:val="7"/>'
    numbering = f'<w:abstractNum w:abstractNumId="0">{levels}</w:abstractNum><w:num w:numId="1">{scheme}</w:num>'
    numbering += f'<w:num w:numId="2">{scheme}<w:lvlOverride w:ilvl="0">{again}</w:lvlOverride></w:num>'
    body = "".join(item(1, depth) for depth in (0, 1, 1, 2, 2, 0, 1)) + item(2, 0) + item(2, 0) + item(0, 0)
    text = texts.read(saved(tmp_path, files.word_file(body, numbering=numbering)), "docx").text
    assert text.replace("x", "").split() == ["1.", "1(a)", "1(b)", "I)", "II)", "2.", "2(a)", "7.", "8."]


def test_ordinary_files_raise_no_alarm(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Plain"
    book.active.column_dimensions["F"].hidden = True
    letter = docx.Document(io.BytesIO(docx_of("Terms", ["Fee", "€5"], "Draft")))
    letter.add_paragraph().add_run(" ").font.hidden = True
    letter.save(content := io.BytesIO())
    parts = files.unzipped(DECK)
    emptied = {name: re.sub(rb"<a:t>[^<]*wallaby[^<]*", b"<a:t>", part) for name, part in parts.items()}
    deck = files.zipped({name: part.replace(b' show="0"', b"") for name, part in emptied.items()})
    plain = files.open_document("text", "<text:tracked-changes/><text:p>Plain</text:p>")
    ordinary = {"sheet": files.bytes_of(book), "docx": content.getvalue(), "slides": deck, "document": plain}
    for kind, content in {**ordinary, "archive": deck, "text": b"x", "video": b"x"}.items():
        assert warnings_in(tmp_path, content, kind) == {}, kind


@pytest.mark.slow
def test_each_failure_names_its_cause(tmp_path, monkeypatch):
    encrypted = {"META-INF/manifest.xml": "<m:manifest xmlns:m='m'><m:encryption-data/></m:manifest>"}
    all_hidden = {name: part.replace(b"<p:sld ", b'<p:sld show="0" ') for name, part in files.unzipped(DECK).items()}
    all_hidden["ppt/slides/slide4.xml"] = files.unzipped(DECK)["ppt/slides/slide4.xml"]
    for kind, content, cause in [
        ("slides", b"", "empty"),
        ("slides", DECK[:9000], "damaged"),
        ("slides", files.zipped(all_hidden), "no pages to show"),
        ("sheet", b"Just words", "named as a spreadsheet but is not one"),
        ("docx", files.word_file("<w:p>"), "damaged"),
        ("docx", files.word_file(" " * 101 * 2**20), "unpacks to more than 100 MB"),
        ("docx", files.compound_file("EncryptedPackage"), "password"),
        ("document", files.open_document("text", "", **encrypted), "password"),
    ]:
        with pytest.raises(Unreadable, match=cause):
            pdf_from(tmp_path, content, kind)
    monkeypatch.setattr(convert, "MOST_SECONDS", 0)
    with pytest.raises(Unreadable, match="took more than"):
        pdf_from(tmp_path, DECK, "slides")
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(convert.libreoffice, "ON_A_MAC", "")
    with pytest.raises(ProgramMissing, match="Install libreoffice"):
        pdf_from(tmp_path, DECK, "slides")
    assert "speaker_notes" in warnings_in(tmp_path, DECK, "slides")


@pytest.mark.slow
@files.needs_confinement
def test_failures_of_libreoffice_itself_name_their_cause(tmp_path, monkeypatch):
    for kind, content, cause in [
        ("document", files.compound_file("WordDocument", b"\xec\xa5\xc1" + bytes(8) + b"\x01"), "password"),
        ("sheet", files.compound_file("Workbook", b"\x09\x08\x10\0\0\x06\x05" + bytes(13) + b"\x2f\0\x06"), "password"),
        ("document", files.compound_file("WordDocument", bytes(12) + b"secretinsides"), "damaged"),
    ]:
        with pytest.raises(Unreadable, match=cause):
            pdf_from(tmp_path, content, kind)
    monkeypatch.setattr(convert, "MOST_MEMORY", 150 * 2**20)
    with pytest.raises(Unreadable, match="memory"):
        pdf_from(tmp_path, DECK, "slides")
