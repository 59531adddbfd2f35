"""Puts glyphs into rows, and finds the spaces, columns and raised digits in each from where its glyphs stand."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from entities.documents.engine.pdf.geometry import Box, level
from entities.documents.engine.pdf.glyphs import Glyph

# In ems. PDFium's own guess at a space lowers the bar.
SPACE, EXPECTED_SPACE, WIDEST_TRACKING, COLUMN_GAP = 0.19, 0.08, 0.6, 1.2
NEXT_ROW = 0.62
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(slots=True, eq=False)
class Piece:
    """A glyph, measured along its row."""

    glyph: Glyph
    text: str
    start: float
    end: float
    baseline: float
    size: float
    is_struck: bool = False

    @classmethod
    def of(cls, glyph: Glyph) -> "Piece":
        angle, size = glyph.style.angle, glyph.style.size
        start, baseline = level(glyph.origin, angle)
        room = glyph.room.levelled(angle)
        # A slanted glyph's box says little of its advance, but has the same centre.
        end = room.left + room.right - start if angle % 90 else room.right
        return cls(glyph, glyph.text, room.left if angle % 90 == 0 else start, end, baseline, size)


@dataclass
class Row:
    pieces: list[Piece]

    @property
    def angle(self) -> int:
        return self.pieces[0].glyph.style.angle

    @property
    def size(self) -> float:
        return median(piece.size for piece in self.pieces)

    @property
    def baseline(self) -> float:
        return median(piece.baseline for piece in self.pieces)

    @property
    def box(self) -> Box:
        return Box.around(piece.glyph.room for piece in self.pieces)


def rows_of(glyphs: list[Glyph]) -> list[Row]:
    """In the order of the file, which is nearly always that of reading, and keeps columns apart."""
    rows: list[Row] = []
    for piece in map(Piece.of, glyphs):
        if rows and _share_a_row(rows[-1].pieces[-1], piece):
            rows[-1].pieces.append(piece)
        else:
            rows.append(Row([piece]))
    return rows


def weave_in(rows: list[Row], added: list[Row]) -> None:
    """Puts what was found apart, such as a field's value, beside its label or else above the next row down."""
    own = [(row, row.baseline, row.size) for row in rows]
    for row in added:
        first, baseline = row.pieces[0], row.baseline
        alike = [(each, at - baseline, size) for each, at, size in own if each.angle == row.angle]
        if beside := [each for each, drop, size in alike if abs(drop) < NEXT_ROW * size]:
            host = max(beside, key=lambda each: (each.pieces[0].start < first.start, each.pieces[0].start))
            place = sum(piece.start < first.start for piece in host.pieces)
            first.glyph.starts_word = True
            host.pieces[place:place] = row.pieces
        else:
            below = next((each for each, drop, _ in alike if drop > 0), None)
            rows.insert(next((index for index, each in enumerate(rows) if each is below), len(rows)), row)


def cells_of(pieces: list[Piece]) -> list[list[Piece | None]]:
    """Split at gaps as wide as those between columns. None stands for a space."""
    pieces = _with_marks_attached(pieces)
    _raise_digits(pieces)
    _raise_digits(pieces[::-1])
    gaps = [(after.start - before.end) / max(before.size, after.size, 1) for before, after in pairwise(pieces)]
    tracking = _tracking(pieces, gaps)
    cells: list[list[Piece | None]] = [[pieces[0]]]
    for (before, piece), gap in zip(pairwise(pieces), gaps, strict=True):
        least = SPACE if before.glyph.word == piece.glyph.word else EXPECTED_SPACE
        if abs(gap) > COLUMN_GAP and not before.start <= piece.start <= before.end:
            cells.append([])
        elif gap > least + tracking[piece.glyph.run] or before.glyph.is_whole_word or piece.glyph.starts_word:
            cells[-1].append(None)
        cells[-1].append(piece)
    return cells


def _share_a_row(before: Piece, piece: Piece) -> bool:
    is_parallel = before.glyph.style.angle == piece.glyph.style.angle
    return is_parallel and abs(piece.baseline - before.baseline) < NEXT_ROW * max(before.size, piece.size)


def _with_marks_attached(pieces: list[Piece]) -> list[Piece]:
    """Each accent or vowel sign joins the nearest letter."""
    is_mark = [unicodedata.category(piece.text[0]) == "Mn" for piece in pieces]
    for index in (index for index, mark in enumerate(is_mark) if mark):
        near = [pieces[at] for at in range(max(index - 3, 0), min(index + 4, len(pieces))) if not is_mark[at]]
        ink = pieces[index].glyph.ink.levelled(pieces[index].glyph.style.angle)
        middle = (ink.left + ink.right) / 2
        if near:
            min(near, key=lambda piece: max(piece.start - middle, middle - piece.end)).text += pieces[index].text
    return [piece for piece, mark in zip(pieces, is_mark, strict=True) if not mark] or pieces


def _raise_digits(pieces: list[Piece]) -> None:
    """Judged against the last glyph on the baseline, so that "$500" with a footnote does not become "$5001"."""
    base = pieces[0]
    for before, piece in pairwise(pieces):
        is_near = max(piece.start - before.end, before.start - piece.end) < base.size / 2
        is_raised = base.baseline - piece.baseline > 0.18 * base.size
        if is_near and is_raised and 0.4 * base.size < piece.size < 1.02 * base.size and not piece.glyph.is_whole_word:
            piece.text = piece.text.translate(SUPERSCRIPTS)
        else:
            base = piece


def _tracking(pieces: list[Piece], gaps: list[float]) -> defaultdict[int, float]:
    """By run, how far apart the letters of a word are. A spaced-out heading is still made of words."""
    by_run = defaultdict[int, list[float]](list)
    for (before, piece), gap in zip(pairwise(pieces), gaps, strict=True):
        if before.text.isalpha() and piece.text.isalpha() and gap < WIDEST_TRACKING and not piece.glyph.is_whole_word:
            by_run[piece.glyph.run].append(max(gap, 0))
    in_row = [gap for found in by_run.values() for gap in found]
    usual = median(in_row) if len(in_row) > 3 else 0
    return defaultdict(lambda: usual, {run: median(found) for run, found in by_run.items() if len(found) > 3})
