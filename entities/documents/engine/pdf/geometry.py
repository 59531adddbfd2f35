"""Boxes on a drawn page, in pixels from its top left corner."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import ceil, floor
from typing import Generic, NamedTuple, TypeVar

Item = TypeVar("Item")
CELL = 32


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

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
