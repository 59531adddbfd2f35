from functools import partial

import pytest

from entities.documents.engine import Unreadable, child, pages, texts
from entities.documents.engine.office import package
from entities.documents.engine.pdf import opening
from entities.documents.formats import kind_of, safe_name
from entities.search.cutting import cut_into_passages
from tests.documents.office_files import compound_file, saved, without_a_child, word_file
from tests.documents.support import docx_of, pdf_of

PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
WESTERN = "Café Zoë: the “naïve” estimate is €1,200 – über budget.\nSeñor Muñoz agrees."


@pytest.fixture
def read(tmp_path):
    """In this process, which is quicker."""
    return lambda kind, content: texts.read_here(saved(tmp_path, content), kind)


def test_text_reads_the_same_however_it_was_saved(read):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for ending in ("\n", "\r\n", "\r"):
            reading = read("text", WESTERN.replace("\n", ending).encode(encoding))
            assert reading.text == WESTERN, encoding
            assert ("code page 1252" in reading.message) == (encoding == "cp1252")
    assert read("text", b"\x1b[32mOK\x1b[0m").text == "OK"


def test_other_code_pages_are_guessed_and_the_guess_is_named(read):
    for encoding, text in {
        "cp1251": "Договор вступает в силу с момента подписания и действует до конца года.",
        "cp932": "この契約は署名の日から効力を生じ、年末まで有効です。",
        "cp1250": "Umowa została podpisana w Łodzi, a płatność nastąpi później niż zwykle.",
    }.items():
        reading = read("text", text.encode(encoding))
        assert reading.text == text
        assert encoding.removeprefix("cp") in reading.message


@without_a_child()
def test_pdf_and_word_text(tmp_path):
    def page_texts(content):
        pdf = saved(tmp_path, content)
        return [page.text for page in pages.read(pdf, 1, len(pages.lay_out(pdf, tmp_path)), tmp_path)]

    assert page_texts(pdf_of("First page", "Second page")) == ["First page", "Second page"]
    assert page_texts(pdf_of("No printing", password="")) == ["No printing"]
    letter = saved(tmp_path, docx_of("Zoë's terms", ["Fee", "€5"], "Draft"))
    assert texts.read(letter, "docx") == ("Zoë's terms\n\nFee\t€5\n\nDraft", "", None)


def test_each_failure_names_its_cause(read, tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "MOST_PAGES", 2)
    monkeypatch.setattr(package, "MOST_UNPACKED", 2**20)
    for kind, content, cause in [
        ("text", b"", "empty"),
        ("text", b" \n ", "no text"),
        ("text", PNG, "holds something else"),
        ("pdf", b"Just words", "is not a PDF"),
        ("pdf", pdf_of("Cut short")[:200], "damaged"),
        ("pdf", pdf_of("Secret", password="sesame"), "password"),
        ("pdf", pdf_of("a", "b", "c"), "over 2 pages"),
        ("docx", b"Just words", "is not one"),
        ("docx", docx_of("Cut short")[:900], "damaged"),
        ("docx", word_file("<w:p/>"), "no text"),
        ("docx", word_file(" " * 2**21), "unpacks to more than 1 MB"),
        ("docx", compound_file("EncryptedPackage"), "encrypted"),
        ("docx", compound_file("WordDocument"), "older .doc"),
    ]:
        with pytest.raises(Unreadable, match=cause):
            opening.open_pdf(saved(tmp_path, content)) if kind == "pdf" else read(kind, content)


def test_very_long_text_is_cut_and_says_so(read, monkeypatch):
    monkeypatch.setattr(texts, "MOST_CHARACTERS", 10)
    cut = "Only the first 10 characters are shown and searched."
    assert read("text", b"word " * 9)[:2] == ("word word ", cut)
    # Only its start is read, and that ends in the middle of a letter.
    assert read("text", "語".encode() * 99 + PNG)[:2] == ("語" * 10, cut)


def test_the_reader_runs_apart_and_is_stopped_in_time(tmp_path, monkeypatch):
    monkeypatch.setattr(child, "run", partial(child.run, seconds=0))
    with pytest.raises(Unreadable, match="took more than"):
        texts.read(saved(tmp_path, b"Slow"), "text")


def test_content_decides_the_kind_and_a_file_keeps_its_own_name():
    for name, content, kind, expected in [
        ("report.txt", pdf_of("x"), "pdf", "report.txt"),
        ("letter", docx_of("x"), "docx", "letter"),
        ("README.MD", b"# Hi", "markdown", "README.MD"),
        ("page.html", b"<script></script>", "html", "page.html"),
        ('..\\..\\a"b\r\n\u202efdp.bat', b"echo", "text", "a bfdp.bat"),
        ("...", b"x", "text", "Document"),
        ("photo.png", PNG, "image", "photo.png"),
    ]:
        assert (kind_of(name, content), safe_name(name)) == (kind, expected)


def test_passages_lose_nothing_and_end_between_words():
    for text in ("", "x" * 2500, "One sentence here. " * 300, "語" * 1001):
        passages = list(cut_into_passages(text))
        assert "".join(passages) == text
        assert all(0 < len(passage) <= 1000 for passage in passages)
    assert all(passage.endswith(". ") for passage in cut_into_passages("One sentence here. " * 300))
