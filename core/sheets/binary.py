"""Excel's two binary formats."""

import io
from datetime import datetime
from functools import partial
from typing import Any

import xlrd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.sheets import model
from core.sheets.model import Book, Rows, Sheet, Value
from core.sheets.number_formats import BUILT_IN, formatter


def read_xls(data: bytes) -> Book:
    source = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    book = Book([], [each.name for each in source.sheets() if each.visibility])
    for each in source.sheets():
        if not each.visibility:
            book.sheets.append(sheet := Sheet(each.name, partial(_xls_rows, each)))
            sheet.hidden_rows = {row + 1 for row, details in each.rowinfo_map.items() if details.hidden}
            sheet.hidden_columns = {column for column, details in each.colinfo_map.items() if details.hidden}
            for top, bottom, left, right in each.merged_cells:
                sheet.merge(top + 1, left, bottom - top, right - left)
    return book


def read_values(data: bytes) -> Book:
    """Without formats, for XLSB and for an XLS that is too irregular for xlrd."""
    source, book = CalamineWorkbook.from_filelike(io.BytesIO(data)), Book([], [])
    for each in source.sheets_metadata:
        if each.visible != SheetVisibleEnum.Visible:
            book.hidden_sheets.append(each.name)
        elif each.typ == SheetTypeEnum.WorkSheet:
            book.sheets.append(Sheet(each.name, partial(_plain_rows, source, each.name)))
    return book


def _xls_rows(sheet: Any) -> Rows:
    for row in range(sheet.nrows):
        cells = {}
        for column, cell in enumerate(sheet.row(row)):
            if cell.value != "":
                link = sheet.hyperlink_map.get((row, column))
                address = link and link.type == "url" and "#".join(filter(None, (link.url_or_path, link.textmark)))
                cells[column] = model.linked(_xls_value(sheet.book, cell, row + 1, column), address)
        yield row + 1, cells


def _xls_value(book: Any, cell: Any, row: int, column: int) -> Value:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return model.error(row, column, xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).lower()
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return str(cell.value).replace("\x00", "")
    key = book.xf_list[cell.xf_index].format_key
    code = getattr(book.format_map.get(key), "format_str", None) or BUILT_IN.get(key, "")
    return formatter(code, bool(book.datemode))(cell.value)


def _plain_rows(source: CalamineWorkbook, name: str) -> Rows:
    sheet = source.get_sheet_by_name(name)
    for number, row in enumerate(sheet.iter_rows() if sheet.height else (), start=1):
        yield number, {column: _plain(cell) for column, cell in enumerate(row) if cell != ""}


def _plain(cell: object) -> Value:
    match cell:
        case bool():
            return str(cell).lower()
        case int() | float():
            return model.plain_number(cell)
        case datetime():
            return model.moment(cell)
    return str(cell)
