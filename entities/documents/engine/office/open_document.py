"""Leaves of an OpenDocument text, presentation or spreadsheet what it shows, with every change accepted."""

from collections import Counter
from collections.abc import Iterator

from entities.documents.engine.office.elements import (
    Element,
    every,
    find,
    has_words,
    is_true,
    name_of,
    named_like,
    points,
    remove,
    value,
)
from entities.documents.engine.office.package import Package

HAIRLINE = 2  # points
PARAGRAPHS = ("p", "h")
INSETS = ("frame", "note", "custom-shape")


class Styles:
    def __init__(self, *roots: Element | None) -> None:
        styles = (style for root in roots if root is not None for style in every(root, "style"))
        self.by_name = {(value(style, "family"), value(style, "name")): style for style in styles}

    def setting(self, element: Element, family: str, properties: str, name: str) -> str:
        style, seen = self.by_name.get((family, value(element, "style-name"))), set()
        while style is not None and style not in seen:
            if found := value(find(style, f"{properties}-properties"), name):
                return found
            seen.add(style)
            style = self.by_name.get((family, value(style, "parent-style-name")))
        return ""


def reduce(package: Package) -> Counter[str]:
    found: Counter[str] = Counter()
    for name, root in package.parts("document-content", "document-styles").items():
        shared = package.trees.get(name.removesuffix("content.xml") + "styles.xml")
        styles = Styles(shared, root)
        found["comments"] += len(every(root, "annotation"))
        remove(*every(root, "annotation", "annotation-end"))
        found["tracked_changes"] += _accept_changes(root)
        if name_of(root) == "document-content":
            found += _reduce_slides(root, styles) + _reduce_sheets(root, styles)
        found["hidden_text"] += _remove_hidden(root, styles, _hidden_layers(shared, root))
    return found


def _accept_changes(root: Element) -> int:
    records = every(root, "tracked-changes")
    deleted = {value(each, "id") for each in every(root, "changed-region") if find(each, "deletion") is not None}
    count = sum(len(each) for each in records)
    remove(*records)
    # A deletion is kept in that record, or else in its place between two marks.
    opened: set[str] = set()
    for element, is_tail in list(_in_reading_order(root)) if deleted else ():
        if not is_tail and (change := value(element, "change-id")) in deleted:
            opened = opened | {change} if name_of(element) == "change-start" else opened - {change}
        if opened:
            setattr(element, "tail" if is_tail else "text", None)
            if not is_tail and name_of(element) in INSETS:
                del element[:]
    remove(*every(root, "change", "change-start", "change-end"))
    return count


def _in_reading_order(element: Element) -> Iterator[tuple[Element, bool]]:
    yield element, False
    for child in element:
        yield from _in_reading_order(child)
    yield element, True


def _reduce_slides(root: Element, styles: Styles) -> Counter[str]:
    found: Counter[str] = Counter()
    for page in root.findall("{*}body/{*}presentation/{*}page"):
        for notes in every(page, "notes"):
            shapes = [each for each in notes if value(each, "class") in ("notes", "")]
            found["speaker_notes"] += any(has_words(shape, *PARAGRAPHS) for shape in shapes)
            remove(notes)
        is_hidden = styles.setting(page, "drawing-page", "drawing-page", "visibility") == "hidden"
        found["hidden_slides" if is_hidden else "shown_slides"] += 1
        if is_hidden:
            remove(*page)
    return found


def _reduce_sheets(root: Element, styles: Styles) -> Counter[str]:
    """Hidden cells keep their values, which formulas and charts need."""
    found: Counter[str] = Counter()
    for table in root.findall("{*}body/{*}spreadsheet/{*}table"):
        if styles.setting(table, "table", "table", "display") == "false":
            found["hidden_sheets"] += find(table, "table-source") is None
            table.attrib.pop(named_like(table, "print-ranges"), None)
            table.set(named_like(table, "print"), "false")
        else:
            found["shown_sheets"] += 1
            _fold_hairlines(table, styles)
            found["hidden_rows"] += _has_hidden_cells(table)
    return found


def _fold_hairlines(table: Element, styles: Styles) -> None:
    for family, size in (("table-row", "row-height"), ("table-column", "column-width")):
        for each in every(table, family):
            if (length := styles.setting(each, family, family, size)) and points(length) < HAIRLINE:
                each.set(named_like(each, "visibility"), "collapse")


def _has_hidden_cells(table: Element) -> bool:
    hidden = [span for span, column in spans(every(table, "table-column")) if _is_folded(column)]
    return any(
        has_words(cell, "p")
        for row in every(table, "table-row")
        if hidden or _is_folded(row)
        for span, cell in spans(list(row))
        if _is_folded(row) or any(span.start < other.stop and other.start < span.stop for other in hidden)
    )


def _is_folded(row_or_column: Element) -> bool:
    return value(row_or_column, "visibility", "visible") != "visible"


def spans(elements: list[Element]) -> Iterator[tuple[range, Element]]:
    start = 0
    for element in elements:
        yield range(start, start := start + int(value(element, "number-columns-repeated", "1"))), element


def _hidden_layers(*roots: Element | None) -> set[str]:
    layers = (layer for root in roots if root is not None for layer in every(root, "layer"))
    return {value(layer, "name") for layer in layers if value(layer, "display") in ("none", "printer")}


def _remove_hidden(root: Element, styles: Styles, layers: set[str]) -> int:
    hidden = [each for each in every(root, "section") if _is_hidden_section(each)]
    hidden += root.xpath("//*[@*[local-name()='display' and (.='none' or .='printer')]][contains(name(), 'draw:')]")
    hidden = [each for each in hidden if name_of(each) != "layer"]
    if layers:
        hidden += [each for each in root.iter() if value(each, "layer") in layers]
    for mark in every(root, "hidden-paragraph"):
        if is_true(value(mark, "is-hidden")):
            hidden.append(next(mark.iterancestors("{*}p", "{*}h"), mark))
    count = sum(has_words(each, *PARAGRAPHS) for each in hidden)
    fields = [each for each in every(root, "hidden-text") if is_true(value(each, "is-hidden"))]
    remove(*hidden, *fields)
    if any(value(each, "display") in ("none", "condition") for each in _text_properties(styles)):
        count += _blank_hidden_runs(root, styles, is_hidden=False)
    return count + len(fields)


def _text_properties(styles: Styles) -> Iterator[Element | None]:
    return (find(style, "text-properties") for style in styles.by_name.values())


def _is_hidden_section(section: Element) -> bool:
    display = value(section, "display")
    return display == "none" or (display == "condition" and is_true(value(section, "is-hidden", "true")))


def _blank_hidden_runs(element: Element, styles: Styles, is_hidden: bool) -> int:
    family = {"p": "paragraph", "h": "paragraph", "span": "text"}.get(name_of(element))
    if family and (display := styles.setting(element, family, "text", "display")):
        is_hidden = display != "true"
    count = 0
    if is_hidden:
        count += any((text or "").strip() for text in (element.text, *(child.tail for child in element)))
        element.text = None
    for child in list(element):
        if is_hidden:
            child.tail = None
        if is_hidden and name_of(child) not in ("span", "a"):
            count += bool("".join(child.itertext()).strip())
            remove(child)
        else:
            count += _blank_hidden_runs(child, styles, is_hidden)
    return count
