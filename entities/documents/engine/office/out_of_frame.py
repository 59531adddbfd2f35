"""Finds what lies outside a print area, a slide's edges or a picture's crop. Pages leave it out by themselves."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from entities.documents.engine.office import cell_ranges
from entities.documents.engine.office.cell_ranges import EVERY, Area
from entities.documents.engine.office.elements import Element, every, find, has_words, name_of, number, points, value
from entities.documents.engine.office.open_document import Styles, spans
from entities.documents.engine.office.package import Package

UNITS_A_POINT = 12_700
# In points. A box that reaches no further into a slide shows only its margin.
MARGIN = 4
# A crop that only trims an edge hides nothing: as a share of the picture, and in points.
TRIM, TRIM_POINTS = 0.01, 3
TEMPLATES = ("sldLayout", "sldMaster", "notesMaster", "handoutMaster", "theme", "themeOverride")


class _Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    def turned(self, degrees: float) -> "_Box":
        cos, sin = abs(math.cos(math.radians(degrees))), abs(math.sin(math.radians(degrees)))
        width, height = self.width * cos + self.height * sin, self.width * sin + self.height * cos
        return _Box(self.left + (self.width - width) / 2, self.top + (self.height - height) / 2, width, height)

    def is_beside(self, width: float, height: float) -> bool:
        far = self.left > width - MARGIN or self.top > height - MARGIN
        return far or any(start < 0 and start + size < MARGIN for start, size in (self[::2], self[1::2]))


def find_in(package: Package) -> Counter[str]:
    """Asked once the hidden parts are removed, which have warnings of their own."""
    found = Counter(
        outside_print_area=sum(_excel_sheets_cut_short(package)),
        beside_slides=sum(_crowded_slides(package)),
        cropped_pictures=sum(_count_crops(root) for root in package.trees.values() if name_of(root) not in TEMPLATES),
    )
    if (content := package.trees.get("content.xml")) is not None:
        shared = package.trees.get("styles.xml")
        styles = Styles(shared, content)
        tables = content.iterfind("{*}body/{*}spreadsheet/{*}table")
        shown = (table for table in tables if styles.setting(table, "table", "table", "display") != "false")
        found["outside_print_area"] += sum(map(_is_open_sheet_cut_short, shown))
        found["beside_slides"] += 0 if shared is None else sum(_crowded_open_slides(content, shared))
        found["cropped_pictures"] += sum(_is_open_crop(frame, styles) for frame in every(content, "frame"))
    return found


def _excel_sheets_cut_short(package: Package) -> Iterator[bool]:
    names = [each for root in package.roots("workbook") for each in every(root, "definedName")]
    for entry, sheet in cell_ranges.excel_sheets(package):
        position = str(entry.getparent().index(entry))
        own = {each.get("name"): each.text or "" for each in names if each.get("localSheetId") == position}
        areas, titles = (cell_ranges.areas_in(own.get(f"_xlnm.Print_{name}", "")) for name in ("Area", "Titles"))
        # Titles are repeated above or beside each area, wherever they stand.
        areas += [
            area._replace(rows=title.rows) if title.columns == EVERY else area._replace(columns=title.columns)
            for area in areas
            for title in titles
        ]
        yield bool(areas) and cell_ranges.has_cells_outside(sheet, areas)


def _is_open_sheet_cut_short(table: Element) -> bool:
    areas: list[Area] = []
    if value(table, "print") != "false":
        areas = cell_ranges.areas_in(value(table, "print-ranges"), cell_ranges.OPEN_RANGE)
        if not areas:
            return False
    last = 0
    for row in every(table, "table-row"):
        first, last = last + 1, last + int(number(value(row, "number-rows-repeated"), 1))
        is_title = name_of(row.getparent()) == "table-header-rows"
        shown = [area.columns for area in areas if is_title or (first in area.rows and last in area.rows)]
        filled = (span for span, cell in spans(list(row)) if has_words(cell, "p"))
        if any(not any(span.start + 1 in each and span.stop in each for each in shown) for span in filled):
            return True
    return False


def _crowded_slides(package: Package) -> Iterator[bool]:
    for size in (each for root in package.roots("presentation") for each in every(root, "sldSz")):
        width, height = _pair(size, "cx", "cy")
        for slide in package.roots("sld"):
            shapes = [shape for shape in every(slide, "sp") if has_words(shape, "t")]
            boxes = map(_box_on_slide, shapes + every(slide, "pic", "graphicFrame"))
            yield any(box and box.is_beside(width, height) for box in boxes)


def _pair(element: Element | None, *names: str) -> list[float]:
    return [number(value(element, name)) / UNITS_A_POINT for name in names]


def _box_in(place: Element, corner: str = "off", size: str = "ext") -> _Box:
    return _Box(*_pair(find(place, corner), "x", "y"), *_pair(find(place, size), "cx", "cy"))


def _box_on_slide(shape: Element) -> _Box | None:
    """None for one that stands where its layout puts it."""
    if (place := find(shape, "xfrm" if name_of(shape) == "graphicFrame" else "spPr/xfrm")) is None:
        return None
    box = _box_in(place).turned(number(place.get("rot")) / 60_000)
    for group in shape.iterancestors("{*}grpSp"):
        place = find(group, "grpSpPr/xfrm")
        outer, inner = _box_in(place), _box_in(place, "chOff", "chExt")
        if inner.width and inner.height:
            across, down = outer.width / inner.width, outer.height / inner.height
            left, top = outer.left + (box.left - inner.left) * across, outer.top + (box.top - inner.top) * down
            box = _Box(left, top, box.width * across, box.height * down)
    return box


def _crowded_open_slides(content: Element, shared: Element) -> Iterator[bool]:
    masters = {value(each, "name"): value(each, "page-layout-name") for each in every(shared, "master-page")}
    layouts = {value(each, "name"): find(each, "page-layout-properties") for each in every(shared, "page-layout")}
    for page in content.iterfind("{*}body/{*}presentation/{*}page"):
        layout = layouts.get(masters.get(value(page, "master-page-name"), ""))
        width, height = points(value(layout, "page-width")), points(value(layout, "page-height"))
        shapes = (each for each in page.iter() if value(each, "width") and value(each, "x"))
        filled = (each for each in shapes if has_words(each, "p") or find(each, "image") is not None)
        boxes = (_Box(*(_signed(value(each, name)) for name in ("x", "y", "width", "height"))) for each in filled)
        yield bool(width and height) and any(box.is_beside(width, height) for box in boxes)


def _signed(length: str) -> float:
    return -points(length[1:]) if length.startswith("-") else points(length)


def _count_crops(root: Element) -> int:
    # A fallback repeats a picture for older programs.
    pictures = (each for each in every(root, "srcRect", "imagedata") if not list(each.iterancestors("{*}Fallback")))
    return sum(any(_share_cut(side, amount) > TRIM for side, amount in each.items()) for each in pictures)


def _share_cut(side: str, amount: str) -> float:
    if side not in ("l", "t", "r", "b") and not side.startswith("crop"):
        return 0
    whole = {"%": 100, "f": 2**16}.get(amount[-1:], 1 if side.startswith("crop") else 100_000)
    return number(amount.rstrip("%f")) / whole


def _is_open_crop(frame: Element, styles: Styles) -> bool:
    if find(frame, "image") is None:
        return False
    clips = (styles.setting(frame, family, "graphic", "clip") for family in ("graphic", "presentation"))
    return any(_signed(side) > TRIM_POINTS for clip in clips for side in re.findall(r"-?[\d.]+[a-z]+", clip))
