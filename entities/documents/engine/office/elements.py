"""Works on XML by local names, since Strict Open XML has the same ones in other namespaces."""

import re
from typing import Any

Element = Any  # lxml ships no types
POINTS_IN = {"cm": 72 / 2.54, "mm": 72 / 25.4, "in": 72, "pt": 1}


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def every(root: Element, *names: str) -> list[Element]:
    """As a list, so that the tree may change meanwhile."""
    return list(root.iter(*(f"{{*}}{name}" for name in names)))


def find(element: Element | None, path: str) -> Element | None:
    for name in path.split("/"):
        element = None if element is None else next(element.iterchildren(f"{{*}}{name}"), None)
    return element


def value(element: Element | None, name: str = "val", default: str = "") -> str:
    attributes = () if element is None else element.items()
    return next((text for key, text in attributes if key.rpartition("}")[2] == name), default)


def is_true(text: str | None) -> bool:
    return (text or "").strip().lower() in ("1", "true", "on")


def number(text: str | None, default: float = 0) -> float:
    try:
        return float(text or "")
    except ValueError:
        return default


def points(length: str) -> float:
    parts = re.fullmatch(r"([\d.]+)(\w+)", length)
    return number(parts[1]) * POINTS_IN.get(parts[2], 1) if parts else 0


def named_like(element: Element, name: str) -> str:
    """In the element's namespace."""
    return str(element.tag).removesuffix(name_of(element)) + name


def child_of(parent: Element, name: str, before: tuple[str, ...] = ()) -> Element:
    """Added if there is none."""
    if (child := find(parent, name)) is None:
        position = next((at for at, each in enumerate(parent) if name_of(each) in before), len(parent))
        parent.insert(position, child := parent.makeelement(named_like(parent, name)))
    return child


def has_words(element: Element, *names: str) -> bool:
    return any(text.strip() for each in every(element, *names) for text in each.itertext())


def remove(*elements: Element) -> None:
    """lxml would take the text that follows an element along with it."""
    for element in elements:
        if (parent := element.getparent()) is None:
            continue
        if element.tail and (before := element.getprevious()) is not None:
            before.tail = (before.tail or "") + element.tail
        elif element.tail:
            parent.text = (parent.text or "") + element.tail
        parent.remove(element)


def unwrap(element: Element) -> None:
    for child in list(element):
        element.addprevious(child)
    remove(element)
