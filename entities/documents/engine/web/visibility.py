"""Takes out of a page what its attributes and its own style sheets hide on a wide screen."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from entities.documents.engine.web import colours
from entities.documents.engine.web.colours import BLACK, WHITE, Colour

# Never shown as text, and so no cause for a warning.
NOT_CONTENT = {"head", "title", "script", "style", "template", "noscript", "noembed", "noframes", "datalist", "rp"}
NOT_CONTENT |= {"iframe", "object", "video", "audio", "canvas", "select", "svg", "annotation", "annotation-xml"}
OTHER_SCREENS = re.compile(r"^\s*(?:only\s+)?(?:print|speech)|not\s+screen|max-(?:device-)?width|prefers-", re.I)
FAR_OFF = -500
INHERITS = ("inherit", "unset", "revert")
NO_BACKGROUND = (*INHERITS, "initial", "none")
TAKE_BGCOLOR = ("body", "table", "thead", "tbody", "tfoot", "tr", "td", "th", "marquee")
OWN_COLOURS = {
    tag: {"color": "black", "background-color": paper}
    for tag, paper in {"mark": "yellow", "button": "#efefef", "textarea": "white", "dialog": "white"}.items()
}
VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*+))?\)")
DEEPEST_VARIABLE, LONGEST_SETTING = 8, 1000
Style = dict[str, str]


class _Inherited(NamedTuple):
    is_tiny: bool = False
    is_invisible: bool = False
    # None where it cannot be known.
    ink: Colour | None = BLACK
    paper: Colour | None = WHITE
    opacity: float = 1

    @property
    def hides_text(self) -> bool:
        if self.is_tiny or self.is_invisible or self.opacity < colours.LEAST_ALPHA:
            return True
        ink = self.ink
        return ink is not None and colours.is_lost(ink._replace(alpha=ink.alpha * self.opacity), self.paper)


def remove_hidden(root: Element) -> int:
    """Counts the places that held words."""
    rules = cssselect2.Matcher()
    for sheet in root.iter("style"):
        if not OTHER_SCREENS.search(sheet.get("media", "")):
            _add_rules(rules, tinycss2.parse_stylesheet(sheet.text or "", skip_comments=True, skip_whitespace=True))
    top = cssselect2.ElementWrapper.from_html_root(root)
    link_colour = colours.of_attribute(next((body.get("link") for body in root.iter("body")), None) or "#00e")
    # Judged first and changed afterwards, since a selector looks at an element's neighbours.
    waiting: list[tuple[Any, _Inherited, Style]] = [(top, _blank_page(root, _style_of(top, rules, {})[0]), {})]
    unread, hidden, blank = [], [], []
    while waiting:
        wrapper, inherited, variables = waiting.pop()
        element, (style, variables) = wrapper.etree_element, _style_of(wrapper, rules, variables)
        if wrapper.local_name in NOT_CONTENT:
            unread.append(element)
        elif _is_hidden(element, style):
            hidden.append(element)
        else:
            inherited = _inherit(inherited, _plain_look(element, link_colour) | style)
            blank += [element] * inherited.hides_text
            waiting += [(child, inherited, variables) for child in wrapper.iter_children()]
    count = sum(_has_words("".join(element.itertext())) for element in hidden)
    for element in blank:
        count += _has_words((element.text or "") + "".join(child.tail or "" for child in element))
        element.text = " " if element.text else None
        for child in element:
            child.tail = " " if child.tail else None
    for element in (*unread, *hidden):
        element.tag, element.text, element[:] = "span", None, []
    return count


def _blank_page(root: Element, style: Style) -> _Inherited:
    sheets = (link.get("href", "") for link in root.iter("link") if "stylesheet" in link.get("rel", "").lower())
    # A sheet that is kept elsewhere may set any colour, unless it only brings fonts.
    if any("//fonts." not in address for address in sheets):
        return _Inherited(ink=None, paper=None)
    declared = (meta.get("content", "") for meta in root.iter("meta") if meta.get("name") == "color-scheme")
    scheme = style.get("color-scheme", next(declared, ""))
    return _Inherited(ink=WHITE, paper=BLACK) if "dark" in scheme and "light" not in scheme else _Inherited()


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


def _style_of(wrapper: cssselect2.ElementWrapper, rules: cssselect2.Matcher, variables: Style) -> tuple[Style, Style]:
    """With the variables that hold inside it."""
    declarations = [each for match in rules.match(wrapper) for each in match[-1]]
    if inline := wrapper.etree_element.get("style"):
        declarations += _declarations(inline)
    ranked = sorted(declarations, key=lambda declaration: declaration[0])
    if own := {name: setting for _, name, setting in ranked if name.startswith("--")}:
        written = variables | own
        variables = variables | {name: _resolved(setting, written)[:LONGEST_SETTING] for name, setting in own.items()}
    style: Style = {}
    for _, name, setting in ranked:
        resolved = _resolved(setting, variables)
        style |= _background(resolved) if name == "background" else {name: resolved}
    return style, variables


def _resolved(setting: str, variables: Style) -> str:
    # Bounded, since variables may name each other in a ring, or grow at each step.
    for _ in range(DEEPEST_VARIABLE):
        if "var(" not in setting or len(setting) > LONGEST_SETTING:
            break
        setting = VARIABLE.sub(lambda found: variables.get(found[1], found[2] or "unset").strip(), setting)
    return setting


@lru_cache(maxsize=1024)
def _background(shorthand: str) -> Style:
    pieces = [token.serialize() for token in tinycss2.parse_component_value_list(shorthand)]
    colour = next((piece for piece in pieces if piece == "currentcolor" or colours.parse(piece)), "none")
    # A picture, or a colour that cannot be worked out.
    unknown = next((piece for piece in pieces if "(" in piece and piece != colour), "none")
    return {"background-color": colour, "background-image": unknown}


def _plain_look(element: Element, link_colour: str) -> Style:
    """What its tag and its attributes give it, where no style says otherwise."""
    look = dict(OWN_COLOURS.get(element.tag, {}))
    if element.tag == "a" and "href" in element.attrib:
        look["color"] = link_colour
    if ink := element.get({"font": "color", "body": "text"}.get(element.tag, "")):
        look["color"] = colours.of_attribute(ink)
    if element.tag in TAKE_BGCOLOR and (paper := element.get("bgcolor")):
        look["background-color"] = colours.of_attribute(paper)
    if element.get("background"):
        look["background-image"] = "url()"
    return look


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


def _inherit(above: _Inherited, style: Style) -> _Inherited:
    is_tiny, is_invisible, ink, paper, opacity = above
    if (size := style.get("font-size", style.get("font"))) and size not in INHERITS:
        is_relative = bool(re.fullmatch(r"[\d.]+(?:em|%)", size))
        is_tiny = _amount(size) == 0 or (is_tiny if is_relative else bool(re.match(r"[01]?(?:\.\d+)?p[xt]", size)))
    if style.get("visibility") in ("visible", "hidden", "collapse"):
        is_invisible = style["visibility"] != "visible"
    for name in ("color", "-webkit-text-fill-color"):
        if (colour := style.get(name)) and colour not in (*INHERITS, "currentcolor"):
            ink = BLACK if colour == "initial" else colours.parse(colour)
    # What lies behind the text is then some other element.
    if style.get("position") in ("absolute", "fixed"):
        paper = None
    if (background := style.get("background-color")) and background not in NO_BACKGROUND:
        paper = colours.laid_over(ink if background == "currentcolor" else colours.parse(background), paper)
    if style.get("background-image", "none") not in NO_BACKGROUND:
        paper = None
    if "text" in (style.get("background-clip"), style.get("-webkit-background-clip")):
        ink = None
    share = _amount(style.get("opacity")) / (100 if style.get("opacity", "").endswith("%") else 1)
    return _Inherited(is_tiny, is_invisible, ink, paper, opacity * min(share, 1))
