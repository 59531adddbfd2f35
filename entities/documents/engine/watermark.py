"""Writes a reader's name across a picture, again and again, on the slant."""

from functools import lru_cache
from math import cos, radians, sin, sqrt
from textwrap import wrap
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

ANGLE = 30
MOST_CHARACTERS = 400
CHARACTERS_A_LINE = 56
LETTERS_ACROSS = 54
SMALLEST_LETTERS = 9
STRIP_WIDTH = 48
# Grey letters show on light and dark pages alike, and their pale edge on a grey one.
INK, EDGE = (135, 135, 135, 80), (255, 255, 255, 26)
# Tried for letters that Pillow's own font lacks.
SYSTEM_FONTS = ("DejaVuSans.ttf", "NotoSans-Regular.ttf", "NotoSansCJK-Regular.ttc", "Arial Unicode.ttf")
NO_SUCH_LETTER = "\U0010ffff"

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


class _Strip(NamedTuple):
    """A slice of the slanted words, placed from their centre."""

    left: int
    top: int
    colours: Image.Image
    mask: Image.Image


def burn_in(picture: Image.Image, words: str) -> None:
    width, height = picture.size
    size = max(SMALLEST_LETTERS, round(min(width, sqrt(width * height)) / LETTERS_ACROSS))
    strips, length, depth = _stamp(words[:MOST_CHARACTERS], size, picture.mode)
    along, across = length + 3 * size, depth + 8 * size
    cosine, sine = cos(radians(ANGLE)), sin(radians(ANGLE))
    reach = width + height
    # One copy is at the centre, so that even a small picture has a whole one.
    for row in range(-(reach // across), reach // across + 1):
        for column in range(-(reach // along) - 1, reach // along + 2):
            forward, down = (column + row % 2 / 2) * along, row * across
            x, y = round(width / 2 + forward * cosine + down * sine), round(height / 2 - forward * sine + down * cosine)
            for left, top, colours, mask in strips if abs(2 * x - width) < width + length + depth else ():
                picture.paste(colours, (x + left, y + top), mask)


@lru_cache(maxsize=8)
def _stamp(words: str, size: int, mode: str) -> tuple[list[_Strip], int, int]:
    """With its length and depth. In strips, since blending the empty corners would take most of the time."""
    font, spelt = _spell(" ".join(words.split()), size)
    text, edge = "\n".join(wrap(spelt, CHARACTERS_A_LINE, break_on_hyphens=False)), max(1, size // 24)
    left, top, right, bottom = ImageDraw.Draw(Image.new("L", (1, 1))).textbbox((0, 0), text, font, stroke_width=edge)
    level = Image.new("RGBA", (int(right - left) + 4, int(bottom - top) + 4))
    ImageDraw.Draw(level).text((2 - left, 2 - top), text, INK, font, stroke_width=edge, stroke_fill=EDGE)
    slanted, strips = level.rotate(ANGLE, Image.Resampling.BILINEAR, expand=True), []
    for start in range(0, slanted.width, STRIP_WIDTH):
        strip = slanted.crop((start, 0, start + STRIP_WIDTH, slanted.height))
        if inked := strip.getbbox():
            place, strip = (start + inked[0] - slanted.width // 2, inked[1] - slanted.height // 2), strip.crop(inked)
            strips.append(_Strip(*place, strip.convert("RGB").convert(mode), strip.getchannel("A")))
    return strips, level.width, level.height


def _spell(words: str, size: int) -> tuple[Font, str]:
    """A letter that no font has is given by its number, since a row of empty boxes would name nobody."""
    font: Font = ImageFont.load_default(size)
    missing = _missing(font, words)
    for name in SYSTEM_FONTS:
        if missing and (other := _system_font(name, size)) and len(lacking := _missing(other, words)) < len(missing):
            font, missing = other, lacking
    return font, "".join(f"[U+{ord(letter):04X}]" if letter in missing else letter for letter in words)


@lru_cache(maxsize=32)
def _system_font(name: str, size: int) -> Font | None:
    try:
        return ImageFont.truetype(name, size)
    except OSError:
        return None


def _missing(font: Font, words: str) -> set[str]:
    empty_box = bytes(font.getmask(NO_SUCH_LETTER))
    return {letter for letter in set(words) if not " " <= letter <= "~" and bytes(font.getmask(letter)) == empty_box}
