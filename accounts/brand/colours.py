"""Derives from any accent the colours that keep text readable, by the contrast ratio of WCAG 2."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, Self

READABLE = 4.5
# What `.button.primary:hover` does to a fill and its text.
HOVER_BRIGHTNESS = 0.92
STEPS = 100
# Channels that differ by less than this make a grey.
LEAST_HUE = 24


class Colour(NamedTuple):
    red: int
    green: int
    blue: int

    @classmethod
    def of(cls, text: str) -> Self:
        return cls(*bytes.fromhex(text.removeprefix("#")))

    def __str__(self) -> str:
        return f"#{bytes(self).hex()}"

    @property
    def luminance(self) -> float:
        return 0.2126 * _linear(self.red) + 0.7152 * _linear(self.green) + 0.0722 * _linear(self.blue)

    def contrast(self, other: "Colour") -> float:
        darker, lighter = sorted((self.luminance, other.luminance))
        return (lighter + 0.05) / (darker + 0.05)

    def mixed(self, other: "Colour", share: float) -> "Colour":
        return Colour(*(round(own + (theirs - own) * share) for own, theirs in zip(self, other, strict=True)))


WHITE, BLACK = Colour(255, 255, 255), Colour(0, 0, 0)


class Theme(NamedTuple):
    """What static/css/base.css and the viewer put around the accent. A test holds the two together."""

    page: Colour
    # Of all backgrounds the nearest to the text, and of all text the nearest to the backgrounds.
    hardest_ground: Colour
    faintest_text: Colour
    # Where a colour moves to stand out more.
    ink: Colour
    least_fill_contrast: float
    wash_share: float


# A light fill may stay a brand's own yellow, since its text marks the button. A dark one on dark would be lost.
LIGHT = Theme(WHITE, Colour.of("#e9eaee"), Colour.of("#5d606c"), BLACK, least_fill_contrast=1.3, wash_share=0.1)
DARK = Theme(Colour.of("#16171b"), Colour.of("#2c2e36"), Colour.of("#a6a9b6"), WHITE, 3, wash_share=0.22)


class Palette(NamedTuple):
    fill: Colour
    on_fill: Colour
    link: Colour
    wash: Colour


@lru_cache(maxsize=256)
def palette(accent: Colour, theme: Theme) -> Palette:
    """Each colour is as near to the accent as its job allows."""
    if max(accent) - min(accent) < LEAST_HUE and accent.contrast(theme.page) < theme.least_fill_contrast:
        # Black on the dark theme turns nearly white, and white on the light nearly black: grey would look disabled.
        accent = accent.mixed(theme.ink, 0.9)
    visible = _nearest(accent, theme.ink, lambda each: each.contrast(theme.page) >= theme.least_fill_contrast)
    fill = _nearest(visible, BLACK, lambda each: _carries(each, WHITE) or _carries(each, BLACK))
    tint = theme.page.mixed(fill, theme.wash_share)
    wash = _nearest(tint, theme.page, lambda each: each.contrast(theme.faintest_text) >= READABLE)
    link = _nearest(accent, theme.ink, lambda each: min(map(each.contrast, (theme.hardest_ground, wash))) >= READABLE)
    return Palette(fill, WHITE if _carries(fill, WHITE) else BLACK, link, wash)


def _carries(fill: Colour, text: Colour) -> bool:
    dimmed_fill, dimmed_text = (each.mixed(BLACK, 1 - HOVER_BRIGHTNESS) for each in (fill, text))
    return min(fill.contrast(text), dimmed_fill.contrast(dimmed_text)) >= READABLE


def _nearest(start: Colour, end: Colour, is_good: Callable[[Colour], bool]) -> Colour:
    """`end` must be good."""
    return next(filter(is_good, (start.mixed(end, step / STEPS) for step in range(STEPS + 1))))


def _linear(level: int) -> float:
    share = level / 255
    return share / 12.92 if share <= 0.04045 else float(((share + 0.055) / 1.055) ** 2.4)
