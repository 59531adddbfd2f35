"""Pages whose words are in a picture, and the invisible text that a scanner lays over them."""

from difflib import SequenceMatcher
from itertools import groupby

from PIL import Image, ImageChops

from entities.documents.engine.pdf.contents import IMAGE, PATH, Part, left_out
from entities.documents.engine.pdf.drawing import Sheet
from entities.documents.engine.pdf.geometry import Box, Grid
from entities.documents.engine.pdf.glyphs import Glyph, text_of
from entities.documents.engine.pdf.tesseract import LEAST_CONTRAST, SURE, Word
from entities.documents.engine.pdf.visibility import SMALLEST_SIZE

# Shares of the page.
LEAST_SCAN, LEAST_PICTURE = 0.4, 0.03
# A scan may bear a stamp, a page number or a signing service's header as real text.
MOST_GLYPHS_ON_A_SCAN = 200
# So many paths, and no text, may be letters turned into outlines.
LEAST_OUTLINES = 20
MARGIN = 0.12
LAST_LATIN = "\u024f"


def words_among(glyphs: list[Glyph]) -> list[list[Glyph]]:
    return [list(word) for _, word in groupby(glyphs, key=lambda glyph: glyph.word)]


def room_of(word: list[Glyph]) -> Box:
    return Box.around(glyph.room for glyph in word)


def has_contrast(picture: Image.Image, box: Box) -> bool:
    shades = picture.crop(box.within(Box(0, 0, *picture.size)).pixels).convert("L").histogram()
    used = [shade for shade, count in enumerate(shades) if count]
    return bool(used) and used[-1] - used[0] >= LEAST_CONTRAST


def share_of_images(parts: list[Part], page: Box) -> float:
    return sum(part.box.within(page).area for part in parts if part.kind == IMAGE) / page.area


def may_be_scan(parts: list[Part], picture: Image.Image, glyphs_seen: int) -> bool:
    page = Box(0, 0, *picture.size)
    if glyphs_seen:
        is_filled = glyphs_seen <= MOST_GLYPHS_ON_A_SCAN and share_of_images(parts, page) >= LEAST_SCAN
        return is_filled and _is_mostly_paper(picture)
    has_outlines = sum(part.kind == PATH for part in parts) >= LEAST_OUTLINES
    return (has_outlines or share_of_images(parts, page) >= LEAST_PICTURE) and has_contrast(picture, page)


def keep_to_the_margins(glyphs: set[Glyph], page: Box) -> bool:
    """As a stamp on a scan does. The title of a slide with a picture behind it does not."""
    middle = page.grown(-MARGIN * min(page.width, page.height))
    return not any(glyph.ink.within(middle).area for glyph in glyphs)


def layer_over_print(glyphs: list[Glyph], sheet: Sheet, parts: list[Part], picture: Image.Image) -> list[list[Glyph]]:
    """The invisible words that lie on what looks like print in a scan, with nothing drawn over it."""
    invisible = [glyph for glyph in glyphs if glyph.style.is_invisible and glyph.style.size >= SMALLEST_SIZE]
    scans = {part.key for part in parts if share_of_images([part], sheet.box) >= LEAST_SCAN} if invisible else set()
    if not scans:
        return []
    with left_out(part for part in parts if part.key not in scans):
        scan = sheet.draw_bare()
    # A highlighter changes one colour and leaves another, while a cover changes them all.
    red, green, blue = ImageChops.difference(scan, picture).split()
    overlaid, grey = ImageChops.darker(ImageChops.darker(red, green), blue), picture.convert("L")
    return [word for word in words_among(invisible) if _lies_on_print(word, grey, overlaid, sheet.box)]


class Witness:
    """Compares words that the file claims with those known to stand at the same place."""

    def __init__(self, words: list[Word], page: Box) -> None:
        self._words = Grid[Word](page)
        for word in words:
            self._words.add(word.glyph.room, word)

    def confirms(self, word: list[Glyph], likeness: float = 0.8) -> bool:
        claimed, room = _letters(text_of(word)), room_of(word)
        near = {_letters(each.glyph.text) for _, each in self._words.meeting(room.grown(word[0].style.size / 2))}
        # A figure that is nearly the same is another figure.
        is_exact = any(map(str.isdigit, claimed))
        return any(
            claimed in read or (not is_exact and SequenceMatcher(None, claimed, read).ratio() >= likeness)
            for read in near
        )

    def contradicts(self, word: list[Glyph]) -> bool:
        """Tesseract may lack the language, so it is heard only on Latin letters and digits."""
        claimed, room = _letters(text_of(word)), room_of(word)
        if len(claimed) < 2 or max(claimed) > LAST_LATIN:
            return False
        here = [each for box, each in self._words.meeting(room) if box.within(room).area > min(box.area, room.area) / 3]
        is_split = claimed in _letters("".join(each.glyph.text for each in dict.fromkeys(here)))
        return any(each.confidence >= SURE for each in here) and not (is_split or self.confirms(word, 0.6))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def _is_mostly_paper(picture: Image.Image) -> bool:
    shades = picture.reduce(4).convert("L").histogram()
    return sum(shades[150:]) > 0.7 * sum(shades)


def _lies_on_print(word: list[Glyph], grey: Image.Image, overlaid: Image.Image, page: Box) -> bool:
    room = room_of(word)
    if room.within(page).area <= 0.8 * room.area:
        return False
    area = room.within(page).pixels
    changes = overlaid.crop(area).histogram()
    if sum(changes[LEAST_CONTRAST:]) > 0.02 * sum(changes):
        return False
    patch = grey.crop(area)
    if word[0].style.angle % 180 in range(45, 135):
        patch = patch.transpose(Image.Transpose.TRANSPOSE)
    shades = sorted(patch.tobytes())
    darkest, paper = shades[len(shades) // 200], shades[len(shades) * 9 // 10]
    is_on_paper = paper - shades[len(shades) // 2] < (paper - darkest) / 3
    if paper - darkest < LEAST_CONTRAST or not is_on_paper:
        return False
    # Print is many short strokes. A bar or a blank, even over a part of the word, is one long stretch.
    ink = patch.point(lambda shade: 255 * (shade < (darkest + 2 * paper) / 3))
    columns = ink.resize((ink.width, 1), Image.Resampling.BOX).tobytes()
    longest = max(len(list(stretch)) for _, stretch in groupby(columns))
    return longest < max(1.5 * ink.width / len(word), 0.8 * ink.height) and any(columns) and len(set(columns)) > 2
