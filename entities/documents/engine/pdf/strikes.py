"""Finds struck text. A PDF has no such style: a thin line is drawn through the letters."""

from PIL import Image, ImageChops

from entities.documents.engine.pdf.annotations import struck_areas
from entities.documents.engine.pdf.contents import PATH, Part
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box, Grid
from entities.documents.engine.pdf.rows import Piece, Row

# In ems.
LOWEST, HIGHEST, THICKEST, LONGEST_OVERHANG = 0.14, 0.52, 0.22, 2.5
THICKEST_PIXELS = 24


class Strikes:
    def __init__(self, sheet: Sheet, parts: list[Part], picture: Image.Image) -> None:
        self._picture, self._rules, self._areas = picture, Grid[None](sheet.box), Grid[None](sheet.box)
        for part in parts:
            if part.kind == PATH and min(part.box.width, part.box.height) < THICKEST_PIXELS:
                self._rules.add(part.box, None)
        for edges in struck_areas(sheet.page):
            self._areas.add(sheet.box_of(*edges), None)

    def mark(self, row: Row) -> None:
        for area, _ in set(self._areas.meeting(row.box)):
            for piece in row.pieces:
                piece.is_struck |= piece.glyph.ink.within(area).area > piece.glyph.ink.area / 2
        for rule, _ in set(self._rules.meeting(row.box)):
            line = rule.levelled(row.angle)
            if (crossed := [piece for piece in row.pieces if _crosses(line, piece)]) and self._shows(rule):
                overhang = line.width - (max(each.end for each in crossed) - min(each.start for each in crossed))
                # A chart's grid line runs on far beyond a label that it crosses.
                for piece in crossed if overhang < LONGEST_OVERHANG * row.size else ():
                    piece.is_struck = True

    def _shows(self, rule: Box) -> bool:
        """For most of its length it differs from what is beside it."""
        strip = self._picture.crop(rule.grown(2).pixels).convert("L")
        if strip.height > strip.width:
            strip = strip.transpose(Image.Transpose.TRANSPOSE)
        rows = [strip.crop((2, top, strip.width - 2, top + 1)) for top in range(strip.height)]
        changes = (ImageChops.difference(row, side).histogram() for row in rows[1:-1] for side in (rows[0], rows[-1]))
        return any(sum(counts[24:]) > 0.55 * sum(counts) for counts in changes)


def _crosses(line: Box, piece: Piece) -> bool:
    rise = (piece.baseline - (line.top + line.bottom) / 2) / max(piece.size, 1)
    is_thin = line.height < THICKEST * piece.size
    return is_thin and LOWEST < rise < HIGHEST and line.left <= (piece.start + piece.end) / 2 <= line.right
