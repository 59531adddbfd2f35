"""Writes HTML and plain text as Markdown, in which the author's own signs stay text."""

import re
from collections.abc import Iterator
from urllib.parse import quote
from xml.etree.ElementTree import Element

from entities.documents.engine.superscripts import raised

HEADINGS = {f"h{level}": level for level in range(1, 7)}
LISTS = ("ul", "ol", "menu")
BLOCKS = {*HEADINGS, *LISTS, "html", "body", "p", "div", "pre", "blockquote", "hr", "li", "dl", "dt", "dd", "center"}
BLOCKS |= {"table", "caption", "thead", "tbody", "tfoot", "tr", "td", "th", "form", "fieldset", "legend", "address"}
BLOCKS |= {"article", "aside", "details", "summary", "dialog", "figure", "figcaption", "footer", "header", "hgroup"}
BLOCKS |= {"main", "nav", "section"}
EMPHASIS = {"b": "**", "strong": "**", "i": "*", "em": "*", "s": "~~", "strike": "~~", "del": "~~"}
MOST_SPANNED = 50
ADDRESS = r"https?://[^\s<>\"`\\|\[\]]*[^\s<>\"`\\|\[\].,;:!?)'*_~]"
# An underscore inside a word, and an ampersand that starts no entity, mean nothing.
SIGNS = re.compile(rf"({ADDRESS})|[\\`*\[\]<~|]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)")
LINE_STARTS = re.compile(r"^(\d+(?=[.)](?:\s|$))|(?=[#>+=:-]))", re.M)


def of_text(text: str) -> str:
    return _guard_line_starts("\n".join(_escaped(line.strip()) for line in text.splitlines()))


def of_element(element: Element) -> str:
    """It holds no comments, and nothing else that is hidden."""
    return "\n\n".join(_blocks_in(element))


def _escaped(text: str) -> str:
    return SIGNS.sub(lambda found: f"<{found[1]}>" if found[1] else f"\\{found[0]}", text)


def _guard_line_starts(text: str) -> str:
    return LINE_STARTS.sub(r"\1\\", text)


def _words(text: str | None) -> str:
    return _escaped(re.sub(r"\s+", " ", text or ""))


def _holds_blocks(element: Element) -> bool:
    return any(each.tag in BLOCKS for each in element.iter())


def _blocks_in(parent: Element) -> Iterator[str]:
    line = [_words(parent.text)]
    for child in parent:
        if _holds_blocks(child):
            yield from _paragraph(line)
            yield from filter(None, _block(child))
            line = []
        else:
            line.append(_inline(child))
        line.append(_words(child.tail))
    yield from _paragraph(line)


def _paragraph(pieces: list[str]) -> Iterator[str]:
    if text := "\n".join(" ".join(line.split()) for line in "".join(pieces).split("\n")).strip():
        yield _guard_line_starts(text)


def _block(element: Element) -> Iterator[str]:
    if element.tag in HEADINGS:
        words = " ".join(_inside(element).split()).replace(" #", " \\#")
        yield words and f"{'#' * HEADINGS[element.tag]} {words}"
    elif element.tag in LISTS:
        yield "\n".join(_items(element))
    elif element.tag == "blockquote":
        yield "\n".join(f"> {line}".rstrip() for line in of_element(element).splitlines())
    elif element.tag == "pre":
        code = "".join(_verbatim(element)).strip("\n")
        fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", code))])
        yield code.strip() and f"{fence}\n{code}\n{fence}"
    elif element.tag == "hr":
        yield "---"
    elif element.tag == "table" and (rows := _rows_of_data(element)):
        yield from (of_element(caption) for caption in element.findall("caption"))
        yield _table(rows)
    elif EMPHASIS.get(element.tag) == "~~":
        yield from _paragraph([_inline(element)])
    else:
        yield from _blocks_in(element)


def _verbatim(element: Element) -> Iterator[str]:
    yield "\n" if element.tag == "br" else element.text or ""
    for child in element:
        yield from _verbatim(child)
        yield child.tail or ""


def _items(element: Element) -> Iterator[str]:
    count = _whole_number(element.get("start"), 1)
    if text := _words(element.text).strip():
        yield _guard_line_starts(text)
    for child in element:
        if text := "\n".join(_block(child)) if child.tag in LISTS else of_element(child):
            count = _whole_number(child.get("value"), count)
            marker = f"{count}. " if element.tag == "ol" else "- "
            indented = text.replace("\n", "\n" + " " * len(marker))
            yield (marker if child.tag not in LISTS else " " * len(marker)) + indented
            count += child.tag == "li"
        if text := _words(child.tail).strip():
            yield _guard_line_starts(text)


def _whole_number(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch("[0-9]{1,8}", text) else default


def _rows_of_data(table: Element) -> list[list[Element]]:
    """None for a table that only lays out a page, as most in mail do."""
    rows = [[cell for cell in row if cell.tag in ("td", "th")] for row in table.findall("*/tr")]
    frames_page = table.get("role") == "presentation" or any(
        each.tag == "table" or each.tag in HEADINGS for part in table for each in part.iter()
    )
    return [] if frames_page or len(rows) < 2 or max(map(len, rows)) < 2 else rows


def _table(rows: list[list[Element]]) -> str:
    grid: list[list[str]] = []
    taken: set[tuple[int, int]] = set()
    for down, row in enumerate(rows):
        line: list[str] = []
        grid.append(line)
        for cell in row:
            while (down, len(line)) in taken:
                line.append("")
            tall, wide = (min(_whole_number(cell.get(span), 1), MOST_SPANNED) for span in ("rowspan", "colspan"))
            taken |= {(down + below, len(line) + right) for below in range(tall) for right in range(wide)}
            line.append("<br>".join(" ".join(part.split()) for part in _inside(cell).split("\n") if part.strip()))
    width = max(map(len, grid))
    grid.insert(1, ["---"] * width)
    return "\n".join(f"| {' | '.join(line + [''] * (width - len(line)))} |" for line in grid)


def _inside(element: Element) -> str:
    return _words(element.text) + "".join(_inline(child) + _words(child.tail) for child in element)


def _inline(element: Element) -> str:
    text, address = _inside(element), element.get("href", "").strip()
    if element.tag == "br" or element.tag in BLOCKS:
        return f"\n{text}\n" if text else "\n"
    if element.tag == "sup" and not any(each.tag == "a" for each in element.iter()):
        return raised(text)
    if element.tag in EMPHASIS:
        return _each_line(text, EMPHASIS[element.tag], EMPHASIS[element.tag])
    if element.tag == "a" and re.match("https?://|mailto:", address, re.I) and text.strip() != f"<{address}>":
        label = re.sub(rf"(?<!\\)<({ADDRESS})>", r"\1", text)
        return _each_line(label, "[", f"]({quote(address, safe='/:?#@!$&*+,;=%~')})")
    return text


def _each_line(text: str, before: str, after: str) -> str:
    return re.sub(r"\S(?:.*\S)?", lambda words: f"{before}{words[0]}{after}", text)
