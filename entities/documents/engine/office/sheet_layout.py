"""Sets up sheets that nobody set up for printing, so that their columns stand side by side and can be read."""

import math
from copy import deepcopy

from entities.documents.engine.office.elements import (
    Element,
    child_of,
    every,
    find,
    is_true,
    name_of,
    named_like,
    number,
    points,
    value,
)
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.sheets import filled_cells, number_formats, span_of

# In points, inside the usual margins of A4 or Letter.
UPRIGHT_WIDTH, SIDEWAYS_WIDTH = 490, 690
SMALLEST_SCALE = 0.4
POINTS_A_CHARACTER = 6
USUAL_COLUMN, WIDEST_COLUMN = 9, 45
ROWS_MEASURED = 2000
AFTER_PAGE_SETUP = ("headerFooter", "rowBreaks", "colBreaks", "drawing", "legacyDrawing", "tableParts", "extLst")
STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
PAGE_FORMAT = "{urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0}"
EXTENSION = "{urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0}"


def fit(package: Package) -> None:
    lengths = [sum(len(text.text or "") for text in every(each, "t")) for root in package.roots("sst") for each in root]
    dates = {
        style: len(code) + 5 * code.count("mmmm") for style, code in number_formats(package).items() if "y" in code
    }
    for sheet in package.roots("worksheet"):
        _fit_excel(sheet, lengths, dates)
    if "content.xml" in package.trees and "styles.xml" in package.trees:
        _fit_open_document(package.trees["content.xml"], package.trees["styles.xml"])


def _pages_across(width: float) -> str:
    return str(max(1, math.ceil(width * SMALLEST_SCALE / SIDEWAYS_WIDTH)))


def _fit_excel(sheet: Element, lengths: list[int], dates: dict[str, int]) -> None:
    data, setup = find(sheet, "sheetData"), find(sheet, "pageSetup")
    is_fitted = is_true(value(find(sheet, "sheetPr/pageSetUpPr"), "fitToPage"))
    if data is None or is_fitted or value(setup, "scale", "100") != "100" or find(sheet, "colBreaks") is not None:
        return
    needed = _needed_widths(data, lengths, dates)
    usual = number(value(find(sheet, "sheetFormatPr"), "defaultColWidth"), USUAL_COLUMN)
    widths = {
        column: 0 if is_true(each.get("hidden")) else number(each.get("width"), usual)
        for each in every(sheet, "col")
        for column in span_of(each)
    }
    # A reader cannot click on a cell to see the rest of it. A width that the author chose is kept.
    for column, width in needed.items():
        if column not in widths and width > usual >= 1:
            widths[column] = width
            columns = child_of(sheet, "cols", before=("sheetData",))
            attributes = {"min": str(column), "max": str(column), "width": str(width), "customWidth": "1"}
            columns.append(columns.makeelement(named_like(sheet, "col"), attributes))
            columns[:] = sorted(columns, key=lambda each: span_of(each).start)
    drawn = 0 if find(sheet, "drawing") is None else UPRIGHT_WIDTH + 1
    total = POINTS_A_CHARACTER * sum(widths.get(column, usual) for column in range(1, max(needed, default=0) + 1))
    properties = child_of(sheet, "sheetPr", before=tuple(name_of(each) for each in sheet))
    child_of(properties, "pageSetUpPr").set("fitToPage", "1")
    setup = child_of(sheet, "pageSetup", before=AFTER_PAGE_SETUP)
    setup.attrib.update({"fitToWidth": _pages_across(total), "fitToHeight": "0"})
    if max(total, drawn) > UPRIGHT_WIDTH:
        setup.attrib.update({"orientation": "landscape", "usePrinterDefaults": "0"})


def _needed_widths(data: Element, lengths: list[int], dates: dict[str, int]) -> dict[int, float]:
    needed: dict[int, float] = {}
    for row in data[:ROWS_MEASURED]:
        cells = {} if is_true(row.get("hidden")) else filled_cells(row)
        for column, cell in cells.items():
            saved = "".join(each.text or "" for each in every(cell, "v", "t"))
            if cell.get("t", "n") == "n":
                # Room for the separators and signs of its format. A date is saved as five digits.
                length = max(len(saved.partition(".")[0]) * 4 / 3 + 4, dates.get(cell.get("s"), 0))
            elif column + 1 not in cells:
                length = 0  # it runs on into the empty cell
            else:
                length = lengths[int(saved)] if cell.get("t") == "s" and int(saved) < len(lengths) else len(saved)
            needed[column] = max(needed.get(column, 0), min(round(length * 1.1 + 1), WIDEST_COLUMN))
    return needed


def _fit_open_document(content: Element, shared: Element) -> None:
    styles = {value(each, "name"): each for each in every(content, "style")}
    masters = {value(each, "name"): each for each in every(shared, "master-page")}
    layouts = {value(each, "name"): each for each in every(shared, "page-layout")}
    for at, table in enumerate(content.iterfind("{*}body/{*}spreadsheet/{*}table")):
        style = styles.get(value(table, "style-name"))
        master = masters.get(value(style, "master-page-name", "Default"))
        layout = layouts.get(value(master, "page-layout-name"))
        page = find(layout, "page-layout-properties")
        if style is None or page is None or _is_scaled(page):
            continue
        # Sheets share their page's set-up, so each gets a copy.
        name = f"Fitted{at}"
        style, master, layout = (_copy_as(each, name) for each in (style, master, layout))
        table.set(named_like(table, "style-name"), name)
        style.set(f"{STYLE}master-page-name", name)
        master.set(f"{STYLE}page-layout-name", name)
        _fit_page(find(layout, "page-layout-properties"), _used_width(table, styles))


def _is_scaled(page: Element) -> bool:
    return any("scale-to" in key and setting != "100%" for key, setting in page.items())


def _copy_as(original: Element, name: str) -> Element:
    original.addnext(copy := deepcopy(original))
    copy.set(f"{STYLE}name", name)
    copy.attrib.pop(f"{STYLE}display-name", None)
    return copy


def _fit_page(page: Element, width: float) -> None:
    page.attrib.pop(f"{STYLE}scale-to", None)
    for namespace in (STYLE, EXTENSION):
        page.attrib.update({f"{namespace}scale-to-X": _pages_across(width), f"{namespace}scale-to-Y": "0"})
    if width > UPRIGHT_WIDTH:
        short, long = sorted((value(page, "page-width", "21cm"), value(page, "page-height", "29.7cm")), key=points)
        page.attrib.update({f"{PAGE_FORMAT}page-width": long, f"{PAGE_FORMAT}page-height": short})
        page.set(f"{STYLE}print-orientation", "landscape")


def _used_width(table: Element, styles: dict[str, Element]) -> float:
    remaining = max((_last_filled(row) for row in every(table, "table-row")[:ROWS_MEASURED]), default=0)
    total = 0.0
    for column in every(table, "table-column"):
        count = min(remaining, _repeats(column))
        remaining -= count
        if value(column, "visibility", "visible") == "visible":
            properties = find(styles.get(value(column, "style-name")), "table-column-properties")
            total += count * points(value(properties, "column-width", "2.3cm"))
    return total


def _last_filled(row: Element) -> int:
    position = last = 0
    for cell in row:
        position += _repeats(cell)
        last = position if len(cell) else last
    return last


def _repeats(element: Element) -> int:
    return int(number(value(element, "number-columns-repeated"), 1))
