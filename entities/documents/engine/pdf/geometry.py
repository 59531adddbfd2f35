"""Boxes on a drawn page, in pixels from its top left corner."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import ceil, cos, floor, radians, sin
from typing import Generic, NamedTuple, TypeVar

Item = TypeVar("Item")
CELL = 64


def level(point: tuple[float, float], angle: int) -> tuple[float, float]:
    if not angle:
        return point
    (x, y), cosine, sine = point, cos(radians(angle)), sin(radians(angle))
    return x * cosine + y * sine, y * cosine - x * sine


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    @classmethod
    def spanning(cls, across: Sequence[float], down: Sequence[float]) -> "Box":
        return cls(min(across), min(down), max(across), max(down))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def area(self) -> float:
        return max(self.width, 0) * max(self.height, 0)

    @property
    def pixels(self) -> tuple[int, int, int, int]:
        return floor(self.left), floor(self.top), ceil(self.right), ceil(self.bottom)

    def within(self, other: "Box") -> "Box":
        """Without area where they do not meet."""
        left, top = max(self.left, other.left), max(self.top, other.top)
        return Box(left, top, max(left, min(self.right, other.right)), max(top, min(self.bottom, other.bottom)))

    def levelled(self, angle: int) -> "Box":
        """As it stands once the page is turned so that text at this angle runs from left to right."""
        if not angle:
            return self
        corners = [level((x, y), angle) for x in (self.left, self.right) for y in (self.top, self.bottom)]
        return Box.spanning(*zip(*corners, strict=True))

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)


class Grid(Generic[Item]):
    """Finds what lies at a place without going through everything on the page."""

    def __init__(self, page: Box) -> None:
        self._page = page
        self._cells: defaultdict[tuple[int, int], list[tuple[Box, Item]]] = defaultdict(list)

    def add(self, box: Box, item: Item) -> None:
        for cell in self._cells_of(box):
            self._cells[cell].append((box, item))

    def meeting(self, box: Box) -> Iterator[tuple[Box, Item]]:
        """May give one item several times."""
        left, top, right, bottom = box
        for cell in self._cells_of(box):
            for other, item in self._cells.get(cell, ()):
                if other[0] < right and left < other[2] and other[1] < bottom and top < other[3]:
                    yield other, item

    def _cells_of(self, box: Box) -> list[tuple[int, int]]:
        left, top, right, bottom = box.within(self._page)
        rows = range(int(top // CELL), int(bottom // CELL) + 1)
        return [(column, row) for column in range(int(left // CELL), int(right // CELL) + 1) for row in rows]
