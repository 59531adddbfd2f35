"""XLSX, a row at a time."""

import posixpath
import re
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from core.sheets import model
from core.sheets.model import Book, Rows, Sheet, Value
from core.sheets.number_formats import BUILT_IN, formatter

TRUE = ("1", "true")
CHUNK = 2**20
DATA_START, DATA_END = re.compile(rb"<(?:\w+:)?sheetData>"), re.compile(rb"</(?:\w+:)?sheetData>")
ESCAPE = re.compile(r"_x(?!0000)(00[0-9A-Fa-f]{2})_")
# By row: the first and last column, and the address.
Links = dict[int, list[tuple[int, int, str]]]


def main_part(archive: ZipFile) -> str:
    parts = (path for kind, path in _related(archive, "").values() if kind == "officeDocument")
    return next(parts, "xl/workbook.xml")


def read(archive: ZipFile) -> Book:
    return _Workbook(archive).book


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive, path = archive, main_part(archive)
        root, related = _parsed(archive, path), _related(archive, path)
        parts = dict(related.values())
        self.strings = list(_strings(archive, parts.get("sharedStrings", "xl/sharedStrings.xml")))
        self.has_placeholders = any(each.get("fullCalcOnLoad") in TRUE for each in root.iterfind("{*}calcPr"))
        from_1904 = any(each.get("date1904") in TRUE for each in root.iterfind("{*}workbookPr"))
        self.formats: dict[str | None, Callable[[float], Value]] = {}
        self.quoted_styles: set[str] = set()
        self._read_styles(_parsed(archive, parts.get("styles", "xl/styles.xml")), from_1904)
        self.book = Book([], [])
        for each in root.iterfind("{*}sheets/{*}sheet"):
            kind, part = related[_reference(each)]
            if each.get("state", "visible") != "visible":
                self.book.hidden_sheets.append(each.get("name", ""))
            elif kind == "worksheet":
                self.book.sheets.append(sheet := Sheet(each.get("name", "")))
                sheet.rows = partial(self._rows, sheet, part)

    def _read_styles(self, root: Element, from_1904: bool) -> None:
        own = root.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILT_IN | {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in own}
        for position, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            self.formats[str(position)] = formatter(codes.get(int(style.get("numFmtId", 0)), ""), from_1904)
            if style.get("quotePrefix") in TRUE:
                self.quoted_styles.add(str(position))

    def _rows(self, sheet: Sheet, path: str) -> Rows:
        frame = _without_rows(self.archive, path)
        links = _read_frame(frame, sheet, _related(self.archive, path))
        space = frame.tag.removesuffix("worksheet")
        tags, number = (f"{space}v", f"{space}f"), 0
        for row in _each(self.archive, path, "row"):
            number, column, cells = int(row.get("r") or number + 1), -1, {}
            if row.get("hidden") in TRUE or row.get("ht") == "0":
                sheet.hidden_rows.add(number)
            for cell in row:
                place = cell.get("r")
                column = _column(place.rstrip("0123456789")) if place else column + 1
                if len(cell) and (value := self._value(cell, number, column, *tags)) != "":
                    cells[column] = value
            for first, last, address in links.get(number, ()):
                cells |= {at: model.linked(value, address) for at, value in cells.items() if first <= at <= last}
            yield number, cells

    def _value(self, cell: Element, row: int, column: int, value_tag: str, formula_tag: str) -> Value:
        kind, text, formula = cell.get("t", "n"), cell.findtext(value_tag), cell.findtext(formula_tag)
        # Programs that cannot calculate save nothing for a formula, or save 0 and ask for it to be worked out.
        is_placeholder = kind == "n" and (not text or (text == "0" and self.has_placeholders))
        if formula is not None and (is_placeholder or (kind == "str" and text is None)):
            return model.uncomputed(row, column)
        value: Value
        if kind == "inlineStr":
            value = "".join(_text(each) for each in cell if each.tag.endswith("is"))
        elif not text:
            return ""
        elif kind == "s":
            value = self.strings[int(text)]
        elif kind == "n":
            value = self._number(text, cell.get("s", "0"))
        elif kind == "e":
            return model.error(row, column, text)
        elif kind == "d":
            value = model.moment(datetime.fromisoformat(text.removesuffix("Z"))) if "-" in text else text
        else:
            value = str(text in TRUE).lower() if kind == "b" else _unescaped(text)
        if formula and (link := model.HYPERLINK.match(formula)):
            return model.linked(value, link[1])
        if formula and model.sums_own_column(formula, column):
            return model.with_details(value, is_sum=True)
        if self.quoted_styles and cell.get("s") in self.quoted_styles and str(value).startswith("'"):
            return model.with_details(value)
        return value

    def _number(self, text: str, style: str) -> Value:
        try:
            return self.formats.get(style, model.plain_number)(float(text))
        except (ValueError, ArithmeticError):
            return text


