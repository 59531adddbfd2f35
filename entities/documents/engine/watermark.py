"""Writes a reader's name across a picture, again and again, on the slant."""

from functools import lru_cache
from math import cos, radians, sin, sqrt
from textwrap import wrap

from PIL import Image, ImageDraw, ImageFont

ANGLE = 30
MOST_CHARACTERS = 400
CHARACTERS_A_LINE = 56
LETTERS_ACROSS = 54
SMALLEST_LETTERS = 9
# Grey letters show on light and dark pages alike, and their pale edge on a grey one.
INK, EDGE = (135, 135, 135, 88), (255, 255, 255, 26)
# Tried for letters that Pillow's own font lacks.
SYSTEM_FONTS = ("DejaVuSans.ttf", "NotoSans-Regular.ttf", "NotoSansCJK-Regular.ttc", "Arial Unicode.ttf")
NO_SUCH_LETTER = "\U0010ffff"

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


def burn_in(picture: Image.Image, words: str) -> None:
    width, height = picture.size
    size = max(SMALLEST_LETTERS, round(min(width, sqrt(width * height)) / LETTERS_ACROSS))
    stamp, length, depth = _stamp(words[:MOST_CHARACTERS], size)
    along, across = length + 3 * size, depth + 8 * size
    cosine, sine = cos(radians(ANGLE)), sin(radians(ANGLE))
    reach = width + height
    # One copy is at the centre, so that even a small picture has a whole one.
    for row in range(-(reach // across), reach // across + 1):
        for column in range(-(reach // along) - 1, reach // along + 2):
            forward, down = (column + row % 2 / 2) * along, row * across
            left = round((width - stamp.width) / 2 + forward * cosine + down * sine)
            top = round((height - stamp.height) / 2 - forward * sine + down * cosine)
            if -stamp.width < left < width and -stamp.height < top < height:
                picture.paste(stamp, (left, top), stamp)


@lru_cache(maxsize=8)
def _stamp(words: str, size: int) -> tuple[Image.Image, int, int]:
    """Slanted, with the width and height that it had before."""
    font, spelt = _spell(" ".join(words.split()), size)
    text, edge = "\n".join(wrap(spelt, CHARACTERS_A_LINE, break_on_hyphens=False)), max(1, size // 24)
    left, top, right, bottom = ImageDraw.Draw(Image.new("L", (1, 1))).textbbox((0, 0), text, font, stroke_width=edge)
    level = Image.new("RGBA", (int(right - left) + 4, int(bottom - top) + 4))
    ImageDraw.Draw(level).text((2 - left, 2 - top), text, INK, font, stroke_width=edge, stroke_fill=EDGE)
    return level.rotate(ANGLE, Image.Resampling.BILINEAR, expand=True), level.width, level.height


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
