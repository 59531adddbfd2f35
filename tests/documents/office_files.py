"""Builds office files in which each concealed word starts with "secret", and each visible one with "shown"."""

import io
import json
import re
import shutil
import struct
import subprocess
import zipfile
from importlib import import_module
from pathlib import Path
from unittest import mock

import openpyxl
import pypdfium2
import pytest
from openpyxl.comments import Comment

from entities.documents.engine import child, convert
from entities.documents.engine.kinds_of_file import OLD_OFFICE
from entities.documents.engine.office import confinement
from entities.documents.engine.office.files import _save_visible
from entities.documents.engine.office.package import Package

needs_confinement = pytest.mark.skipif(not confinement.is_offered(), reason="Needs Linux with Landlock")
SAMPLES = Path(__file__).parent / "samples"
OPEN_XML = "http://schemas.openxmlformats.org"
RELATION = f"{OPEN_XML}/officeDocument/2006/relationships"
WORD = (
    f'xmlns:w="{OPEN_XML}/wordprocessingml/2006/main" xmlns:r="{RELATION}" xmlns:v="urn:schemas-microsoft-com:vml" '
    f'xmlns:wp="{OPEN_XML}/drawingml/2006/wordprocessingDrawing" xmlns:a="{OPEN_XML}/drawingml/2006/main" '
    f'xmlns:pic="{OPEN_XML}/drawingml/2006/picture" xmlns:o="urn:schemas-microsoft-com:office:office"'
)
OPEN_NAMES = {name: name for name in ("office", "text", "table", "style", "presentation")}
OPEN_NAMES |= {"draw": "drawing", "svg": "svg-compatible"}
OPEN = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for key, name in OPEN_NAMES.items())
OPEN += ' xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:dc="http://purl.org/dc/elements/1.1/"'
OPEN += ' xmlns:of="urn:oasis:names:tc:opendocument:xmlns:of:1.2" xmlns:ooow="http://openoffice.org/2004/writer"'
BY = 'w:id="1" w:author="secretauthor"'
HIDDEN = "<w:vanish/>"


def saved(folder, content, name="upload"):
    (folder / name).write_bytes(content)
    return folder / name


def in_this_process(function, *arguments, **limits):
    """Stands in for `child.run`, since a child spends most of its time on loading its parser."""
    module, _, name = function.rpartition(".")
    work = getattr(import_module(f"{child.__package__}.{module}"), name)
    return json.loads(json.dumps(work(*json.loads(json.dumps(arguments, default=str)))))


def without_a_child():
    return mock.patch.object(child, "run", in_this_process)


def pdf_from(folder, content, kind):
    convert.to_pdf(saved(folder, content), kind, folder / "made.pdf")
    return pypdfium2.PdfDocument((folder / "made.pdf").read_bytes())


def handed_to_libreoffice(content):
    _save_visible(Package(io.BytesIO(content)), visible := io.BytesIO())
    return b" ".join(unzipped(visible.getvalue()).values()).decode(errors="ignore")


def text_of(pdf):
    return "\n".join(page.get_textpage().get_text_range() for page in pdf)


def warnings_in(folder, content, kind):
    with without_a_child():
        return dict(convert.warnings_of(saved(folder, content), kind))


def markers(text):
    return set(re.findall(r"(?:shown|secret)[a-z]+", text))


