"""Takes an office file of any format through the steps that end in a PDF."""

import io
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import pypdfium2

from entities.documents.engine import ProgramMissing, Unreadable, kinds_of_file
from entities.documents.engine.child import DAMAGED
from entities.documents.engine.kinds_of_file import OLD_OFFICE, Format
from entities.documents.engine.office import (
    cell_ranges,
    confinement,
    embedded,
    libreoffice,
    old_formats,
    open_document,
    out_of_frame,
    outside_links,
    sheet_layout,
    sheets,
    slides,
    word,
)
from entities.documents.engine.office.package import Package, encrypted

# The formats whose insides can be checked. LibreOffice first rewrites any other as one of these.
PACKAGES = (
    *(kinds_of_file.DOCX, kinds_of_file.PPTX, kinds_of_file.XLSX),
    *(kinds_of_file.ODT, kinds_of_file.ODP, kinds_of_file.ODS),
)
REWRITTEN_AS = {"document": kinds_of_file.ODT, "slides": kinds_of_file.ODP, "sheet": kinds_of_file.ODS}
NAMES = {"docx": "Word document", "document": "document", "slides": "presentation", "sheet": "spreadsheet"}
DEEPEST_INSERTION = 2
UNSAFE_HERE = (
    "Files in this older format are opened only on a server that runs Linux with Landlock, which this one lacks. "
    "Save it as .docx, .xlsx, .pptx or PDF."
)


def to_pdf(source: Path, kind: str, scratch: Path) -> Path:
    format = format_of(source, kind)
    if format not in PACKAGES:
        source, format = _rewritten(source, format, scratch), REWRITTEN_AS[format.kind]
    found = _save_visible(Package(source), visible := scratch / "visible")
    for what in ("slides", "sheets"):
        if found[f"hidden_{what}"] and not found[f"shown_{what}"]:
            raise Unreadable("The file has no pages to show.")
    made = libreoffice.convert(visible, format, kinds_of_file.PDF, scratch)
    # Only its pages, without the author, title and keywords that LibreOffice passes on.
    pages = pypdfium2.PdfDocument.new()
    pages.import_pages(pypdfium2.PdfDocument(made))
    pages.save(bare := scratch / "pages.pdf")
    return bare


def concealed_in(source: Path, kind: str) -> Counter[str]:
    if format_of(source, kind) not in PACKAGES:
        return Counter(unchecked=1)
    package = Package(source)
    inserted = map(package.inner, embedded.inserted_documents(package))
    return sum(map(_concealed_in_package, inserted), _concealed_in_package(package))


def _concealed_in_package(package: Package) -> Counter[str]:
    plotted = embedded.plotted_areas(package)
    count = sum(not _is_all_plotted(package, name, plotted.get(name)) for name in embedded.files_in(package))
    return _reduce(package) + out_of_frame.find_in(package) + Counter(embedded_files=count)


def _is_all_plotted(package: Package, name: str, areas: list[cell_ranges.Area] | None) -> bool:
    """Every chart comes with a workbook, which is worth a warning only if it holds more than the chart shows."""
    if not areas:
        return False
    try:
        workbook = package.inner(name)
    except (Unreadable, zipfile.BadZipFile):
        return False
    listed = list(cell_ranges.excel_sheets(workbook))
    if not listed or set(_reduce(workbook)) - {"shown_sheets"} or embedded.files_in(workbook):
        return False
    if workbook.roots("wsDr", "pivotCacheDefinition", "externalLink"):
        return False
    return not any(
        cell_ranges.has_cells_outside(sheet, [area for area in areas if area.sheet == entry.get("name")])
        for entry, sheet in listed
    )


def format_of(source: Path, kind: str) -> Format:
    with source.open("rb") as file:
        start = file.read(len(OLD_OFFICE))
        format = old_formats.format_of(source) if start == OLD_OFFICE else kinds_of_file.format_of(file)
    if format and format.kind in NAMES:
        return format
    if start.startswith(b"PK") and not zipfile.is_zipfile(source):
        raise Unreadable(DAMAGED)
    raise not_a(kind)


def not_a(kind: str) -> Unreadable:
    return Unreadable(f"The file is named as a {NAMES[kind]} but is not one.")


def _rewritten(source: Path, format: Format, scratch: Path) -> Path:
    # Their links cannot be cut beforehand, and LibreOffice fetches linked pictures whatever its settings.
    if not confinement.is_offered():
        raise encrypted() if old_formats.has_password(source) else ProgramMissing(UNSAFE_HERE)
    if format == kinds_of_file.XLSB:
        package = Package(source)
        outside_links.cut(package)
        package.save(copy := scratch / "old")
    else:
        shutil.copyfile(source, copy := scratch / "old")
    try:
        return libreoffice.convert(copy, format, REWRITTEN_AS[format.kind], scratch)
    except Unreadable as cause:
        # Asked only now: Excel also encrypts files that open without a password.
        raise (encrypted() if old_formats.has_password(source) else cause) from None


def _reduce(package: Package) -> Counter[str]:
    return word.reduce(package) + slides.reduce(package) + sheets.reduce(package) + open_document.reduce(package)


def _save_visible(package: Package, target: Path | io.BytesIO, depth: int = 0) -> Counter[str]:
    found = _reduce(package)
    embedded.keep_pictures(package)
    outside_links.cut(package)
    sheet_layout.fit(package)
    for name in embedded.inserted_documents(package) if depth < DEEPEST_INSERTION else ():
        _save_visible(package.inner(name), saved := io.BytesIO(), depth + 1)
        package.replaced[name] = saved.getvalue()
    package.save(target)
    return found
