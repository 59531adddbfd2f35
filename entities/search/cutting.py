"""Cuts a text into passages, and keeps each heading with the text under it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

PASSAGE_SIZE = 1_000
# Best first.
BREAKS = ("\n\n", ". ", "。", "\n", " ")
LONGEST_HEADING, MOST_WORDS_IN_HEADING = 80, 10
LINE = re.compile(r"\S[^\n]*")
MARKED_HEADING = re.compile(r"#{1,6} |(?:\d{1,3}\.)+\d{0,3} (?:\w+ ){0,3}\w+\.?$")
# A list's item, a table's row, a labelled value, a page's number, or the end of a sentence or clause.
NO_HEADING = re.compile(r"^[-*•>(]|[|\t]|,\S|: +\S|^page \d|[.,;!。、]\W*$", re.IGNORECASE)
SENTENCE_END = re.compile(r"[.!?:。]\W*$")


class Heading(NamedTuple):
    start: int
    # Where the text under it starts.
    end: int
    text: str


def cut_into_passages(text: str, size: int = PASSAGE_SIZE) -> Iterator[str]:
    """Ends each before a heading, or else at a paragraph, a sentence or a word. Joined, they give `text` exactly."""
    start = 0
    while len(text) - start > size:
        end = start + _first_passage_length(text[start : start + size + LONGEST_HEADING], size)
        yield text[start:end]
        start = end
    if start < len(text):
        yield text[start:]


class Headings:
    """Follows one text's passages in order, from page to page."""

    def __init__(self) -> None:
        self._latest = ""

    def above(self, passage: str) -> str:
        """The heading of the section that it continues, if it does not begin with its own."""
        found, carried = _headings_in(passage), self._latest
        if found:
            self._latest = found[-1].text
        return "" if found and not passage[: found[0].start].strip() else carried


def _first_passage_length(text: str, size: int) -> int:
    headings = _headings_in(text) if "\n" in text else []
    # One straight under another stays with it.
    ends = {heading.end for heading in headings}
    if starts := [each.start for each in headings if size // 4 <= each.start <= size and each.start not in ends]:
        return starts[-1]
    found = ((text.rfind(mark, size // 2, size), mark) for mark in BREAKS)
    return next((position + len(mark) for position, mark in found if position >= 0), size)


def _headings_in(text: str) -> list[Heading]:
    """Plain text has no styles, so a heading is told by its shape: a short line that is no part of a sentence."""
    lines = list(LINE.finditer(text))
    headings: list[Heading] = []
    for before, line, after in zip([None, *lines], lines, [*lines[1:], None], strict=False):
        words = line[0].rstrip()
        follows_a_break = (
            before is None
            or text.count("\n", before.end(), line.start()) > 1
            or SENTENCE_END.search(before[0][-5:])
            or (headings and headings[-1].end == line.start())
        )
        runs_on = after and after[0][0].islower() and text.count("\n", line.end(), after.start()) == 1
        if _looks_like_heading(words) and (MARKED_HEADING.match(words) or (follows_a_break and not runs_on)):
            headings.append(Heading(line.start(), after.start() if after else len(text), words.lstrip("# ")))
    return headings


def _looks_like_heading(line: str) -> bool:
    if len(line) > LONGEST_HEADING or len(line.split()) > MOST_WORDS_IN_HEADING or not any(map(str.isalpha, line)):
        return False
    return bool(MARKED_HEADING.match(line)) or not (line[0].islower() or NO_HEADING.search(line))
