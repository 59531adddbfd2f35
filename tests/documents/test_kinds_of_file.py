import io
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from entities.documents.engine.kinds_of_file import BY_ENDING, OLD_OFFICE, identify
from tests.documents.office_files import SAMPLES, compound_file, open_document, zipped
from tests.documents.support import docx_of, pdf_of

NOISE = bytes(range(256))


def sample(name):
    return (SAMPLES / name).read_bytes()


CASES = [
    ("report.txt", pdf_of("x"), "pdf", "application/pdf"),
    ("empty.PDF", b"", "pdf", "application/pdf"),
    ("words.pdf", b"Just words", "pdf", None),
    ("letter", docx_of("x"), "docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    ("cut.docx", docx_of("x")[:900], "docx", None),
    ("strict.zip", sample("strict.docx"), "docx", None),
    ("stored.zip", sample("zip-of-docx-stored.zip"), "archive", "application/zip"),
    ("pitch.docx", sample("pitch.pptx"), "slides", None),
    ("model", sample("hidden.xlsx"), "sheet", None),
    ("letter", open_document("text", ""), "document", "application/vnd.oasis.opendocument.text"),
    ("book.epub", zipped({"mimetype": "application/epub+zip"}), "other", None),
    ("old.docx", compound_file("WordDocument"), "document", "application/msword"),
    ("locked.xlsx", compound_file("EncryptedPackage"), "sheet", None),
    ("note.msg", compound_file("__properties"), "other", None),
    ("letter.doc", rb"{\rtf1 x}", "document", "application/rtf"),
    ("report.xls", b"<table><tr><td>1", "html", "text/plain"),
    ("report.xls", b"a\tb\n1\t2", "text", "text/plain"),
    ("report.xls", b"<?xml version='1.0'?><Workbook/>", "other", None),
    ("deals.csv", "a,b".encode("utf-16"), "text", "text/plain"),
    ("README.MD", b"# Hi", "markdown", "text/markdown"),
    ("saved", b"<!DOCTYPE html><p>x", "html", "text/plain"),
    ("saved", sample("mail.eml"), "mail", None),
    ("memo", b"To: Sales\nFrom: Legal\n\nHello", "text", None),
    ("memo", b"GIF89a is a format of pictures.", "text", None),
    ("run.js", b"alert(1)", "text", "text/plain"),
    ("logo.svg", b"<svg onload='alert(1)'/>", "other", "application/octet-stream"),
    ("call", b"ID3\x03" + NOISE, "audio", "audio/mpeg"),
    ("call.m4a", b"\0\0\0\x18ftypmp42" + NOISE, "audio", "audio/mp4"),
    ("tour", b"\0\0\0\x18ftypisom" + NOISE, "video", "video/mp4"),
    ("photo.jpg", b"\0\0\0\x18ftypheic" + NOISE, "other", "image/heic"),
    ("program.exe", b"MZ" + NOISE, "other", "application/octet-stream"),
    ("", b"", "other", "application/octet-stream"),
]


@pytest.mark.parametrize(("name", "content", "kind", "content_type"), CASES, ids=[case[0] for case in CASES])
def test_content_decides_and_then_the_name(name, content, kind, content_type):
    found = identify(name, io.BytesIO(content))
    assert found == (kind, content_type or found[1])


def test_no_content_type_is_one_that_a_browser_runs():
    for _, content_type in BY_ENDING.values():
        assert not content_type.endswith(("html", "xml", "script")) and len(content_type) <= 100


@given(st.text(), st.sampled_from([b"", b"PK\x03\x04", OLD_OFFICE, docx_of("x")[:-30]]), st.binary())
def test_nothing_is_refused(name, start, rest):
    assert identify(name, io.BytesIO(start + rest))[0]


def test_an_archive_with_a_long_list_of_entries_is_not_read_whole():
    content = io.BytesIO(zipped({f"{number:01000}": "" for number in range(5000)}))
    tracemalloc.start()
    found = identify("many", content)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found == ("archive", "application/zip") and most < 2**20
