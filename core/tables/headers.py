"""Finds the line that names the columns, and makes a name for each."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise, zip_longest

from core.errors import invalid
from core.tables import values
from core.tables.cells import SPANNED, Line, count_filled, extent

SURE_NAMES = {"title", "name"}
NUMERIC = re.compile(r"[\d\s.,/:-]+")
YEAR = re.compile(r"(19|20)\d\d")
ADDRESS = re.compile(r"https?://\S+|[^@\s]+@[^@\s]+\.\w+")
# A report marks the columns that it is sorted or grouped by.
SORT_MARKS = "↑↓"

# Whether the caller expects a column of this name.
Knows = Callable[[str], bool]


def count_known(cells: list[str], knows: Knows) -> int:
    return sum(map(knows, {cell.strip(SORT_MARKS) for cell in cells if 0 < len(cell) < 100}))


def find_header(sample: list[Line], knows: Knows) -> Line:
    """By its shape, unless another line has more of the names that are expected."""
    header = _past_groups(_past_details(_by_shape(sample), sample), sample, knows)
    best = max(sample, key=lambda line: count_known(line[1], knows))
    if _is_likelier(best[1], header[1], knows):
        header = best
    above = dict(sample).get(header[0] - 1)
    if above and count_known(above, knows) and continues(above, header[1]):
        return header[0] - 1, above
    if not count_known(header[1], knows):
        _require_names(header, [cells for number, cells in sample if number > header[0]])
    return header


def continues(upper: list[str], lower: list[str]) -> bool:
    """Whether `lower` only divides the groups of `upper`, as 2029 and 2030 do under Revenue."""
    pairs = list(zip_longest([*upper, ""], lower, fillvalue=""))
    divided = [at for at, (top, bottom) in enumerate(pairs[:-1]) if bottom and bottom != top]
    first = next(at for at, cell in enumerate(upper) if cell)
    is_grouped = all(not (pairs[at][0] and pairs[at + 1][0]) for at in divided)
    return len(divided) > 1 and divided[0] > first and is_grouped and any(not pairs[at][0] for at in divided)


def joined(upper: list[str], lower: list[str], knows: Knows) -> list[str]:
    names, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group
        stands_alone = bottom == top or (knows(bottom) and lower.count(bottom) == 1)
        names.append(top if not bottom else bottom if stands_alone else f"{group} {bottom}")
    return names


def column_names(cells: list[str]) -> tuple[list[str], dict[str, str]]:
    """All different. With them, what each one that had to be numbered was called in the file."""
    given = [" ".join(cell.strip(SORT_MARKS).split()) or f"Column {at}" for at, cell in enumerate(cells, start=1)]
    names: list[str] = []
    for name in given:
        numbered = (each for count in range(2, len(given) + 2) if (each := f"{name} {count}") not in given)
        names.append(next(each for each in numbered if each not in names) if name in names else name)
    return names, {name: was for name, was in zip(names, given, strict=True) if name != was}


def _is_likelier(cells: list[str], header: list[str], knows: Knows) -> bool:
    """A record can hold such words as Deal and Website too, so it takes more than a few of them."""
    known, filled = count_known(cells, knows), count_filled(cells)
    if known <= count_known(header, knows) or not _are_names(cells):
        return False
    if filled > len(set(filter(None, header))) or not _are_names(header):
        return known > 1 or filled > count_filled(header)
    return known > 1 and known * 4 >= filled * 3 and filled * 2 > count_filled(header)


def _by_shape(sample: list[Line]) -> Line:
    """The first line that is about as wide as the table. What stands above it is a title."""
    lengths = Counter(len(cells) for _, cells in sample)
    first = sample[0][1]
    if lengths[1] * 2 > len(sample) + 1 or (len(first) == 1 and first[0].casefold() in SURE_NAMES):
        return sample[0]
    extents = Counter(width for _, cells in sample if (width := extent(cells)) > 1)
    usual = max(extents, key=lambda width: extents[width], default=1)
    wide = [line for line in sample if extent(line[1]) > 1 and count_filled(line[1]) * 2 >= usual]
    # A title can hold a separator too. Then a full line of names follows it.
    for line, following in pairwise(wide):
        names = following[1][: max(usual, extent(following[1]))]
        is_short = extent(line[1]) < len(names) and not SURE_NAMES & {cell.casefold() for cell in line[1]}
        is_unlike_the_rest = extent(line[1]) * 2 <= usual or lengths[len(line[1])] < lengths[len(following[1])]
        if not (is_short and is_unlike_the_rest and all(cell and not NUMERIC.fullmatch(cell) for cell in names)):
            return line
    return wide[-1] if wide else sample[0]


def _past_details(header: Line, sample: list[Line]) -> Line:
    """Pairs such as "Client, Acme" can stand above the table, with a gap before its header."""
    if count_filled(header[1]) > 2:
        return header
    is_labelled = next(filter(None, header[1])).endswith(":")
    for (before, _), (number, cells) in pairwise(line for line in sample if line[0] >= header[0]):
        if number > before + 1 and count_filled(cells) > 2 - is_labelled and _are_names(cells):
            return number, cells
        if count_filled(cells) > 2:
            break
    return header


def _past_groups(header: Line, sample: list[Line], knows: Knows) -> Line:
    """A line of groups has gaps where the line under it has names."""
    (number, cells), lines = header, dict(sample)
    below, first_row = lines.get(number + 1, []), lines.get(number + 2, [])
    gaps = [top for top, bottom in zip_longest(cells, below, fillvalue="") if bottom and not top]
    if not gaps or not _are_names(below) or continues(cells, below) or count_known(cells, knows) > 1:
        return header
    is_merged = any(gap is SPANNED for gap in gaps)
    return (
        (number + 1, below)
        if is_merged or (len(gaps) > 1 and not all(cells[: extent(cells)]) and any(map(_kind, first_row)))
        else header
    )


def _require_names(header: Line, below: list[list[str]]) -> None:
    number, cells = header
    kinds = [(at, kind) for at, cell in enumerate(cells) if (kind := _kind(cell)) and not YEAR.fullmatch(cell)]
    alike = [cells[at] for at, kind in kinds if any(kind in map(_kind, row[at : at + 1]) for row in below)]
    is_numbering = len(alike) > 1 and alike == [str(count) for count in range(1, len(alike) + 1)]
    if alike and not is_numbering:
        raise invalid(
            "headerRow",
            f"Line {number} holds “{alike[0][:60]}”, which looks like a value and not a column's name. Set the header "
            f"row (headerRow) to 0 if the file has no header, or to {number} if that line is the header.",
        )


def _are_names(cells: list[str]) -> bool:
    return not any(_kind(cell) and not YEAR.fullmatch(cell) for cell in cells)


def _kind(cell: str) -> str:
    if values.number_readings(cell) and not cell[0].isalpha():
        return "number"
    return "date" if values.date_readings(cell) else "address" if ADDRESS.fullmatch(cell) else ""
