"""Leaves of an Excel file what its sheets show. Hidden cells keep their values, which formulas and charts need."""

from collections import Counter

from entities.documents.engine.office.elements import (
    Element,
    child_of,
    every,
    find,
    has_words,
    is_true,
    number,
    remove,
    value,
)
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.slides import remove_hidden_shapes

MOST_COLUMNS = 16_384
SHOWS_NOTHING = (";;;", ";;")


def reduce(package: Package) -> Counter[str]:
    found: Counter[str] = Counter()
    for root in package.roots("comments"):
        found["comments"] += len(comments := every(root, "comment"))
        remove(*comments)
    # A comment that is left open is also a drawn shape.
    remove(*(each.getparent() for root in package.roots("xml") for each in root.iterfind(".//*[@ObjectType='Note']")))
    found["tracked_changes"] += sum(len(root) for root in package.roots("revisions"))
    found["hidden_text"] += sum(remove_hidden_shapes(root) for root in package.roots("wsDr"))
    blanking = {style for style, code in number_formats(package).items() if code in SHOWS_NOTHING}
    for name, workbook in package.parts("workbook").items():
        related, sheets = package.related(name), every(workbook, "sheet")
        hidden = [str(at) for at, sheet in enumerate(sheets) if sheet.get("state", "visible") != "visible"]
        found["hidden_sheets"] += len(hidden)
        _keep_out_of_view(workbook, hidden, len(sheets))
        for at, sheet in enumerate(sheets):
            if (root := related.get(value(sheet, "id"))) is None:
                continue
            if is_true(value(find(workbook, "calcPr"), "fullCalcOnLoad")):
                _forget_placeholders(root)
            if str(at) in hidden:
                remove(*every(root, "sheetViews"))
            else:
                found["shown_sheets"] += 1
                found["hidden_rows"] += _hide_for_good(root)
                found["hidden_text"] += bool(blanking) and _has_cells_in(root, blanking)
    _keep_saved_results(package)
    return found


def _keep_out_of_view(workbook: Element, hidden: list[str], count: int) -> None:
    """LibreOffice shows a hidden sheet that is the active tab."""
    areas = [each for each in every(workbook, "definedName") if "Print_" in each.get("name", "")]
    remove(*(each for each in areas if each.get("localSheetId") in hidden))
    remove(*every(workbook, "bookViews", "customWorkbookViews"))
    first_shown = next((str(at) for at in range(count) if str(at) not in hidden), "0")
    views = child_of(workbook, "bookViews", before=("sheets",))
    child_of(views, "workbookView").set("activeTab", first_shown)


def _keep_saved_results(package: Package) -> None:
    """Worked out again, a filter or a pivot table might show other rows than the author saw."""
    remove(*(each for root in package.roots("worksheet", "table") for each in every(root, "autoFilter")))
    for root in package.roots("Relationships"):
        remove(*(each for each in root if each.get("Type", "").endswith("/pivotTable")))


def _forget_placeholders(sheet: Element) -> None:
    """Programs that cannot calculate save 0 for each formula, which LibreOffice would believe."""
    saved = (find(formula.getparent(), "v") for formula in every(sheet, "f"))
    remove(*(each for each in saved if each is not None and each.text == "0"))


def number_formats(package: Package) -> dict[str, str]:
    """By cell style, where it is not one of Excel's own."""
    formats: dict[str, str] = {}
    for root in package.roots("styleSheet"):
        codes = {each.get("numFmtId"): each.get("formatCode", "") for each in root.findall("{*}numFmts/{*}numFmt")}
        listed = root.findall("{*}cellXfs/{*}xf")
        formats |= {str(at): codes.get(style.get("numFmtId"), "") for at, style in enumerate(listed)}
    return formats


def _has_cells_in(sheet: Element, styles: set[str]) -> bool:
    return any(cell.get("s") in styles and has_words(cell, "v", "t") for cell in sheet.iter("{*}c"))


def column_number(letters: str) -> int:
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter.upper()) - ord("A") + 1
    return column


def column_of(cell: Element, previous: int) -> int:
    return column_number(cell.get("r", "").rstrip("0123456789")) or previous + 1


def filled_cells(row: Element) -> dict[int, Element]:
    cells, column = {}, 0
    for cell in row.iterchildren("{*}c"):
        column = column_of(cell, column)
        if len(cell) and has_words(cell, "v", "t", "f"):
            cells[column] = cell
    return cells


def span_of(columns: Element) -> range:
    return range(int(number(columns.get("min"), 1)), min(int(number(columns.get("max"))), MOST_COLUMNS) + 1)


def _hide_for_good(sheet: Element) -> bool:
    """Whether any hidden row or column holds something. One that is squeezed to a hairline counts as hidden."""
    hidden_columns: set[int] = set()
    for columns in every(sheet, "col"):
        if is_true(columns.get("hidden")) or number(columns.get("width"), 9) < 0.3:
            columns.set("hidden", "1")
            hidden_columns.update(span_of(columns))
    conceals = False
    data = find(sheet, "sheetData")
    for row in () if data is None else data:
        if is_hidden := is_true(row.get("hidden")) or number(row.get("ht"), 15) < 2:
            row.set("hidden", "1")
        if not conceals and (is_hidden or hidden_columns):
            conceals = any(is_hidden or column in hidden_columns for column in filled_cells(row))
    return conceals
