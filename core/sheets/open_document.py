"""ODS and its flat form, whose cells hold both a value and the text that shows it."""

import json
import re
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from core.sheets import model
from core.sheets.model import Book, Rows, Sheet, Value
from core.sheets.number_formats import WIDE

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
CALC_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
ADDRESS = "{http://www.w3.org/1999/xlink}href"


def read(content: IO[bytes]) -> Book:
    book, sheet, hiding_styles = Book([], []), Sheet(""), set()
    # As JSON, which takes a fraction of the memory.
    rows: list[tuple[range, str]] = []
    row, column = 1, 0
    for _, element in iterparse(content):
        if element.tag == f"{TABLE}table-row":
            numbers = range(row, row := row + _count(element, "number-rows-repeated"))
            if cells := _cells(element, sheet, numbers.start):
                rows.append((numbers, json.dumps(list(cells.items()))))
                sheet.hidden_rows.update(numbers if _is_hidden(element) else ())
            element.clear()
        elif element.tag == f"{TABLE}table-column":
            columns = range(column, column := column + _count(element, "number-columns-repeated"))
            sheet.hidden_columns.update(columns[: model.LAST_COLUMN] if _is_hidden(element) else ())
        elif element.tag == f"{STYLE}style" and any(each.get(f"{TABLE}display") == "false" for each in element):
            hiding_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table":
            sheet.name, sheet.rows = element.get(f"{TABLE}name", ""), partial(_unpacked, rows)
            if element.get(f"{TABLE}style-name") in hiding_styles:
                book.hidden_sheets.append(sheet.name)
            else:
                book.sheets.append(sheet)
            sheet, rows, row, column = Sheet(""), [], 1, 0
    return book


def _unpacked(rows: list[tuple[range, str]]) -> Rows:
    return ((number, dict(json.loads(cells))) for numbers, cells in rows for number in numbers)


def _cells(row: Element, sheet: Sheet, number: int) -> dict[int, Value]:
    cells: dict[int, Value] = {}
    column = 0
    for cell in row:
        columns = range(column, column := column + _count(cell, "number-columns-repeated"))
        if cell.tag == f"{TABLE}table-cell" and (value := _value(cell, number, columns.start)) != "":
            cells |= dict.fromkeys(columns[: model.LAST_COLUMN], value)
            height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            sheet.merge(number, columns.start, height, width)
    return cells


def _value(cell: Element, row: int, column: int) -> Value:
    kind, formula = cell.get(f"{OFFICE}value-type"), cell.get(f"{TABLE}formula", "")
    paragraphs = cell.findall(f"{TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    value: Value = cell.get(f"{OFFICE}string-value") or text
    if cell.get(CALC_KIND) == "error":
        return model.error(row, column, text)
    if formula and not kind and not paragraphs:
        return model.uncomputed(row, column)
    if kind in ("float", "percentage", "currency"):
        value = _number(text.strip(), model.plain_number(float(cell.get(f"{OFFICE}value", 0))))
    elif kind == "date":
        value = model.moment(datetime.fromisoformat(cell.get(f"{OFFICE}date-value", "")))
    elif kind == "boolean":
        value = cell.get(f"{OFFICE}boolean-value", "")
    if formula and model.sums_own_column(formula, column):
        return model.with_details(value, is_sum=True)
    if link := model.HYPERLINK.match(formula):
        return model.linked(value, link[1])
    anchors = (anchor for paragraph in paragraphs for anchor in paragraph.iter(f"{TEXT}a"))
    return model.linked(value, next((anchor.get(ADDRESS) for anchor in anchors), None))


def _number(text: str, held: float) -> Value:
    """The text is in the author's language, so its digits alone say how far it was rounded."""
    if text in ("", str(held)):
        return held
    digits, percent = re.sub(r"\D", "", text).lstrip("0"), 2 * text.count("%")
    for places in range(percent, percent + 7):
        rounded = WIDE.quantize(Decimal(str(held)), Decimal(1).scaleb(-places))
        if digits and re.sub(r"\D", "", f"{rounded:f}").lstrip("0") == digits:
            return model.shown_number(text, model.plain_number(float(rounded)), held)
    return model.shown_number(text, held, held)


def _text(element: Element) -> str:
    if element.tag == f"{TEXT}s":
        return " " * int(element.get(f"{TEXT}c", 1))
    own = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)


def _count(element: Element, name: str) -> int:
    return int(element.get(TABLE + name, 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility", "visible") != "visible"
