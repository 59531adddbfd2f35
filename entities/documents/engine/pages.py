"""A PDF's pages as pictures and as text. The work is done by the package `pdf`, in a child process."""

from pathlib import Path
from typing import NamedTuple

from entities.documents.engine import Warning, child

SECONDS_A_SCAN = 20


class Line(NamedTuple):
    """Its place is in fractions of the page as shown."""

    text: str
    left: float
    top: float
    width: float
    height: float


class PageText(NamedTuple):
    number: int
    text: str
    lines: list[Line]
    conceals_text: bool
    is_unread_scan: bool


def lay_out(pdf: Path, folder: Path) -> list[list[float]]:
    """Each page's width and height in points. Draws the first page alone, as `1.jpg`."""
    sizes: list[list[float]] = child.run("pdf.drawing.lay_out", pdf, folder)
    return sizes


def draw(pdf: Path, number: int, folder: Path) -> None:
    """As `<number>.jpg`."""
    child.run("pdf.drawing.draw", pdf, number, folder)


def read(pdf: Path, first: int, last: int, folder: Path) -> list[PageText]:
    """What can be seen on those pages, which are drawn as well."""
    seconds = child.MOST_SECONDS + SECONDS_A_SCAN * (last - first + 1)
    found = map(PageText._make, child.run("pdf.reading.read", pdf, first, last, folder, seconds=seconds))
    return [page._replace(lines=[Line(*line) for line in page.lines]) for page in found]


def warnings_of(pdf: Path) -> list[Warning]:
    """What the file carries beside its pages. Text concealed on a page is for `read` to find."""
    return [Warning(*found) for found in child.run("pdf.extras.warnings_of", pdf)]
