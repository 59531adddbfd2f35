"""Writes a workbook of one sheet as it is sent, so that no copy of it is ever in memory or on disk."""

import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from core.sheets.model import letters
from core.zips import Outlet

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_ROWS = 1_048_576
SCHEMAS = "http://schemas.openxmlformats.org"
MAIN = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
RELATIONSHIPS = f"{SCHEMAS}/officeDocument/2006/relationships"
# What XML cannot hold, and what looks like the escape for that.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
# Places in the list of styles. Text is marked as such, so that it is no formula even after someone edits its cell.
TEXT, HEADER, DATE, FIRST_CURRENCY = 1, 2, 3, 4
FIRST_DAY = date(1900, 3, 1)


def workbook_parts(rows: Iterable[Sequence[Any]], currencies: Mapping[int, str]) -> Iterator[bytes]:
    """The first row is the header. `currencies` has the code for each column of amounts."""
    codes, outlet = sorted(set(currencies.values())), Outlet()
    styles = {column: FIRST_CURRENCY + codes.index(code) for column, code in currencies.items()}
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _fixed_parts(codes).items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{content}')
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for part in _sheet(rows, styles):
                sheet.write(part.encode())
                if written := outlet.drained():
                    yield written
    yield outlet.drained()


def _sheet(rows: Iterable[Sequence[Any]], styles: Mapping[int, int]) -> Iterator[str]:
    frozen = '<sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView>'
    yield f"<worksheet {MAIN}><sheetViews>{frozen}</sheetViews>"
    for number, row in enumerate(rows, start=1):
        if number == 1:
            widths = f'<col min="2" max="{max(len(row), 2)}" width="20" customWidth="1"/>'
            yield f'<cols><col min="1" max="1" width="40" customWidth="1"/>{widths}</cols><sheetData>'
        text_style = TEXT if number > 1 else HEADER
        cells = (
            f'<c r="{letters(column)}{number}" {_cell(value, styles.get(column, 0), text_style)}</c>'
            for column, value in enumerate(row)
            if value is not None and value != ""
        )
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData></worksheet>"


def _cell(value: Any, number_style: int, text_style: int) -> str:
    if isinstance(value, bool):
        return f't="b"><v>{int(value)}</v>'
    if isinstance(value, int | float):
        return f's="{number_style}"><v>{value}</v>'
    if isinstance(value, date) and value >= FIRST_DAY:
        return f's="{DATE}"><v>{(value - FIRST_DAY).days + 61}</v>'
    text = UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(str(value)))
    return f's="{text_style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'


def _fixed_parts(currencies: list[str]) -> dict[str, str]:
    kinds = {"workbook": "sheet.main", "worksheets/sheet1": "worksheet", "styles": "styles"}
    overrides = "".join(
        f'<Override PartName="/xl/{name}.xml" ContentType="{CONTENT_TYPE.removesuffix("sheet")}{kind}+xml"/>'
        for name, kind in kinds.items()
    )
    default = '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    sheets = "<bookViews><workbookView/></bookViews>"
    sheets += '<sheets><sheet name="Records" sheetId="1" r:id="worksheet"/></sheets>'
    return {
        "[Content_Types].xml": f'<Types xmlns="{SCHEMAS}/package/2006/content-types">{default}{overrides}</Types>',
        "_rels/.rels": _relationships(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": _relationships(worksheet="worksheets/sheet1.xml", styles="styles.xml"),
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{RELATIONSHIPS}">{sheets}</workbook>',
        "xl/styles.xml": _styles(["yyyy-mm-dd", *(f"[${code}] #,##0.00" for code in currencies)]),
    }


def _relationships(**targets: str) -> str:
    each = (
        f'<Relationship Id="{kind}" Type="{RELATIONSHIPS}/{kind}" Target="{path}"/>' for kind, path in targets.items()
    )
    return f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{"".join(each)}</Relationships>'


def _styles(codes: list[str]) -> str:
    numbered = list(enumerate(codes, start=164))  # those below are Excel's own
    formats = "".join(f'<numFmt numFmtId="{number}" formatCode={quoteattr(code)}/>' for number, code in numbered)
    fonts = "".join(f'<font>{weight}<sz val="11"/><name val="Calibri"/></font>' for weight in ("", "<b/>"))
    fills = "".join(f'<fill><patternFill patternType="{pattern}"/></fill>' for pattern in ("none", "gray125"))
    styles = [
        'numFmtId="0" fontId="0"',
        'numFmtId="0" fontId="0" quotePrefix="1"',
        'numFmtId="0" fontId="1" quotePrefix="1" applyFont="1"',
        *(f'numFmtId="{number}" fontId="0" applyNumberFormat="1"' for number, _ in numbered),
    ]
    cell_styles = "".join(f'<xf {style} fillId="0" borderId="0" xfId="0"/>' for style in styles)
    return (
        f"<styleSheet {MAIN}><numFmts>{formats}</numFmts><fonts>{fonts}</fonts><fills>{fills}</fills>"
        f'<borders><border/></borders><cellStyleXfs><xf {styles[0]} fillId="0" borderId="0"/></cellStyleXfs>'
        f'<cellXfs>{cell_styles}</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )
