"""Takes out of a Markdown file what its page would not show, and leaves the rest as it was written."""

import re
from collections.abc import Iterator
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

# It must find the same blocks and links as the parser in `core.markdown`, which cannot be loaded without Django.
PARSER = MarkdownIt("commonmark", {"html": False, "inline_definitions": True, "store_labels": True})
PARSER.enable("table").disable("inline")
INLINE = MarkdownIt("commonmark", {"html": False, "store_labels": True})
# Under a label that no text uses, and with a title, or it might take the next line for one.
EMPTY_DEFINITION = '[///]: # ""\n'
# Code and escapes come first, so that what they hold is passed over.
EMPTY_LINK = re.compile(r"(`++).+?(?<!`)\1(?!`)|\\.|!\[|(?P<link>\[\s*\]\((?:[^()]|\([^()]*\))*+\))", re.S)
CONTINUES = re.compile(r"\s|(?:[-+*]|\d+[.)])(?!\S)")
# One such comment that is run into a paragraph reads as a link to the others, which are comments all the same.
COMMENT_LABELS = {"//", "COMMENT"}
Env = dict[str, Any]


def without_unshown(text: str) -> tuple[str, int]:
    """Counts the places too. Its lines end in \\n alone."""
    if not re.search(r"\]:|\[\s*\]\(|\|", text):
        return text, 0
    env: Env = {}
    tokens, lines = PARSER.parse(text, env), re.split("(?<=\n)", text)
    count = _cut_spare_cells(tokens, lines) + _cut_empty_links(tokens, lines) + _cut_definitions(tokens, lines, env)
    return "".join(lines), count


def _cut_spare_cells(tokens: list[Token], lines: list[str]) -> int:
    """A row shows no more cells than its table has headings."""
    count = columns = 0
    for token in tokens:
        columns = 0 if token.type == "table_open" else columns + (token.type == "th_open")
        if token.type == "tr_open" and token.map and columns:
            line = lines[token.map[0]]
            shown = re.match(rf"[\s>]*+\|?+(?:(?:\\\||[^|])*+\|){{{columns}}}", line)
            if shown and re.search(r"\w", line[shown.end() :]):
                lines[token.map[0]] = shown[0] + "\n" * line.endswith("\n")
                count += 1
    return count


def _cut_empty_links(tokens: list[Token], lines: list[str]) -> int:
    count = 0
    for token in tokens:
        if token.type == "inline" and token.map and (links := list(_empty_links(token.content))):
            start, end = token.map
            source = "".join(lines[start:end])
            for link in links:
                # In the file, each further line of it may be indented or quoted.
                pattern = r"\n[ \t>]*".join(re.escape(line.lstrip()) for line in link.split("\n"))
                source = re.sub(pattern, "", source, count=1)
            lines[start:end] = [source] + [""] * (end - start - 1)
            count += len(links)
    return count


def _empty_links(content: str) -> Iterator[str]:
    for found in EMPTY_LINK.finditer(content) if "](" in content else ():
        if (link := found["link"]) and re.search(r"\w", link) and next(_inside(link, {})).type == "link_open":
            yield link


def _inside(content: str, env: Env) -> Iterator[Token]:
    for token in INLINE.parseInline(content, env):
        yield from token.children or ()


def _cut_definitions(tokens: list[Token], lines: list[str], env: Env) -> int:
    if "references" not in env:
        return 0
    linking = (token.content for token in tokens if token.type == "inline" and "[" in token.content)
    used = {token.meta.get("label") for content in linking for token in _inside(content, env)}
    count, previous = 0, ""
    for token in tokens:
        if token.type != "definition" or not token.map:
            previous = token.type
            continue
        start, end = token.map
        before, _, written = "".join(lines[start:end]).partition("[")
        # Of two with one label, links lead to the first.
        is_used = token.meta["id"] in used and env["references"][token.meta["id"]]["map"] == token.map
        is_comment = token.meta["id"] in COMMENT_LABELS and token.meta["url"] in ("#", "")
        if (is_comment or not is_used) and re.search(r"\w", written):
            # An empty one stands in where the blocks around it would otherwise change.
            is_needed = token.level or _keeps_apart(previous, lines, start, end)
            lines[start:end] = [before + EMPTY_DEFINITION if is_needed else "\n"] + [""] * (end - start - 1)
            count += 1
    return count


def _keeps_apart(previous: str, lines: list[str], start: int, end: int) -> bool:
    following = next((lines[at] for at in range(end, len(lines)) if lines[at].strip()), "")
    is_in_reach = lines[start - 1].strip() or CONTINUES.match(following)
    return previous.endswith(("list_close", "code_block")) and bool(is_in_reach)
