import random
import re
from itertools import product
from pathlib import Path

import pytest
from django.test import Client

from accounts.brand.colours import DARK, HOVER_BRIGHTNESS, LIGHT, Colour, palette

CSS = "".join(path.read_text() for path in (Path(__file__).parents[2] / "static" / "css").glob("*.css"))


def of_stylesheets(side, *names):
    return [Colour.of(re.search(rf"--{name}: light-dark\((#\w+), (#\w+)\)", CSS)[side]) for name in names]


def accents():
    chance = random.Random(1)
    yield from (Colour(*levels) for levels in product((0, 1, 128, 254, 255), repeat=3))
    yield from (Colour(level, level, level) for level in range(256))
    yield from (Colour(*chance.randbytes(3)) for _ in range(600))


@pytest.mark.parametrize(("text", "ratio"), [("#000000", 21), ("#767676", 4.54), ("#0000ff", 8.59), ("#ff0000", 4)])
def test_contrast_is_that_of_wcag(text, ratio):
    assert round(Colour.of(text).contrast(Colour.of("#ffffff")), 2) == ratio


@pytest.mark.parametrize(("side", "theme"), [(1, LIGHT), (2, DARK)])
def test_text_is_readable_with_any_accent(side, theme):
    grounds = of_stylesheets(side, "page", "panel", "raised", "hover", "desk")
    texts = of_stylesheets(side, "text", "muted")
    assert f"brightness({HOVER_BRIGHTNESS})" in CSS
    for accent in accents():
        fill, on_fill, link, wash = palette(accent, theme)
        hovered = [Colour(*(round(level * HOVER_BRIGHTNESS) for level in each)) for each in (fill, on_fill)]
        pairs = [(fill, on_fill), hovered, *product([link], [*grounds, wash]), *product(texts, [wash])]
        assert min(one.contrast(other) for one, other in pairs) >= 4.5, accent
        assert fill.contrast(grounds[0]) >= theme.least_fill_contrast, accent


def test_a_colour_that_works_is_left_alone():
    green, yellow = Colour.of("#0b6e4f"), Colour.of("#ffd400")
    assert palette(green, LIGHT).fill == palette(green, LIGHT).link == green
    assert palette(yellow, LIGHT).fill == palette(yellow, DARK).link == yellow


def test_black_turns_light_on_the_dark_theme():
    assert str(palette(Colour.of("#0a0a12"), DARK).fill) == "#e6e6e7"


def test_the_stylesheet_takes_a_colour_and_nothing_else(database):
    response = Client().get("/-/brand/ffd400.css")
    assert response["Content-Type"] == "text/css"
    assert "--accent-fill: light-dark(#ffd400, #ffd400);\n  --on-accent: light-dark(#000000, #000000);" in response.text
    assert {Client().get(f"/-/brand/{each}.css").status_code for each in ("red", "ffd4000", "ffd40}")} == {404}
