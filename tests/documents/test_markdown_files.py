import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.markdown import render_markdown
from entities.documents.engine import convert, texts
from entities.documents.engine.markdown_source import without_unshown
from tests.documents.office_files import saved

ORDINARY = """Terms  \n=====\n\n*  See [the deck][Deck], [fees][] and ![a chart].\t\n
[deck]:   <https://a.example/deck>\n  'Our deck'\n[FEES]: /fees\n[a chart]: c.png\n
```\n[//]: # (code)\n```\n\n    [code]: too\n\n`[](code)` \\[](escaped) ![](a.png) list[](a b)\n[in]: paragraph\n
| a | b \\| c |\n|---|---|\n| 1 | 2 \\| 3 | |\n\n<!-- shown as it is written -->"""


def test_what_the_page_shows_stays_as_it_was_written():
    assert without_unshown(ORDINARY) == (ORDINARY, 0)


@pytest.mark.parametrize(
    ("source", "left"),
    [
        ("a\n\n[//]: # (secret)\n\nb", "a\n\n\n\nb"),
        ('[note]: <> "secret\nsecret"\nb', "\nb"),
        ("[//]: # (secret)\na\n[//]: # (shown)", "\na\n[//]: # (shown)"),
        ("`[secret]`\n\n[secret]: https://a.example", "`[secret]`\n\n\n"),
        ("[a]\n\n[a]: /one\n[A]: /secret\n", "[a]\n\n[a]: /one\n\n"),
        ("a\n- [//]: # (secret)\n  b", 'a\n- [///]: # ""\n  b'),
        ("> [//]: #\n> (secret)\n> b", '> [///]: # ""\n> b'),
        ("1. a\n\n[//]: # (secret)\n\n1. b", '1. a\n\n[///]: # ""\n\n1. b'),
        ("| a |\n|---|\n| b \\| c | secret |\nd", "| a |\n|---|\n| b \\| c |\nd"),
        ('> a [](# "secret\n> secret") b\nc', "> a  b\nc"),
    ],
)
def test_what_it_does_not_show_is_left_out(source, left):
    assert without_unshown(source) == (left, 1)


LINES = ["", "", "a", "[x]", "[x]: /x", "[//]: # (secret)", "(secret)", "```", "---", "a|b", "-|-", "a|b|secret"]
STARTS = st.sampled_from(["", "", "", "> ", "- ", "1. ", "  ", "    "])


@given(st.lists(st.tuples(STARTS, st.sampled_from(LINES)).map("".join), max_size=8).map("\n".join))
def test_the_text_holds_what_the_page_shows_and_no_more(source):
    left = without_unshown(source)[0]
    page = render_markdown(left)
    assert page.split() == render_markdown(source).split() or ">//</a>" in render_markdown(source)
    assert "[x]" in source or left.count("secret") == page.count("secret")


def test_a_file_is_read_without_its_comments_and_the_owner_is_told(tmp_path):
    path = saved(tmp_path, "Fee\r\n\r\n[//]: # (secret)\r\n[b]: /secret".encode("utf-16"))
    assert texts.read(path, "markdown").text == "Fee"
    assert "secret" in texts.read_here(path, "text").text
    assert convert.warnings_of(path, "markdown") == [("comments", "It has 2 comments.")]
