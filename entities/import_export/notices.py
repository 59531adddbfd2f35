"""Says what an import chose and left out, and how to choose otherwise. Options are named as the API spells them."""

import re
from collections.abc import Iterator, Sequence

from core.tables import Table
from core.tables.cells import simplified
from core.tables.sifting import LeftOut, Reason
from core.tables.values import DECIMALS
from core.text import counted
from entities.import_export.columns import FIELD, SKIP
from entities.import_export.plan import FULL_NAME, Plan
from entities.import_export.rows import quoted

OPTION = re.compile(
    r" \((titleColumn|mapping|matchOn|dateOrder|decimal|encoding|headerRow|sheet|includeHidden|everyRow|visibility)\)"
)
NAMES_LISTED = 12
STYLES = {"point": "with a decimal point", "comma": "with a decimal comma", "dmy": "day first", "mdy": "month first"}
EVERY_ROW = "To keep such rows, import every row (everyRow)."
ROWS_LEFT_OUT = {
    Reason.HIDDEN: ("hidden", "To import hidden rows, include what is hidden (includeHidden)."),
    Reason.TOTAL: ("a total", EVERY_ROW),
    Reason.HEADING: ("a heading", EVERY_ROW),
    Reason.FOOTER: ("a note under the table", EVERY_ROW),
    Reason.UNUSED: ("unused, with no title and no values", EVERY_ROW),
    Reason.OTHER_TABLE: ("part of another table", "To import that table, set the header row (headerRow)."),
}


def notices_of(plan: Plan) -> list[str]:
    """For a plan that has surveyed its file."""
    return [*_of_file(plan.table), *_of_rows(plan), *_of_columns(plan), *_of_values(plan)]


def _of_file(table: Table) -> Iterator[str]:
    if book := table.book:
        if book.other_sheets:
            yield (
                f"Only the sheet {quoted(table.sheet)} is read, and not {_listed(book.other_sheets)}. "
                "To import another, choose that sheet (sheet)."
            )
        if book.hidden_sheets:
            yield f"Hidden sheets are left out: {_listed(book.hidden_sheets)}. To import one, unhide it first."
        if not book.has_formats:
            yield "This file's currencies, formats, errors and hidden rows cannot be read. For those, save it as XLSX."
    elif not table.encoding.startswith("utf"):
        yield f"The file is read as {table.encoding}. If accents look wrong, set the encoding (encoding)."
    if table.second_header_row:
        yield f"The header has two rows, {table.header_row} and {table.second_header_row}, whose names are joined."
    if table.lines_above:
        yield (
            f"The header is on line {table.header_row}, and what stands above it is left out. "
            "To choose another line, set the header row (headerRow)."
        )
    for name, repeated in table.renamed.items():
        yield f"Another column is called {quoted(repeated)} too, so it is read as {quoted(name)}."


def _of_rows(plan: Plan) -> Iterator[str]:
    for reason, left_out in plan.sieve.left_out.items():
        what, remedy = ROWS_LEFT_OUT[reason]
        yield f"Left out as {what}: {_lines(left_out)}. {remedy}"
    if plan.other_types:
        yield f"Left out as of another record type: {counted(plan.other_types, 'row')}. Import each type by itself."
    if plan.is_own_export and not (plan.bookkeeping or plan.match_on or plan.options.visibility):
        yield (
            "This file does not say who could see each record, so copies of private ones may be shown to the team. "
            "To prevent that, choose who can see them (visibility), or update the records that exist (matchOn)."
        )
    for place in plan.sieve.groups:
        yield f"The rows are grouped by {quoted(plan.columns[place])}, so each takes the value of its group."


def _of_columns(plan: Plan) -> Iterator[str]:
    if plan.title == FULL_NAME and plan.name_parts:
        parts = _listed([plan.columns[place] for place in plan.name_parts])
        yield f"Titles are made of {parts}. To change that, choose the title's column (titleColumn)."
    elif plan.title and plan.title not in plan.chosen and simplified(plan.title) not in ("title", "name"):
        yield f"Titles come from {quoted(plan.title)}. To change that, choose the title's column (titleColumn)."
    unasked = [name for name, target in plan.targets.items() if target == SKIP and name not in plan.chosen]
    if hidden := [name for name in plan.hidden if plan.targets[name] == SKIP]:
        yield f"Hidden columns are left out: {_listed(hidden)}. To import them, include what is hidden (includeHidden)."
    if bookkeeping := [name for name in unasked if name not in hidden]:
        yield f"Not copied, as they are no part of a record's content: {_listed(bookkeeping)}."
    if similar := [column for column in plan.reader.columns if column.name in plan.similar]:
        labels = {FIELD + key: field.label for key, field in plan.type.fields_by_key.items()}
        pairs = (f"{quoted(each.name)} fills {labels.get(each.target, 'the description')}" for each in similar)
        yield f"{_joined(list(pairs), len(similar))}. To change that, map the columns (mapping)."
    for name, (label, cause) in plan.misfits.items():
        yield f"{quoted(name)} is kept as text, because it does not fit {label}. {cause}"
    extra = [column.name for column in plan.reader.columns if column.is_extra and not plan.is_unused(column.name)]
    if extra := [name for name in extra if name not in plan.chosen and name not in plan.misfits]:
        yield f"Kept as extra text: {_listed(extra)}. To fill a field or leave one out, map the columns (mapping)."


def _of_values(plan: Plan) -> Iterator[str]:
    for column in plan.reader.columns:
        name, style = quoted(column.name), column.settled_style
        if column.first_ambiguous and style and not column.style:
            setting = "decimal mark (decimal)" if style in DECIMALS else "date order (dateOrder)"
            yield (
                f"In {name}, {quoted(column.first_ambiguous)} is read {STYLES[style]}, like other values in the file. "
                f"To change that, set the {setting}."
            )
        if column.first_rounded:
            yield (
                f"In {name}, numbers are rounded as the sheet shows them, such as {quoted(column.first_rounded)}. "
                "To keep more digits, show more in the sheet."
            )
        if column.first_span:
            yield f"In {name}, a span of dates gives its first day, as in {quoted(column.first_span)}."
        if any(map(column.has_apart, plan.values_of(column.name))):
            yield f"The addresses that {name} links to are kept as {quoted(f'{column.name} link')}."


def _lines(left_out: LeftOut) -> str:
    shown = []
    for row in left_out.first_rows:
        label = next(filter(None, row.cells), "")
        shown.append(f"{row.number} ({quoted(label[:30] + '…' * (len(label) > 30))})")
    return f"line{'' if left_out.count == 1 else 's'} {_joined(shown, left_out.count)}"


def _listed(names: Sequence[str]) -> str:
    return _joined([quoted(name) for name in names[:NAMES_LISTED]], len(names))


def _joined(parts: list[str], count: int) -> str:
    *others, last = [*parts, f"{count - len(parts):,} more"] if count > len(parts) else parts
    return f"{', '.join(others)} and {last}" if others else last
