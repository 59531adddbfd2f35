"""Which glyphs can be seen: those without which the drawn page would look different where their ink is.

Contrast in a glyph's box is not enough, since it may come from a photo or a label that lies on top.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from PIL import Image, ImageChops
from pypdfium2 import raw

from entities.documents.engine.pdf.contents import FORM, TEXT, Part, left_out
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box, Grid
from entities.documents.engine.pdf.glyphs import Glyph

# In pixels. On A4 this is type of about two points.
SMALLEST_SIZE = 5
# Of 255. The eye tells dark shades apart less well than light ones.
LEAST_CONTRAST = [40 if shade < 90 else 14 for shade in range(256)]
LEAST_SHARE_SEEN = 0.5
MOST_LAYERS = 16
BARE, UNSEEN, SEEN = 0, 1, 2
FAINTEST_INK = 44
DASHES = "-_\u2013\u2014"


@dataclass
class _Layer:
    """Runs that do not lie on one another, so that all can be judged from one drawing."""

    parts: list[Part] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)


def seen_among(
    glyphs: list[Glyph], sheet: Sheet, parts: list[Part], picture: Image.Image, *, is_flattened: bool = False
) -> set[Glyph]:
    """It leaves the page's text black, so draw anything else first. A flattened page must agree with `picture`."""
    layers = _layers(glyphs, parts, sheet.box)
    if not layers:
        return set()
    areas = [Box.around(glyph.ink for glyph in layer.glyphs).within(sheet.box).pixels for layer in layers]
    whole = sheet.draw() if is_flattened else picture
    changes = []
    for layer, area in zip(layers, areas, strict=True):
        with left_out(layer.parts):
            change = _difference(whole, sheet.draw(), area)
        if is_flattened:
            change = ImageChops.subtract(change, _difference(whole, picture, area).point(lambda shade: 2 * shade))
        changes.append(change)
    _blacken(parts)
    everything = sheet.parts() if is_flattened else parts
    shares = dict[Glyph, float]()
    for layer, area, change in zip(layers, areas, changes, strict=True):
        own = {part.key for part in layer.parts}
        with left_out(part for part in everything if part.key not in own):
            ink = sheet.draw_ink().crop(area)
        needed = ImageChops.multiply(ink, picture.crop(area).convert("L").point(LEAST_CONTRAST))
        verdicts = ImageChops.darker(
            ink.point([BARE] * FAINTEST_INK + [SEEN] * (256 - FAINTEST_INK)),
            ImageChops.subtract(needed, change).point([SEEN] + [UNSEEN] * 255),
        )
        shares.update((glyph, _share_seen(glyph, verdicts, area)) for glyph in layer.glyphs)
    seen = {glyph for glyph, share in shares.items() if share >= LEAST_SHARE_SEEN}
    return seen | set(_grazed(glyphs, seen, shares))


def _could_be_seen(glyph: Glyph, page: Box) -> bool:
    style = glyph.style
    is_legible = style.size >= SMALLEST_SIZE and style.stretch >= SMALLEST_SIZE / 2
    return is_legible and not style.is_invisible and glyph.ink.within(page).area > glyph.ink.area / 2


def _difference(one: Image.Image, other: Image.Image, area: tuple[int, int, int, int]) -> Image.Image:
    return ImageChops.difference(one.crop(area), other.crop(area)).convert("L")


def _blacken(parts: list[Part]) -> None:
    for part in parts:
        if part.kind in (TEXT, FORM):
            raw.FPDFPageObj_SetFillColor(part.handle, 0, 0, 0, 255)
            raw.FPDFPageObj_SetStrokeColor(part.handle, 0, 0, 0, 255)
            raw.FPDFPageObj_SetBlendMode(part.handle, b"Normal")


def _share_seen(glyph: Glyph, verdicts: Image.Image, area: tuple[int, int, int, int]) -> float:
    left, top, right, bottom = glyph.ink.pixels
    patch = verdicts.crop((left - area[0], top - area[1], right - area[0], bottom - area[1]))
    pixels, inked = patch.tobytes(), patch.getbbox()
    if not inked:
        return 0
    # What is clipped away leaves no ink. The box of a slanted glyph is larger than the glyph.
    least = (0.25 if glyph.style.angle % 90 else 0.5) * glyph.text.isalnum()
    if inked[2] - inked[0] < least * glyph.ink.width - 1 or inked[3] - inked[1] < least * glyph.ink.height - 1:
        return 0
    return pixels.count(SEEN) / (len(pixels) - pixels.count(BARE))


def _grazed(glyphs: list[Glyph], seen: set[Glyph], shares: dict[Glyph, float]) -> Iterator[Glyph]:
    """A cover may catch the last letter of the word before it, and a line through a word may hide its hyphen."""
    for before, glyph, after in zip(glyphs, glyphs[1:], [*glyphs[2:], None], strict=False):
        if before in seen and glyph not in seen:
            ends_word = glyph.text.isalpha() and before.word == glyph.word and not (after and after.word == glyph.word)
            if (ends_word and shares.get(glyph, 0) >= LEAST_SHARE_SEEN / 2) or (glyph.text in DASHES and after in seen):
                yield glyph


def _layers(glyphs: list[Glyph], parts: list[Part], page: Box) -> list[_Layer]:
    """Text that lies deeper than `MOST_LAYERS` is in none, and so counts as concealed."""
    by_run = defaultdict[int, list[Glyph]](list)
    for glyph in glyphs:
        by_run[glyph.run] += [glyph] * _could_be_seen(glyph, page)
    layers, placed = list[_Layer](), Grid[tuple[int, int]](page)
    runs = [part for part in parts if part.kind == TEXT]
    for part in reversed(runs):
        if own := by_run.get(part.key):
            near = {item for box, item in placed.meeting(part.box) if _overlap(box, part.box)}
            taken = {depth for run, depth in near if _collide(own, by_run[run])}
            depth = min(set(range(len(taken) + 1)) - taken)
            if depth < MOST_LAYERS:
                layers += [_Layer() for _ in range(len(layers), depth + 1)]
                layers[depth].parts.append(part)
                layers[depth].glyphs += own
                placed.add(part.box, (part.key, depth))
    for part in runs:
        if part.key not in by_run:
            # For a shadow or a false bold a run is drawn twice, and PDFium gives its characters once.
            twins = {depth for box, (_, depth) in placed.meeting(part.box) if _are_twins(box, part.box)}
            if twins:
                layers[min(twins)].parts.append(part)
    return layers


def _overlap(one: Box, other: Box) -> bool:
    """By more than neighbouring letters do."""
    shared = one.within(other)
    return min(shared.width, shared.height) > 0.15 * min(one.width, one.height, other.width, other.height)


def _collide(some: list[Glyph], others: list[Glyph]) -> bool:
    reach = Box.around(glyph.ink for glyph in others)
    near = [glyph.ink for glyph in some if glyph.ink.within(reach).area]
    return any(_overlap(box, glyph.ink) for box in near for glyph in others)


def _are_twins(one: Box, other: Box) -> bool:
    leeway = 1 + min(one.height, one.width) / 8
    return all(abs(edge - same) <= leeway for edge, same in zip(one, other, strict=True))
