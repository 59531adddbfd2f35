"""Files that point at a picture and a text of the server's, by path and by address."""

import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import openpyxl
import pypdfium2
import pytest
from PIL import Image

from entities.documents.engine import ProgramMissing
from entities.documents.engine.office import confinement
from entities.documents.engine.office.files import to_pdf
from tests.documents import office_files as files
from tests.documents.office_files import field, markers, paragraph, run, text_of
from tests.support.servers import in_a_thread

RED = (255, 0, 0)
SIZE = 'svg:width="3cm" svg:height="3cm" text:anchor-type="as-char"'


@pytest.fixture
def outside(tmp_path):
    (folder := tmp_path / "server").mkdir()
    Image.new("RGB", (60, 60), RED).save(folder / "red.png")
    (folder / "words.txt").write_text("secretoutside")
    (folder / "cells.csv").write_text("secretoutside")
    (folder / "letter.odt").write_bytes(files.open_document("text", "<text:p>secretoutside</text:p>"))
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with in_a_thread(ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))) as server:
        bases = [folder.as_uri(), f"http://127.0.0.1:{server.server_port}"]
        yield SimpleNamespace(bases=bases, asked=asked, folder=folder, port=server.server_port)


def docx(bases):
    body, relations = paragraph(run("shownplain")), ""
    for at, base in enumerate(bases):
        for kind, name in (("image", "red.png"), ("hyperlink", "red.png"), ("oleObject", "letter.odt")):
            link = f'Id="{kind}{at}" Type="{files.RELATION}/{kind}" Target="{base}/{name}" TargetMode="External"'
            relations += f"<Relationship {link}/>"
        for kind in ("image", "hyperlink"):
            body += paragraph(
                '<w:r><w:drawing><wp:inline><wp:extent cx="900000" cy="900000"/><wp:docPr id="1" name="p"/><a:graphic>'
                f'<a:graphicData uri="{files.OPEN_XML}/drawingml/2006/picture"><pic:pic><pic:blipFill>'
                f'<a:blip r:link="{kind}{at}"/></pic:blipFill><pic:spPr/></pic:pic></a:graphicData></a:graphic>'
                "</wp:inline></w:drawing></w:r>"
            )
        shape = f'<v:shape style="width:50pt;height:50pt"><v:imagedata src="{base}/red.png"/></v:shape>'
        body += paragraph(f'<w:r><w:object>{shape}<o:OLEObject Type="Link" r:id="oleObject{at}"/></w:object></w:r>')
        body += paragraph(field(f'INCLUDETEXT "{base}/words.txt"', "x"), field(f'INCLUDEPICTURE "{base}/red.png"', "x"))
    return files.word_file(body, relations)


def odt(bases):
    body, drawings = "<text:p>shownplain</text:p>", {}
    for at, base in enumerate([*bases, "../../server"]):
        drawings[f"Pictures/{at}.svg"] = (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="60" height="60">'
            f'<image xlink:href="{base}/red.png" width="60" height="60"/></svg>'
        )
        for tag, address in (
            ("image", f"{base}/red.png"),
            ("object", f"{base}/letter.odt"),
            ("image", [*drawings][-1]),
        ):
            body += f'<text:p><draw:frame {SIZE}><draw:{tag} xlink:href="{address}"/></draw:frame></text:p>'
        source = f'<text:section-source xlink:href="{base}/words.txt" text:filter-name="Text"/>'
        body += f'<text:section text:name="s{at}">{source}<text:p/></text:section>'
    return files.open_document("text", body, **drawings)


def rtf(bases):
    codes = [
        code for base in bases for code in (f'INCLUDEPICTURE "{base}/red.png" \\\\d', f'INCLUDETEXT "{base}/words.txt"')
    ]
    fields = "".join(rf"{{\field{{\*\fldinst {code}}}{{\fldrslt }}}}\par " for code in codes)
    return rf"{{\rtf1 shownplain\par {fields}}}".encode()


def xlsx(bases):
    book = openpyxl.Workbook()
    book.active.append(["shownplain"])
    for base in bases:
        book.active.append([f'=_xlfn.WEBSERVICE("{base}/words.txt")'])
        book.active.append([f'=INDIRECT("\'{base}/cells.csv\'"&"#$cells.A1")'])
    return files.bytes_of(book)


