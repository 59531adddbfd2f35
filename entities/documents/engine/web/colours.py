"""Reads CSS colours, and tells whether one can be made out on another."""

import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from tinycss2.color4 import parse_color

# As WCAG measures it. #ddd on white passes, and #eee does not.
LEAST_CONTRAST = 1.25
# Yellow on white, or red on green, is read by its hue alone.
OTHER_HUE = 0.3
LEAST_ALPHA = 0.05
SYSTEM = {"windowtext": "black", "canvastext": "black", "window": "white", "canvas": "white"}


class Colour(NamedTuple):
    """Each part is from 0 to 1."""

    parts: tuple[float, ...]
    alpha: float = 1


WHITE, BLACK = Colour((1, 1, 1)), Colour((0, 0, 0))


@lru_cache(maxsize=1024)
def parse(setting: str) -> Colour | None:
    """None where it cannot be known."""
    found = parse_color(SYSTEM.get(setting, setting))
    if found is None or isinstance(found, str):
        return None
    with suppress(NotImplementedError):
        return Colour(tuple(min(max(part or 0, 0), 1) for part in found.to("srgb").coordinates), found.alpha)
    return None if found.alpha else BLACK._replace(alpha=0)


def of_attribute(setting: str) -> str:
    """As CSS would write it: an attribute may leave out the #."""
    return re.sub("^(?=[0-9a-f]{6}$)", "#", setting.strip().lower())


def laid_over(top: Colour | None, below: Colour | None) -> Colour | None:
    if top is None or top.alpha == 1:
        return top
    if below is None:
        return None
    return Colour(tuple(b + (t - b) * top.alpha for t, b in zip(top.parts, below.parts, strict=True)))


def is_lost(ink: Colour, paper: Colour | None) -> bool:
    seen = laid_over(ink, paper)
    if seen is None or paper is None:
        return ink.alpha < LEAST_ALPHA
    darker, lighter = sorted((_luminance(seen), _luminance(paper)))
    apart = max(abs(one - other) for one, other in zip(seen.parts, paper.parts, strict=True))
    return (lighter + 0.05) / (darker + 0.05) < LEAST_CONTRAST and apart < OTHER_HUE


def _luminance(colour: Colour) -> float:
    red, green, blue = (part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in colour.parts)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
