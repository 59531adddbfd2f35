"""Takes out of a page what its attributes and its own style sheets hide on a wide screen."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

# Never shown as text, and so no cause for a warning.
NOT_CONTENT = {"head", "title", "script", "style", "template", "noscript", "noembed", "noframes", "datalist", "rp"}
NOT_CONTENT |= {"iframe", "object", "video", "audio", "canvas", "select", "svg", "annotation", "annotation-xml"}
OTHER_SCREENS = re.compile(r"^\s*(?:only\s+)?(?:print|speech)|not\s+screen|max-(?:device-)?width|prefers-", re.I)
WHITE = (255, 255, 255)
FAR_OFF = -500
Colour = tuple[int, ...]
Style = dict[str, str]


class _Inherited(NamedTuple):
    is_tiny: bool = False
    is_invisible: bool = False
    # None where it cannot be known.
    ink: Colour | None = None
    paper: Colour | None = WHITE

    @property
    def hides_text(self) -> bool:
        return self.is_tiny or self.is_invisible or self.ink == () or (self.ink is not None and self.ink == self.paper)


def remove_hidden(root: Element) -> int:
    """Counts the places that held words."""
    rules = cssselect2.Matcher()
    for sheet in root.iter("style"):
        if not OTHER_SCREENS.search(sheet.get("media", "")):
            _add_rules(rules, tinycss2.parse_stylesheet(sheet.text or "", skip_comments=True, skip_whitespace=True))
    has_other_sheets = any("stylesheet" in link.get("rel", "").lower() for link in root.iter("link"))
    # Judged first and changed afterwards, since a selector looks at an element's neighbours.
    waiting = [(cssselect2.ElementWrapper.from_html_root(root), _Inherited(paper=None if has_other_sheets else WHITE))]
    unread, hidden, blank = [], [], []
    while waiting:
        wrapper, inherited = waiting.pop()
        element, style = wrapper.etree_element, _style_of(wrapper, rules)
        if wrapper.local_name in NOT_CONTENT:
            unread.append(element)
        elif _is_hidden(element, style):
            hidden.append(element)
        else:
            inherited = _inherit(inherited, element, style)
            blank += [element] * inherited.hides_text
            waiting += [(child, inherited) for child in wrapper.iter_children()]
    count = sum(_has_words("".join(element.itertext())) for element in hidden)
    for element in blank:
        count += _has_words((element.text or "") + "".join(child.tail or "" for child in element))
        element.text = " " if element.text else None
        for child in element:
            child.tail = " " if child.tail else None
    for element in (*unread, *hidden):
        element.tag, element.text, element[:] = "span", None, []
    return count


def _has_words(text: str) -> bool:
    return bool(re.search(r"\w", text))


def _add_rules(matcher: cssselect2.Matcher, rules: list[Any]) -> None:
    for rule in rules:
        if rule.type == "qualified-rule":
            declarations = list(_declarations(rule.content))
            for selector in _selectors(rule.prelude):
                matcher.add_selector(selector, declarations)
        elif rule.type == "at-rule" and rule.lower_at_keyword in ("media", "supports", "layer") and rule.content:
            queries = tinycss2.serialize(rule.prelude).split(",")
            if not all(OTHER_SCREENS.search(query) for query in queries):
                _add_rules(matcher, tinycss2.parse_rule_list(rule.content, skip_comments=True, skip_whitespace=True))


def _selectors(prelude: list[Any]) -> Iterator[Any]:
    """One by one, since a browser may know a selector in the list that this library does not."""
    tokens: list[Any] = []
    for piece in (*prelude, ","):
        if piece == ",":
            with suppress(cssselect2.SelectorError):
                yield from (each for each in cssselect2.compile_selector_list(tokens) if not each.pseudo_element)
            tokens = []
        else:
            tokens.append(piece)


def _declarations(content: Any) -> Iterator[tuple[bool, str, str]]:
    for each in tinycss2.parse_blocks_contents(content, skip_comments=True, skip_whitespace=True):
        if each.type == "declaration":
            words = tinycss2.serialize(token for token in each.value if token.type != "comment")
            yield each.important, each.lower_name, words.strip().lower()


def _style_of(wrapper: cssselect2.ElementWrapper, rules: cssselect2.Matcher) -> Style:
    declarations = [each for match in rules.match(wrapper) for each in match[-1]]
    if inline := wrapper.etree_element.get("style"):
        declarations += _declarations(inline)
    ranked = sorted(declarations, key=lambda declaration: declaration[0])
    return {"background" if name == "background-color" else name: setting for _, name, setting in ranked}


def _amount(setting: str | None) -> float:
    found = re.match(r"[+-]?\d*\.?\d+", setting or "")
    return float(found[0]) if found else float("inf")


def _is_hidden(element: Element, style: Style) -> bool:
    is_closed = element.tag == "dialog" and "open" not in element.attrib
    is_clipped = any(style.get(name, "").startswith(("hidden", "clip")) for name in ("overflow", "overflow-y"))
    sizes = [style.get(name, "") for name in ("height", "max-height", "width", "max-width")]
    offsets = ("left", "top", "right") if style.get("position") in ("absolute", "fixed", "relative") else ()
    return (
        "hidden" in element.attrib
        or is_closed
        or style.get("display") == "none"
        or style.get("content-visibility") == "hidden"
        or _amount(style.get("opacity")) < 0.05
        or (is_clipped and any(_amount(size) == 0 or size == "1px" for size in sizes))
        or any(_amount(style.get(name)) <= FAR_OFF for name in (*offsets, "text-indent", "margin-left"))
        or bool(re.fullmatch(r"rect\((?:[01](?:px)?[\s,]*){4}\)", style.get("clip", "")))
        or style.get("clip-path") in ("inset(50%)", "inset(100%)")
        or style.get("transform") == "scale(0)"
    )


def _inherit(above: _Inherited, element: Element, style: Style) -> _Inherited:
    is_tiny, is_invisible, ink, paper = above
    if (size := style.get("font-size", style.get("font"))) and size != "inherit":
        is_relative = bool(re.fullmatch(r"[\d.]+(?:em|%)", size))
        is_tiny = _amount(size) == 0 or (is_tiny if is_relative else bool(re.match(r"[01]?(?:\.\d+)?p[xt]", size)))
    if style.get("visibility") in ("visible", "hidden", "collapse"):
        is_invisible = style["visibility"] != "visible"
    if (colour := style.get("color", element.get("color"))) and colour not in ("inherit", "currentcolor"):
        ink = _colour(colour)
    if background := style.get("background", element.get("bgcolor")):
        paper = paper if background == "none" or _colour(background) == () else _colour(background)
    # What lies behind the text is then a picture, or some other element.
    if "background-image" in style or "background" in element.attrib or style.get("position") in ("absolute", "fixed"):
        paper = None
    if "text" in (style.get("background-clip"), style.get("-webkit-background-clip")):
        ink = None
    return _Inherited(is_tiny, is_invisible, ink, paper)


def _colour(setting: str) -> Colour | None:
    """Empty if it is transparent."""
    colour = parse_color(setting)
    if colour is None or isinstance(colour, str):
        return None
    if colour.alpha == 0:
        return ()
    with suppress(NotImplementedError):
        return tuple(round(255 * (part or 0)) for part in colour.to("srgb").coordinates) if colour.alpha == 1 else None
    return None