def _read_frame(frame: Element, sheet: Sheet, related: dict[str, tuple[str, str]]) -> Links:
    """Notes on the sheet what is hidden and merged, and returns its links."""
    for each in frame.iterfind("{*}cols/{*}col"):
        if each.get("hidden") in TRUE or each.get("width") == "0":
            sheet.hidden_columns.update(range(int(each.get("min", 1)) - 1, min(int(each.get("max", 1)), 2**14)))
    sheet.merges.clear()
    for top, left, bottom, right in filter(None, map(_range, frame.iterfind("{*}mergeCells/{*}mergeCell"))):
        sheet.merge(top, left, bottom - top + 1, right - left + 1)
    links: Links = {}
    for each in frame.iterfind("{*}hyperlinks/{*}hyperlink"):
        if (area := _range(each)) and (target := related.get(_reference(each))):
            address = "#".join(filter(None, (target[1], each.get("location"))))
            for row in range(area[0], area[2] + 1):
                links.setdefault(row, []).append((area[1], area[3], address))
    return links


def _without_rows(archive: ZipFile, path: str) -> Element:
    """Merges and links stand after the rows, which this skips without parsing them."""
    with _open(archive, path) as part:
        data = part.read(CHUNK)
        if not (start := DATA_START.search(data)):
            return fromstring(data + part.read())
        head = data[: start.end()]
        while not (end := DATA_END.search(data)) and (more := part.read(CHUNK)):
            data = data[-100:] + more
        return fromstring(head + (data[end.start() :] if end else b"") + part.read())


def _each(archive: ZipFile, path: str, name: str) -> Iterator[Element]:
    ending = f"}}{name}"
    with _open(archive, path) as part:
        for _, element in iterparse(part):
            if element.tag.endswith(ending) or element.tag == name:
                yield element
                element.clear()


def _strings(archive: ZipFile, path: str) -> Iterator[str]:
    if _spelling(archive, path):
        yield from map(_text, _each(archive, path, "si"))


def _text(holder: Element) -> str:
    """Without the phonetic guides of Japanese text, which are a third kind of child."""
    if len(holder) == 1 and not len(holder[0]):
        return _unescaped(holder[0].text or "")
    return _unescaped("".join(each.text or "" for path in ("{*}t", "{*}r/{*}t") for each in holder.iterfind(path)))


def _unescaped(text: str) -> str:
    return ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _related(archive: ZipFile, path: str) -> dict[str, tuple[str, str]]:
    """By id, the kind of each part that `path` refers to, and its path or address."""
    folder, name = posixpath.split(path)
    related = {}
    for each in _parsed(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        target, kind = each.get("Target", ""), each.get("Type", "").rpartition("/")[2]
        inside = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
        related[each.get("Id", "")] = kind, target if kind == "hyperlink" else inside
    return related


def _reference(element: Element) -> str:
    return next((value for name, value in element.items() if name.endswith("}id")), "")


def _range(element: Element) -> tuple[int, int, int, int] | None:
    corners = [(int(row), _column(column)) for column, row in re.findall(r"([A-Z]+)\$?(\d+)", element.get("ref", ""))]
    return (*corners[0], *corners[-1]) if corners else None


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _parsed(archive: ZipFile, path: str) -> Element:
    return fromstring(_open(archive, path).read()) if _spelling(archive, path) else Element("absent")


def _open(archive: ZipFile, path: str) -> Any:
    return archive.open(_spelling(archive, path))


def _spelling(archive: ZipFile, path: str) -> str:
    """Some programs name a part in another case than they refer to it by, or with backslashes."""
    return next((name for name in archive.namelist() if name.replace("\\", "/").lower() == path.lower()), "")
