"""What each format's reader gives. Rows count from 1, as a sheet's do, and columns from 0."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

# Plain text, a plain number, or the arguments of `core.tables.cells.Cell`.
Value = str | int | float | dict[str, Any]
Rows = Iterator[tuple[int, dict[int, Value]]]

LAST_COLUMN = 16_384
HYPERLINK = re.compile(r'(?:of:)?=?\s*HYPERLINK\(\s*"([^"]+)"\s*[,;)]', re.IGNORECASE)
UNCOMPUTED = "holds a formula that has no saved value. Open the file in a spreadsheet program and save it again."


class Merge(NamedTuple):
    first_column: int
    last_column: int
    last_row: int


@dataclass
class Sheet:
    """What is hidden or merged in a row is known by the time that `rows` gives it."""

    name: str
    rows: Callable[[], Rows] = lambda: iter(())
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    # By their first row.
    merges: dict[int, list[Merge]] = field(default_factory=dict)

    def merge(self, row: int, column: int, height: int, width: int) -> None:
        if height > 1 or width > 1:
            last_column = min(column + width - 1, LAST_COLUMN)
            self.merges.setdefault(row, []).append(Merge(column, last_column, row + height - 1))


class Book(NamedTuple):
    sheets: list[Sheet]
    hidden_sheets: list[str]


def plain_number(number: float) -> int | float:
    # A spreadsheet shows 15 digits; the rest is the noise of binary fractions.
    rounded = float(f"{number:.15g}")
    return int(rounded) if rounded.is_integer() else rounded


def shown_number(text: str, shown: float, held: float) -> Value:
    if text == str(held):
        return held
    return {"text": text, "number": shown} | ({} if shown == held else {"is_rounded": True})


def moment(when: datetime) -> str:
    """In ISO form, since the order in which a sheet shows day and month depends on who opens it."""
    to_the_second = (when + timedelta(milliseconds=500)).replace(microsecond=0)
    return str(to_the_second).removesuffix(" 00:00:00")


def with_details(value: Value, **details: Any) -> Value:
    if isinstance(value, dict):
        return value | details
    return {"text": value, **details} if isinstance(value, str) else {"text": str(value), "number": value, **details}


def linked(value: Value, address: str | None) -> Value:
    is_outward = address and re.match(r"\w[\w+.-]+:|www\.", address)
    return with_details(value, address=address) if is_outward and value != "" else value


def error(row: int, column: int, text: str) -> Value:
    return {"text": text, "fault": f"Cell {letters(column)}{row} shows the error “{text}”. Correct it or clear it."}


def uncomputed(row: int, column: int) -> Value:
    return {"text": "#FORMULA", "fault": f"Cell {letters(column)}{row} {UNCOMPUTED}"}


def sums_own_column(formula: str, column: int) -> bool:
    found = re.match(r"(?:of:)?=?(?:SUM\(|SUBTOTAL\(\d+[,;]\s*)[\[.$]*([A-Z]+)\$?\d+:[.$]*\1\$?\d", formula)
    return found[1] == letters(column) if found else formula.startswith("SUBTOTAL(")


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
