"""Reads the words in a picture, where Tesseract is installed."""

import os
import shutil
import subprocess
import time
from functools import cache
from io import BytesIO
from itertools import groupby
from statistics import fmean, median
from typing import NamedTuple

from PIL import Image

from entities.documents.engine.bidi import has_right_to_left
from entities.documents.engine.pages import SECONDS_A_SCAN
from entities.documents.engine.pdf.geometry import Box, level
from entities.documents.engine.pdf.glyphs import Glyph, Style

# Each one makes reading slower.
MOST_LANGUAGES = 4
AS_IT_STANDS, TURNED_UPRIGHT = "3", "1"
# Of 100. Below the first, a line is most likely the grain of a photo.
DOUBTFUL, SURE = 55, 80
# Of 255. Tesseract would also read what is too faint for the eye.
LEAST_CONTRAST = 40


class Word(NamedTuple):
    glyph: Glyph
    confidence: float


class _Found(NamedTuple):
    line: tuple[str, ...]
    text: str
    box: Box
    confidence: float


def words_in(picture: Image.Image) -> list[Word] | None:
    """None if it is not installed, fails or takes too long."""
    grey, deadline = picture.convert("L"), time.monotonic() + SECONDS_A_SCAN
    try:
        found = _recognise(grey, AS_IT_STANDS, deadline)
        if len(found) > 3 and _confidence(found) < DOUBTFUL and "osd" in _installed():
            found = max(found, _recognise(grey, TURNED_UPRIGHT, deadline), key=_confidence)
    except (OSError, subprocess.SubprocessError):
        return None
    lines = [list(line) for _, line in groupby(found, key=lambda each: each.line)]
    return [word for line in lines if _is_writing(line) for word in _placed(line)]


def _run(*arguments: str, given: bytes = b"", seconds: float = SECONDS_A_SCAN) -> str:
    if not (program := shutil.which("tesseract")):
        raise FileNotFoundError("tesseract")
    variables = {**os.environ, "OMP_THREAD_LIMIT": "1"}
    done = subprocess.run(  # noqa: S603
        [program, *arguments], input=given, capture_output=True, env=variables, timeout=seconds, check=True
    )
    return done.stdout.decode(errors="replace")


@cache
def _installed() -> list[str]:
    return sorted(_run("--list-langs").splitlines()[1:], key=lambda language: language != "eng")


def _recognise(grey: Image.Image, mode: str, deadline: float) -> list[_Found]:
    encoded = BytesIO()
    grey.save(encoded, "PPM")
    languages = "+".join([language for language in _installed() if language != "osd"][:MOST_LANGUAGES])
    options = ("-l", languages, "--psm", mode, "--dpi", "200", "-c", "tessedit_create_tsv=1")
    table = _run("stdin", "stdout", *options, given=encoded.getvalue(), seconds=deadline - time.monotonic())
    found = []
    for cells in (row.split("\t") for row in table.splitlines()[1:]):
        if len(cells) == 12 and cells[11].strip():
            left, top, width, height = map(int, cells[6:10])
            box = Box(left, top, left + width, top + height)
            shades = grey.crop(box.pixels).tobytes()
            if shades and max(shades) - min(shades) >= LEAST_CONTRAST:
                found.append(_Found(tuple(cells[2:5]), cells[11].strip(), box, float(cells[10])))
    return found


def _confidence(found: list[_Found]) -> float:
    return fmean(each.confidence for each in found) if found else 0


def _is_writing(line: list[_Found]) -> bool:
    letters = sum(letter.isalnum() for each in line for letter in each.text)
    return letters > 0 and _confidence(line) >= (DOUBTFUL if letters > 3 else SURE)


def _placed(line: list[_Found]) -> list[Word]:
    """On one baseline, however askew the scan is."""
    angle = _angle_of(line)
    boxes = [each.box.levelled(angle) for each in line]
    baseline, size = median(box.bottom for box in boxes), max(box.height for box in boxes)
    style = Style(size, size, angle)
    words = []
    for each, box in zip(line, boxes, strict=True):
        origin = level((box.left, baseline), -angle)
        glyph = Glyph(each.text, each.box, each.box, origin, style, run=0, word=0, is_whole_word=True, starts_word=True)
        words.append(Word(glyph, each.confidence))
    return words


def _angle_of(line: list[_Found]) -> int:
    whole, first, last = Box.around(each.box for each in line), line[0].box, line[-1].box
    if whole.height > 1.5 * whole.width and sum(len(each.text) for each in line) > 2:
        return 90 if last.top > first.top else 270
    return 180 if last.left < first.left and not has_right_to_left("".join(each.text for each in line)) else 0