def ods(bases):
    rows = "<table:table-row><table:table-cell><text:p>shownplain</text:p></table:table-cell></table:table-row>"
    for base in bases:
        for formula in (f"COM.MICROSOFT.WEBSERVICE(&quot;{base}/words.txt&quot;)", f"['{base}/cells.csv'#$cells.A1]"):
            rows += f'<table:table-row><table:table-cell table:formula="of:={formula}"/></table:table-row>'
        picture = f'<draw:frame {SIZE}><draw:image xlink:href="{base}/red.png"/></draw:frame>'
        rows += f"<table:table-row><table:table-cell>{picture}</table:table-cell></table:table-row>"
    return files.open_document("spreadsheet", f'<table:table table:name="a"><table:table-column/>{rows}</table:table>')


def pulled_in(pdf):
    pictures = (page.render(scale=0.5).to_pil().convert("RGB") for page in pdf)
    is_red = any(colour == RED for picture in pictures for _, colour in picture.getcolors(2**20))
    return is_red or "secretoutside" in text_of(pdf)


def assert_stays_inside(pdf, outside):
    assert (markers(text_of(pdf)), pulled_in(pdf), outside.asked) == ({"shownplain"}, False, [])


@pytest.fixture
def unconfined(monkeypatch, tmp_path):
    """Converts as on a system without Landlock, which would otherwise cover for a link that was missed."""
    monkeypatch.setattr(confinement, "is_offered", lambda: False)
    (scratch := tmp_path / "scratch").mkdir()
    return lambda content, kind: pypdfium2.PdfDocument(to_pdf(files.saved(tmp_path, content), kind, scratch))


@pytest.mark.slow
@pytest.mark.parametrize(("build", "kind"), [(docx, "docx"), (odt, "document"), (xlsx, "sheet"), (ods, "sheet")])
def test_no_link_is_followed(unconfined, outside, build, kind):
    assert_stays_inside(unconfined(build(outside.bases), kind), outside)


@pytest.mark.parametrize("build", [docx, odt, ods])
def test_libreoffice_is_handed_no_address(outside, build):
    handed = files.handed_to_libreoffice(build(outside.bases))
    assert "shownplain" in handed and not any(base in handed for base in outside.bases)


def test_old_formats_are_not_opened_unconfined(unconfined, outside):
    with pytest.raises(ProgramMissing, match="Landlock"):
        unconfined(rtf(outside.bases), "document")


@pytest.mark.slow
@files.needs_confinement
def test_no_link_in_rich_text_is_followed(tmp_path, outside):
    assert_stays_inside(files.pdf_from(tmp_path, rtf(outside.bases), "document"), outside)


@pytest.mark.slow
@files.needs_confinement
def test_no_link_in_an_old_word_file_is_followed(tmp_path, outside):
    away = outside.folder.rename(tmp_path / "away")  # or writing the file would already take them in
    content = files.by_plain_libreoffice(tmp_path, odt(outside.bases), "odt", "doc")
    away.rename(outside.folder)
    assert pulled_in(pypdfium2.PdfDocument(files.by_plain_libreoffice(tmp_path, content, "doc", "pdf")))
    outside.asked.clear()
    assert_stays_inside(files.pdf_from(tmp_path, content, "document"), outside)


@pytest.mark.slow
@pytest.mark.parametrize("build", [docx, odt, ods])
def test_libreoffice_alone_would_follow_these_links(tmp_path, outside, build):
    pdf = pypdfium2.PdfDocument(files.by_plain_libreoffice(tmp_path, build(outside.bases), build.__name__, "pdf"))
    assert pulled_in(pdf) and outside.asked


@files.needs_confinement
def test_a_confined_program_reaches_no_other_file_and_no_port(tmp_path, outside):
    (own := tmp_path / "own").mkdir()
    script = f"""
import encodings.idna, socket
from pathlib import Path
from entities.documents.engine.office.confinement import confine
confine([], [Path({str(own)!r})])
Path({str(own / "note")!r}).write_text("allowed")
words = Path({str(outside.folder / "words.txt")!r})
server = ("127.0.0.1", {outside.port})
for attempt in (words.read_text, lambda: words.open("a"), lambda: socket.create_connection(server)):
    try:
        attempt()
    except PermissionError:
        print("refused")
"""
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert finished.stdout.split() == ["refused"] * 3
