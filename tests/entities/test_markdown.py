import pytest

from core.markdown import render_markdown

REL = ' rel="noopener noreferrer nofollow"'
CHART = "https://files.example/chart.png"


def html(text):
    return render_markdown(text).replace(REL, "").strip().removeprefix("<p>").removesuffix("</p>")


def test_columns_are_aligned_without_inline_style():
    table = html("| a | b | c | d |\n|--:|:-:|:--|---|\n| 1 | 2 | 3 | 4 |")
    assert '<td align="right">1</td>\n<td align="center">2</td>\n<td align="left">3</td>\n<td>4</td>' in table
    assert "style" not in table


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "See https://a.example/x_y_z.",
            'See <a href="https://a.example/x_y_z" class="bare">https://a.example/x_y_z</a>.',
        ),
        ("README.md, ftp://a.example, //a.example", "README.md, ftp://a.example, //a.example"),
        ("`https://a.example <br>`", "<code>https://a.example &lt;br&gt;</code>"),
        (f"![*Q3* <b>chart]({CHART})", f'<a href="{CHART}">Q3 &lt;b&gt;chart</a>'),
        (f"![]({CHART})", f'<a href="{CHART}">Image</a>'),
        (f"[![chart]({CHART})](https://a.example)", '<a href="https://a.example">chart</a>'),
        ("![chart](data:image/png;base64,AAAA)", "<a>chart</a>"),
        ("![x](javascript:alert(1))", "![x](javascript:alert(1))"),
        (r"\<br> <br onclick=x> <b>", "&lt;br&gt; &lt;br onclick=x&gt; &lt;b&gt;"),
    ],
)
def test_addresses_and_images_become_links_and_nothing_else_does(text, expected):
    assert html(text) == expected


@pytest.mark.parametrize("tag", ["<br>", "<br/>", "<BR />"])
def test_a_cell_can_hold_a_break(tag):
    assert "<td>one<br>\ntwo</td>" in html(f"| a |\n|---|\n| one{tag}two |")
