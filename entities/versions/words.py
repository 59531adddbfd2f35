"""Which words differ between two texts."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import groupby
from typing import Any, Literal, NamedTuple

Mark = Literal["same", "removed", "added"]
# Chinese and Japanese put no spaces between words, so each character counts as one.
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
_words = re.compile(rf"\n|[^\S\n]*(?:[{_UNSPACED}]|[^\s{_UNSPACED}]+)|[^\S\n]+").findall
MOST_STEPS = 1_000_000


class Piece(NamedTuple):
    mark: Mark
    text: str


class WordMarker:
    """Matching can take cubic time. Once a marker has spent its steps, it marks what is left as replaced whole."""

    def __init__(self) -> None:
        self.steps_left = MOST_STEPS

    def pieces(self, before: str, after: str) -> list[Piece]:
        found = (piece for piece in self._by_line(before, after) if piece.text)
        runs = groupby(found, key=lambda piece: piece.mark)
        return [Piece(mark, "".join(piece.text for piece in run)) for mark, run in runs]

    def _by_line(self, before: str, after: str) -> Iterator[Piece]:
        for old, new in self._stretches(before.splitlines(keepends=True), after.splitlines(keepends=True)):
            if old == new:
                yield Piece("same", old)
            else:
                yield from self._by_word(old, new)

    def _by_word(self, before: str, after: str) -> Iterator[Piece]:
        for old, new in self._stretches(_words(before), _words(after)):
            yield from [Piece("same", old)] if old == new else [Piece("removed", old), Piece("added", new)]

    def _stretches(self, before: list[str], after: list[str]) -> Iterator[tuple[str, str]]:
        """The two texts side by side, cut where they start and stop agreeing."""
        head = _shared_start(before, after)
        tail = _shared_start(before[head:][::-1], after[head:][::-1])
        old, new = before[head : len(before) - tail], after[head : len(after) - tail]
        start, end = "".join(before[:head]), "".join(before[len(before) - tail :])
        yield start, start
        for _, old_start, old_end, new_start, new_end in _Matcher(self, old, new).get_opcodes():
            yield "".join(old[old_start:old_end]), "".join(new[new_start:new_end])
        yield end, end


class _Matcher(SequenceMatcher[str]):
    a: list[str]
    b2j: dict[str, list[int]]

    def __init__(self, marker: WordMarker, before: list[str], after: list[str]) -> None:
        super().__init__(None, before, after)
        self.marker = marker

    def find_longest_match(self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None) -> Any:
        if self.marker.steps_left > 0:
            self.marker.steps_left -= sum(1 + len(self.b2j.get(word, ())) for word in self.a[alo:ahi])
        return super().find_longest_match(alo, ahi, blo, bhi) if self.marker.steps_left > 0 else (alo, blo, 0)


def _shared_start(one: list[str], other: list[str]) -> int:
    pairs = enumerate(zip(one, other, strict=False))
    return next((position for position, (mine, theirs) in pairs if mine != theirs), min(len(one), len(other)))
