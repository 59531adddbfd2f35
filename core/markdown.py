import re
from collections.abc import Iterator
from html import unescape

import nh3
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from linkify_it import LinkifyIt
from markdown_it import MarkdownIt
from markdown_it.renderer import RendererHTML
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

_BREAK_TAG = re.compile(r"<br ?/?>", re.IGNORECASE)


def _read_break_tag(state: StateInline, silent: bool) -> bool:
    """The one piece of HTML that is understood, since a table's cell has no other way to break a line."""
    tag = _BREAK_TAG.match(state.src, state.pos, state.posMax)
    if tag is None:
        return False
    if not silent:
        state.push("hardbreak", "br", 0)
    state.pos = tag.end()
    return True


_PARSER = MarkdownIt("commonmark", {"html": False, "breaks": True, "linkify": True})
_PARSER.enable(["table", "strikethrough", "linkify"])
_PARSER.inline.ruler.before("html_inline", "break_tag", _read_break_tag)
# Only what has a scheme: "notes.md" would pass for a domain.
_PARSER.linkify = LinkifyIt({"ftp:": None, "//": None}, {"fuzzy_link": False, "fuzzy_email": False})
_RENDERER = RendererHTML()
_CLEANER = nh3.Cleaner(
    tags=nh3.ALLOWED_TAGS - {"img"},
    # Code blocks and tables scroll sideways, so the keyboard must be able to reach them.
    set_tag_attribute_values={"pre": {"tabindex": "0"}, "table": {"tabindex": "0"}},
    allowed_classes={"a": {"bare"}},
    url_schemes={"http", "https", "mailto"},
    link_rel="noopener noreferrer nofollow",
)


def render_markdown(text: str) -> SafeString:
    tokens = _PARSER.parse(text)
    for token in tokens:
        # The page's title is its only first-level heading.
        if token.tag == "h1":
            token.tag = "h2"
        # The content security policy forbids inline style.
        if style := token.attrs.pop("style", None):
            token.attrs["align"] = str(style).removeprefix("text-align:")
        if token.children:
            token.children = list(_with_tidy_links(token.children))
    return SafeString(_CLEANER.clean(_RENDERER.render(tokens, _PARSER.options, {})))


def without_code(text: str) -> str:
    """The source of the paragraphs, less code blocks and code spans."""
    return "\n".join(re.sub(r"`[^`]*`", " ", token.content) for token in _PARSER.parse(text) if token.type == "inline")


def plain_text(text: str) -> str:
    """Its words without the marks, for a mail."""
    return re.sub(r"\n{3,}", "\n\n", unescape(strip_tags(render_markdown(text)))).strip()


def _with_tidy_links(tokens: list[Token]) -> Iterator[Token]:
    """An image would tell another site who is reading, so it becomes a link."""
    is_in_link = False
    for token in tokens:
        if token.tag == "a":
            is_in_link = token.type == "link_open"
        # Its text is its address, which print then need not repeat.
        if token.type == "link_open" and token.info == "auto":
            token.attrs["class"] = "bare"
        if token.type != "image":
            yield token
        elif is_in_link:
            yield _label_of(token)
        else:
            yield Token("link_open", "a", 1, attrs={"href": token.attrs["src"]})
            yield _label_of(token)
            yield Token("link_close", "a", -1)


def _label_of(image: Token) -> Token:
    words = "".join(" " if each.tag == "br" else each.content for each in image.children or ())
    return Token("text", "", 0, content=words.strip() or "Image")
