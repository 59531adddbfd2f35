"""A cell is the text that it shows. These kinds of text know more about themselves."""

import re
import unicodedata
from typing import Any, Self

from core.spreadsheets import from_cell

PADDING = " \t\u00a0\u200b\ufeff\r\n"
# How an export keeps Excel from dropping a leading zero.
TEXT_FORMULA = re.compile(r'="([^"]*)"')

Line = tuple[int, list[str]]


class Number(str):
    """A cell that the workbook held as a number. Its point is a decimal point, whatever the author's language."""

    __slots__ = ()


class Cell(str):
    # What the text says, if the workbook held a number, and whether it held more digits than that.
    number: str | int | float | None = None
    is_rounded = False
    # A formula that adds up its own column.
    is_sum = False
    address = ""
    # Why it has no value, as a sentence that names the cell.
    fault = ""
    # From JSON, a value that is not text.
    original: Any = None

    def __new__(cls, text: str, **details: Any) -> Self:
        cell = super().__new__(cls, text.strip(PADDING) if "address" in details else text)
        cell.__dict__ = details
        return cell


# Covered by a merged cell to its left. It is empty, so that a title across the sheet counts as one cell.
SPANNED = Cell("")


def tidy(cell: str) -> str:
    if type(cell) is not str or not cell:
        return cell
    if cell[0] == "'" and (guarded := from_cell(cell)) != cell:
        return guarded
    if cell[0] == "=" and (formula := TEXT_FORMULA.fullmatch(cell)):
        return formula[1]
    # In text of several lines, such as Markdown, indentation means something.
    return cell if "\n" in cell and not cell.isspace() else cell.strip(PADDING)


def simplified(name: str) -> str:
    """Without case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def count_filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def extent(cells: list[str]) -> int:
    return max((position for position, cell in enumerate(cells, start=1) if cell), default=0)
