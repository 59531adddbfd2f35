"""Tells whether a sheet holds cells outside the ranges that are shown of it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from entities.documents.engine.office.elements import Element, every, find, number, value
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.sheets import column_number, filled_cells

EVERY = range(1, 2**31)
SHEET = r"'(?:[^']|'')*+'|[^\s'!.,:()]*+"
CELL = r"\$?([A-Z]{0,3})\$?(\d*)"
EXCEL_RANGE = re.compile(rf"('(?:[^']|'')*+'|[^\s'!,()]++)!(?=[$\w]){CELL}(?::{CELL})?")
OPEN_RANGE = re.compile(rf"({SHEET})\.{CELL}(?::\$?(?:{SHEET})\.{CELL})?")


class Area(NamedTuple):
    sheet: str
    rows: range
    columns: range


def areas_in(formula: str, pattern: re.Pattern[str] = EXCEL_RANGE) -> list[Area]:
    return [
        Area(
            sheet.removeprefix("'").removesuffix("'").replace("''", "'"),
            range(int(top), int(bottom or top) + 1) if top else EVERY,
            range(column_number(left), column_number(right or left) + 1) if left else EVERY,
        )
        for sheet, left, top, right, bottom in pattern.findall(formula)
    ]


def excel_sheets(package: Package) -> Iterator[tuple[Element, Element]]:
    """Each sheet's entry in its workbook, and its content."""
    for name, workbook in package.parts("workbook").items():
        related = package.related(name)
        yield from ((each, related[key]) for each in every(workbook, "sheet") if (key := value(each, "id")) in related)


def has_cells_outside(sheet: Element, areas: list[Area]) -> bool:
    data, at = find(sheet, "sheetData"), 0
    for row in () if data is None else data:
        at = int(number(row.get("r"), at + 1))
        shown = [area.columns for area in areas if at in area.rows]
        if any(all(column not in columns for columns in shown) for column in filled_cells(row)):
            return True
    return False
