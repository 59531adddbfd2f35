"""Picks and marks the words that a search found. The result is plain text in spans, for a template to escape."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from entities.search.cutting import cut_into_passages

SNIPPET_SIZE = 200
LEAD_IN = 30
MARKDOWN_MARKS = re.compile(r"^(?:#{1,6}|[-*>]) |^[-|: ]{3,}$|\*\*|`", re.MULTILINE)
# As `latchkey.folded` has them. A difference could lose a highlight, but not a result.
PLAIN_LETTERS = str.maketrans({**dict(zip("øłđðħ\u0131", "olddhi", strict=True)), "æ": "ae", "œ": "oe", "þ": "th"})
# Scripts from Thai upwards include those that put no space between words.
FIRST_UNSPACED = "\u0e00"
SPACED_LETTER = r"[^\W_\u0e00-\U0010ffff]"
WORD = re.compile(r"[^\W_]+")
TYPED_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f\u0591-\u05bd\u064b-\u065f])+")
BETWEEN_WORDS = r"[\W_]*"


class Span(NamedTuple):
    text: str
    is_match: bool


Marked = list[Span]


class Marker:
    """Knows a search's words and phrases, and how else the texts at hand write its words."""

    def __init__(
        self, words: Sequence[str], phrases: Sequence[str] = (), others: Iterable[tuple[str, str]] = ()
    ) -> None:
        quoted = {word for phrase in phrases for word in WORD.findall(_folded(phrase))}
        ways = {word: [_starting(word)] for word in words if _folded(word) and _folded(word) not in quoted}
        for word, written in sorted(others, key=lambda other: -len(other[1])):
            if word in ways and (parts := WORD.findall(_folded(written))):
                ways[word].insert(-1, _whole(parts))
        self._words = {word: re.compile("|".join(patterns)) for word, patterns in ways.items()}
        self._has_number = any(word[0].isdigit() for word in ways)
        similar = (f"{re.escape(word[:3])}(?!{re.escape(word[3:])})\\w*" for word in map(_folded, ways))
        self._similar = re.compile(rf"\b(?:{'|'.join(similar) or '(?!)'})")
        letters = ("".join(WORD.findall(_folded(phrase))) for phrase in phrases)
        self._patterns = [*self._words.values(), *(re.compile(_whole(each)) for each in letters if each)]

    def marked(self, text: str) -> Marked:
        spans, done = [], 0
        for start, end in self._stretches_in(text):
            if start > done:
                spans.append(Span(text[done:start], is_match=False))
            if end > done:
                joins_last = bool(spans) and spans[-1].is_match
                spans.append(
                    Span((spans.pop().text if joins_last else "") + text[max(start, done) : end], is_match=True)
                )
                done = end
        return [*spans, Span(text[done:], is_match=False)] if done < len(text) else spans

    def best_snippet(self, texts: Iterable[str]) -> Marked:
        """The piece with the most terms, or else the first."""
        lines = (" ".join(MARKDOWN_MARKS.sub("", text).split()) for text in texts)
        pieces = (piece for line in lines for piece in _pieces_of(line))
        spans = self.marked(max(pieces, key=self._terms_in, default="").strip())
        # A narrow list shows only the start, so the first match must be near it.
        if len(spans) > 1 and not spans[0].is_match and len(spans[0].text) > LEAD_IN:
            spans[0] = Span("…" + spans[0].text[-LEAD_IN:].split(" ", 1)[-1], is_match=False)
        return spans

    def in_doubt(self, text: str) -> str:
        """What of a hit's text may hold another form: all of it if a word is not there as typed, else similar words."""
        folded = _folded(text)
        if not all(pattern.search(folded) for pattern in self._words.values()):
            return text
        return text if self._has_number else " | ".join(self._similar.findall(folded))

    def _stretches_in(self, text: str) -> list[tuple[int, int]]:
        folded = _folded(text)
        found = sorted(match.span() for pattern in self._patterns for match in pattern.finditer(folded))
        if text.isascii() or not found:
            return found
        origins = [position for position, letter in enumerate(text) for _ in _folded_letter(letter)] + [len(text)]
        return [(origins[start], max(origins[end], origins[end - 1] + 1)) for start, end in found]

    def _terms_in(self, piece: str) -> int:
        folded = _folded(piece)
        return sum(bool(pattern.search(folded)) for pattern in self._patterns)


def with_word_replaced(text: str, word: str, replacement: str) -> str:
    return TYPED_WORD.sub(lambda found: replacement if _folded(found[0]) == _folded(word) else found[0], text)


def _pieces_of(line: str) -> Iterator[str]:
    pieces = list(cut_into_passages(line, SNIPPET_SIZE))
    yield from pieces
    # A phrase, a date or a number may lie across a cut.
    for first, second in pairwise(pieces):
        yield first[-SNIPPET_SIZE // 2 :].split(" ", 1)[-1] + second[: SNIPPET_SIZE // 2].rsplit(" ", 1)[0]


def _starting(word: str) -> str:
    folded = _folded(word)
    return (f"(?<!{SPACED_LETTER})" if folded < FIRST_UNSPACED else "") + re.escape(folded)


def _whole(parts: Sequence[str]) -> str:
    pattern = BETWEEN_WORDS.join([_starting(parts[0]), *map(re.escape, parts[1:])])
    return pattern + (f"(?!{SPACED_LETTER})" if parts[-1][-1] < FIRST_UNSPACED else "")


def _folded(text: str) -> str:
    return text.lower() if text.isascii() else "".join(map(_folded_letter, text))


@lru_cache(maxsize=8192)
def _folded_letter(letter: str) -> str:
    if letter.isdecimal():
        return str(int(letter))
    parts = unicodedata.normalize("NFKD", letter).casefold().translate(PLAIN_LETTERS)
    return "".join(part for part in parts if unicodedata.category(part) not in ("Mn", "Cf"))
