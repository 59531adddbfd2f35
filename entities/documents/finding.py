"""Finds a phrase among the lines of a document's pages, whatever its case and accents."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

MOST = 1000
LONGEST_PHRASE = 200
PLAIN_MARKS = {"\u2018": "'", "\u2019": "'", "\u201c": '"', "\u201d": '"', "\u2010": "-", "\u2011": "-"}


class Match(NamedTuple):
    page: int
    # For each line that it touches: the line's index, and where in it the match starts and ends.
    spans: list[tuple[int, int, int]]


def matches(pages: Iterable[tuple[int, Sequence[Sequence[Any]]]], phrase: str) -> Iterator[Match]:
    words = _folded(unicodedata.normalize("NFC", phrase[:LONGEST_PHRASE])).split()
    if not words:
        return
    # A word may be broken at the end of a line.
    pattern = re.compile(r"\s+".join(r"(?:-?\n)?".join(map(re.escape, word)) for word in words))
    for number, lines in pages:
        texts = [line[0] for line in lines]
        for found in pattern.finditer(_folded("\n".join(texts))):
            yield Match(number, list(_spans(texts, *found.span())))


def _spans(texts: list[str], start: int, end: int) -> Iterator[tuple[int, int, int]]:
    for index, text in enumerate(texts):
        if end <= 0:
            return
        if start < len(text):
            yield index, max(start, 0), min(end, len(text))
        start, end = start - len(text) - 1, end - len(text) - 1


def _folded(text: str) -> str:
    """Of the same length, so that positions hold."""
    return text.translate({ord(letter): _plain(letter) for letter in set(text)})


@lru_cache(4096)
def _plain(letter: str) -> str:
    parts = unicodedata.normalize("NFD", PLAIN_MARKS.get(letter, letter))
    return (parts if all(map(unicodedata.combining, parts[1:])) else letter).casefold()[0]