def shown_in(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        found = markers(" ".join(archive.read(name).decode(errors="ignore") for name in archive.namelist()))
    return {word for word in found if word.startswith("shown")}


def zipped(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return packed.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def by_plain_libreoffice(folder, content, ending, wanted):
    """With none of the engine's guards."""
    source = saved(folder, content, f"plain.{ending}")
    command = [shutil.which("soffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", wanted, "--outdir", folder, source], check=True, capture_output=True)
    return source.with_suffix(f".{wanted.partition(':')[0]}").read_bytes()


def run(text, properties="", tag="t"):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:{tag} xml:space="preserve">{text}</w:{tag}></w:r>'


def paragraph(*runs, properties=""):
    return f"<w:p><w:pPr>{properties}</w:pPr>{''.join(runs)}</w:p>"


def field(code, result):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>' for step in ("begin", "separate", "end"))
    return begin + (code if code.startswith("<") else run(code, tag="instrText")) + separate + run(result) + end


def word_file(body, relations="", **parts):
    def listed(rows):
        return f'<Relationships xmlns="{OPEN_XML}/package/2006/relationships">{rows}</Relationships>'

    kind = "application/vnd.openxmlformats-officedocument.wordprocessingml"
    types = f'<Override PartName="/word/document.xml" ContentType="{kind}.document.main+xml"/>'
    types += '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    files = {"word/document.xml": f"<w:document {WORD}><w:body>{body}</w:body></w:document>"}
    for name, content in parts.items():
        root = {"header": "hdr", "footer": "ftr"}.get(name, name)
        files[f"word/{name}.xml"] = f"<w:{root} {WORD}>{content}</w:{root}>"
        relations += f'<Relationship Id="{name}" Type="{RELATION}/{name}" Target="{name}.xml"/>'
        types += f'<Override PartName="/word/{name}.xml" ContentType="{kind}.{name}+xml"/>'
    files["[Content_Types].xml"] = f'<Types xmlns="{OPEN_XML}/package/2006/content-types">{types}</Types>'
    files["_rels/.rels"] = listed(f'<Relationship Id="a" Type="{RELATION}/officeDocument" Target="word/document.xml"/>')
    return zipped({**files, "word/_rels/document.xml.rels": listed(relations)})


def concealing_word_file():
    def style(kind, name, content):
        return f'<w:style w:type="{kind}" w:styleId="{name}"><w:name w:val="{name}"/>{content}</w:style>'

    def row(text, properties=""):
        return f"<w:tr><w:trPr>{properties}</w:trPr><w:tc>{paragraph(run(text))}</w:tc></w:tr>"

    def cite(number, properties=""):
        return f'<w:r><w:rPr>{properties}</w:rPr><w:footnoteReference w:id="{number}"/></w:r>'

    def text_box(text, look=""):
        content = f"<v:textbox><w:txbxContent>{paragraph(run(text))}</w:txbxContent></v:textbox>"
        return f'<w:r><w:pict><v:rect style="width:200pt;height:40pt;{look}">{content}</v:rect></w:pict></w:r>'

    styles = style("character", "Aside", f"<w:rPr>{HIDDEN}</w:rPr>") + style("paragraph", "Normal", "")
    styles += style("paragraph", "Guidance", f"<w:rPr>{HIDDEN}</w:rPr>")
    styles += style("paragraph", "Hint", '<w:basedOn w:val="Guidance"/>')
    notes = "".join(
        f'<w:footnote w:id="{at}" w:type="{kind}">{paragraph()}</w:footnote>'
        for at, kind in enumerate(("separator", "continuationSeparator"), -1)
    )
    for at, text in enumerate(("secretdeletednote", "secrethiddennote", "shownnote"), 1):
        notes += f'<w:footnote w:id="{at}">{paragraph("<w:r><w:footnoteRef/></w:r>", run(text))}</w:footnote>'
    unused_arm = run('IF 1 = 2 "', tag="instrText") + field("REF a", "secretarm") + run('" "x"', tag="instrText")
    body = [
        paragraph(run("shownplain "), run("secretrun", HIDDEN), run("secretstyle", '<w:rStyle w:val="Aside"/>')),
        paragraph(run("secrethint"), run("shownagain", '<w:vanish w:val="0"/>'), properties='<w:pStyle w:val="Hint"/>'),
        paragraph(
            f"<w:del {BY}>{run('secretdeleted', tag='delText')}</w:del><w:ins {BY}>{run('showninserted')}</w:ins>"
        ),
        paragraph(f"<w:moveFrom {BY}>{run('secretmoved')}</w:moveFrom><w:moveTo {BY}>{run('shownmoved')}</w:moveTo>"),
        paragraph(run("shownfirst "), properties=f"<w:rPr><w:del {BY}/></w:rPr>"),
        paragraph(run("shownsecond"), '<w:r><w:commentReference w:id="0"/></w:r>'),
        '<w:tbl><w:tblGrid><w:gridCol w:w="4000"/></w:tblGrid>',
        row("shownrow") + row("secretrow", f"<w:del {BY}/>") + row("secretfolded", "<w:hidden/>") + "</w:tbl>",
        paragraph(run("showncited"), f"<w:del {BY}>{cite(1)}</w:del>", cite(2, HIDDEN), cite(3)),
        paragraph(field(unused_arm, "shownarm")),
        paragraph(text_box("shownbox")),
        paragraph(text_box("secretbox", "visibility:hidden")),
        '<w:sectPr><w:headerReference w:type="first" r:id="header"/>',
        '<w:footerReference w:type="default" r:id="footer"/></w:sectPr>',
    ]
    return word_file(
        "".join(body),
        styles=styles,
        footnotes=notes,
        comments=f'<w:comment w:id="0" w:author="secretauthor">{paragraph(run("secretcomment"))}</w:comment>',
        header=paragraph(run("secretunusedheader")),
        footer=paragraph(run("shownfooter "), run("secretfooter", HIDDEN), field("PAGE", "9")),
    )


def bytes_of(workbook):
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def concealing_workbook(active_tab=1, saved_result=b""):
    book = openpyxl.Workbook()
    hidden, sheet, buried = book.active, book.create_sheet("Deals"), book.create_sheet("secretname")
    hidden["A1"], hidden["A2"], buried["A1"] = "secretsheet", 4000, "secretburied"
    hidden.print_area = "A1:B2"
    sheet.append(["shownname", "secretcolumn that is long enough to run on", None, "secretnarrow", "shownlast"])
    for text in ("secretrow", "secretflat", "secretformat", "shownrow", "=Sheet!A2+321"):
        sheet.append([text])
    sheet["A4"].number_format = ";;;"
    sheet.column_dimensions["B"].hidden = sheet.row_dimensions[2].hidden = True
    sheet.column_dimensions["D"].width, sheet.row_dimensions[3].height = 0.1, 1.5
    sheet.column_dimensions["A"].width = sheet.column_dimensions["E"].width = 20
    sheet.auto_filter.ref = "A1:A5"
    sheet.auto_filter.add_filter_column(0, ["secretrow", "shownrow"])
    book.properties.creator = book.properties.title = "secretproperty"
    sheet["A1"].comment = Comment("secretcomment", "secretauthor")
    sheet.page_setup.cellComments = "atEnd"
    book.active = 1
    hidden.sheet_state, buried.sheet_state = "hidden", "veryHidden"
    parts = unzipped(bytes_of(book))
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'activeTab="1"', b'activeTab="%d"' % active_tab)
    parts["xl/worksheets/sheet2.xml"] = re.sub(rb"<v ?/>|<v></v>", saved_result, parts["xl/worksheets/sheet2.xml"])
    return zipped({name: part.replace(b"visibility:hidden", b"visibility:visible") for name, part in parts.items()})


def open_document(kind, body, styles="", **more):
    media_type = f"application/vnd.oasis.opendocument.{kind}"
    content = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:{kind}>{body}"
    entries = "".join(
        f'<m:file-entry m:full-path="{path}" m:media-type="{media}"/>'
        for path, media in {"/": media_type, "content.xml": "text/xml"}.items()
    )
    manifest = f'<m:manifest xmlns:m="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">{entries}</m:manifest>'
    whole = f"<office:document-content {OPEN}>{content}</office:{kind}></office:body></office:document-content>"
    return zipped({"mimetype": media_type, "content.xml": whole, "META-INF/manifest.xml": manifest, **more})


def concealing_open_text():
    def change(name, kind, content=""):
        info = "<office:change-info><dc:creator>secretauthor</dc:creator></office:change-info>"
        return f'<text:changed-region text:id="{name}"><text:{kind}>{info}{content}</text:{kind}></text:changed-region>'

    def between(name, text):
        return f'<text:change-start text:change-id="{name}"/>{text}<text:change-end text:change-id="{name}"/>'

    styles = "".join(
        f'<style:style style:name="{family}" style:family="{family}">'
        '<style:text-properties text:display="none"/></style:style>'
        for family in ("text", "paragraph")
    )
    changes = change("a", "deletion", "<text:p>secretdeleted</text:p>") + change("b", "insertion")
    body = f"""<text:tracked-changes>{changes}{change("c", "deletion")}</text:tracked-changes>
        <text:p>shownplain <text:span text:style-name="text">secretspan</text:span> shownafter</text:p>
        <text:p text:style-name="paragraph">secretparagraph</text:p>
        <text:p><text:change text:change-id="a"/>{between("b", "showninserted")} {between("c", "secretinplace")}
          <office:annotation><text:p>secretcomment</text:p></office:annotation> shownlast</text:p>
        <text:section text:name="s" text:display="none"><text:p>secretsection</text:p></text:section>
        <text:p>secretcondition<text:hidden-paragraph text:condition="ooow:1" text:is-hidden="true"/></text:p>
        <text:p><text:hidden-text text:condition="ooow:1" text:string-value="secretfield" text:is-hidden="true"/>
          shownend</text:p>"""
    return open_document("text", body, styles)


def compound_file(stream, content=b""):
    """A header, a sector that chains the others, the directory, and one stream of eight sectors."""
    end, free = -2, -1

    def entry(name, kind, child, start, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", label, len(label), kind, 1, free, free, child, start, size)

    header = OLD_OFFICE + b"\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 1, 1, 0, 4096, end, 0, end, 0, 0)
    chains = struct.pack("<10i", -3, end, *range(3, 10), end)
    directory = entry("Root Entry", 5, 1, end, 0) + entry(stream, 2, free, 2, 4096)
    return (
        header.ljust(512, b"\xff")
        + chains.ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + content.ljust(4096, b"\0")
    )
