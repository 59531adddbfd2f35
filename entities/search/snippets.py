"""Picks and marks the words that a search found. The result is plain text in spans, for a template to escape."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from entities.search.cutting import cut_into_passages

SNIPPET_SIZE = 200
LEAD_IN = 30
MARKDOWN_MARKS = re.compile(r"^(?:#{1,6}|[-*>]) |^[-|: ]{3,}$|\*\*|`", re.MULTILINE)
# As `latchkey.folded` has them. A difference could lose a highlight, but not a result.
PLAIN_LETTERS = str.maketrans({**dict(zip("øłđðħ\u0131", "olddhi", strict=True)), "æ": "ae", "œ": "oe", "þ": "th"})
# Scripts from Thai upwards include those that put no space between words.
FIRST_UNSPACED = "\u0e00"


class Span(NamedTuple):
    text: str
    is_match: bool


Marked = list[Span]


def marked(text: str, terms: Sequence[str]) -> Marked:
    origins = [position for position, letter in enumerate(text) for _ in _folded_letter(letter)] + [len(text)]
    folded, positions = _folded(text), set[int]()
    for pattern in _patterns(terms):
        for match in pattern.finditer(folded):
            positions.update(range(origins[match.start()], max(origins[match.end()], origins[match.end() - 1] + 1)))
    runs = groupby(enumerate(text), key=lambda pair: pair[0] in positions)
    return [Span("".join(letter for _, letter in run), is_match) for is_match, run in runs]


def best_snippet(texts: Iterable[str], terms: Sequence[str]) -> Marked:
    """The piece with the most terms, or else the first."""
    patterns = _patterns(terms)

    def terms_in(piece: str) -> int:
        folded = _folded(piece)
        return sum(bool(pattern.search(folded)) for pattern in patterns)

    lines = (" ".join(MARKDOWN_MARKS.sub("", text).split()) for text in texts)
    pieces = (piece for line in lines for piece in cut_into_passages(line, SNIPPET_SIZE))
    spans = marked(max(pieces, key=terms_in, default="").strip(), terms)
    # A narrow list shows only the start, so the first match must be near it.
    if len(spans) > 1 and not spans[0].is_match and len(spans[0].text) > LEAD_IN:
        spans[0] = Span("…" + spans[0].text[-LEAD_IN:].split(" ", 1)[-1], is_match=False)
    return spans


def _patterns(terms: Sequence[str]) -> list[re.Pattern[str]]:
    folded = filter(None, map(_folded, terms))
    return [re.compile((r"(?<![^\W_])" if term < FIRST_UNSPACED else "") + re.escape(term)) for term in folded]


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(_folded_letter, text))


@lru_cache(maxsize=8192)
def _folded_letter(letter: str) -> str:
    parts = unicodedata.normalize("NFKD", letter).casefold().translate(PLAIN_LETTERS)
    return "".join(part for part in parts if unicodedata.category(part) not in ("Mn", "Cf"))
