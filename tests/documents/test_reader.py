import io
import zipfile

import pytest

from core.errors import Invalid
from entities.documents import reader
from entities.documents.formats import kind_of, safe_name
from entities.documents.reader import read
from entities.documents.reading import read_within_limits
from entities.search.cutting import cut_into_passages
from tests.documents.support import docx_of, pdf_of

PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
WESTERN = "Café Zoë: the “naïve” estimate is €1,200 – über budget.\nSeñor Muñoz agrees."


def test_text_reads_the_same_however_it_was_saved():
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for ending in ("\n", "\r\n", "\r"):
            reading = read("text", WESTERN.replace("\n", ending).encode(encoding))
            assert reading.text == WESTERN, encoding
            assert ("code page 1252" in reading.message) == (encoding == "cp1252")
    assert read("text", b"\x1b[32mOK\x1b[0m").text == "OK"


def test_other_code_pages_are_guessed_and_the_guess_is_named():
    for encoding, text in {
        "cp1251": "Договор вступает в силу с момента подписания и действует до конца года.",
        "cp932": "この契約は署名の日から効力を生じ、年末まで有効です。",
        "cp1250": "Umowa została podpisana w Łodzi, a płatność nastąpi później niż zwykle.",
    }.items():
        reading = read("text", text.encode(encoding))
        assert reading.text == text
        assert encoding.removeprefix("cp") in reading.message


def test_pdf_and_word_text():
    assert read("pdf", pdf_of("First page", "Second page")) == ("First page\n\nSecond page", "", 2)
    assert read("pdf", pdf_of("No printing", password="")).text == "No printing"
    assert read("docx", docx_of("Terms", ["Fee", "€5"], "Draft")).text == "Terms\n\nFee\t€5\n\nDraft"


def test_each_failure_names_its_cause(monkeypatch):
    monkeypatch.setattr(reader, "MOST_PAGES", 2)
    monkeypatch.setattr(reader, "MOST_UNPACKED", 2**20)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", b" " * 2**21)
    for kind, content, cause in [
        ("text", b"", "empty"),
        ("text", b" \n ", "no text"),
        ("text", PNG, "holds something else"),
        ("pdf", b"Just words", "is not one"),
        ("pdf", pdf_of("Cut short")[:200], "damaged"),
        ("pdf", pdf_of("Secret", password="sesame"), "encrypted"),
        ("pdf", pdf_of(""), "scan"),
        ("pdf", pdf_of("a", "b", "c"), "3 pages"),
        ("docx", docx_of("Cut short")[:900], "damaged"),
        ("docx", docx_of(""), "no text"),
        ("docx", packed.getvalue(), "unpacks to more than 1 MB"),
        ("docx", reader.OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("docx", reader.OLD_OFFICE + bytes(100), "older .doc"),
    ]:
        reading = read(kind, content)
        assert reading.text == "" and cause in reading.message, (cause, reading)


def test_very_long_text_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(reader, "MOST_CHARACTERS", 10)
    assert read("text", b"word " * 9)[:2] == ("word word ", "Only the first 10 characters are shown and searched.")


def test_the_reader_runs_apart_and_is_stopped_in_time(monkeypatch):
    assert read_within_limits("pdf", pdf_of("Apart")) == ("Apart", "", 1)
    assert read_within_limits("docx", docx_of("Zoë")).text == "Zoë"
    monkeypatch.setattr(reader, "MOST_SECONDS", 0.001)
    assert "took more than" in read_within_limits("pdf", pdf_of("Slow")).message


def test_content_decides_the_kind_and_the_kind_decides_the_ending():
    for name, content, expected in [
        ("report.txt", pdf_of("x"), "report.pdf"),
        ("letter", docx_of("x"), "letter.docx"),
        ("README.MD", b"# Hi", "README.md"),
        ("page.html", b"<script></script>", "page.html.txt"),
        ('..\\..\\a"b\r\n\u202efdp.bat', b"echo", "a bfdp.bat.txt"),
        ("...", b"x", "Document.txt"),
    ]:
        assert safe_name(name, kind_of(name, content)) == expected
    with pytest.raises(Invalid, match="not a text, Markdown, PDF or Word"):
        kind_of("photo.png", PNG)


def test_passages_lose_nothing_and_end_between_words():
    for text in ("", "x" * 2500, "One sentence here. " * 300, "語" * 1001):
        passages = list(cut_into_passages(text))
        assert "".join(passages) == text
        assert all(0 < len(passage) <= 1000 for passage in passages)
    assert all(passage.endswith(". ") for passage in cut_into_passages("One sentence here. " * 300))
