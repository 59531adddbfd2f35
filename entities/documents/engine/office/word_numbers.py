"""Counts Word's automatic numbers, which a file does not hold as text."""

import re
from collections import defaultdict

from entities.documents.engine.office.elements import Element, every, find, number, value
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.word_styles import Styles

ROMAN = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40}
ROMAN |= {"x": 10, "ix": 9, "v": 5, "iv": 4, "i": 1}
MOST_IN_LETTERS = 4000


class Numbers:
    def __init__(self, package: Package, styles: Styles) -> None:
        roots = [root for name, root in package.parts("numbering").items() if "glossary/" not in name]
        self.styles = styles
        self.lists = {value(each, "numId"): each for root in roots for each in every(root, "num")}
        self.schemes = {value(each, "abstractNumId"): each for root in roots for each in every(root, "abstractNum")}
        self.linked = {value(find(each, "styleLink")): each for each in self.schemes.values()}
        # Lists of one scheme count on from each other, unless they say where they start.
        self.counts: defaultdict[Element, dict[int, int]] = defaultdict(dict)
        self.begun: set[tuple[str, int]] = set()

    def next_label(self, paragraph: Element) -> str:
        list_id = value(self.styles.of_paragraph(paragraph, "pPr/numPr/numId"))
        scheme = self.schemes.get(value(find(self.lists.get(list_id), "abstractNumId")))
        if link := value(find(scheme, "numStyleLink")):
            scheme = self.linked.get(link)
        if scheme is None:
            return ""
        levels = {_depth(each): each for each in (*every(scheme, "lvl"), *every(self.lists[list_id], "lvl"))}
        depth = int(number(value(self.styles.of_paragraph(paragraph, "pPr/numPr/ilvl"))))
        counts = self.counts[scheme]
        counts[depth] = counts[depth] + 1 if depth in counts else _start(levels.get(depth))
        for override in every(self.lists[list_id], "startOverride"):
            if _depth(override.getparent()) == depth and (list_id, depth) not in self.begun:
                counts[depth] = int(number(value(override)))
        self.begun.add((list_id, depth))
        for deeper in [each for each in counts if each > depth]:
            del counts[deeper]
        if value(find(levels.get(depth), "numFmt")) == "bullet":
            return "•"

        def spelt(placeholder: re.Match[str]) -> str:
            at = int(placeholder[1]) - 1
            form = value(find(levels.get(at), "numFmt")) if find(levels.get(depth), "isLgl") is None else ""
            return spell(counts.setdefault(at, _start(levels.get(at))), form)

        return re.sub(r"%(\d)", spelt, value(find(levels.get(depth), "lvlText")))


def spell(count: int, form: str) -> str:
    if form.endswith(("Letter", "Roman")) and 0 < count < MOST_IN_LETTERS:
        rounds, letter = divmod(count - 1, 26)
        letters = chr(ord("a") + letter) * (rounds + 1) if form.endswith("Letter") else _roman(count)
        return letters.upper() if form.startswith("upper") else letters
    return {"none": "", "decimalZero": f"{count:02}"}.get(form, str(count))


def _roman(count: int) -> str:
    letters = ""
    for sign, worth in ROMAN.items():
        times, count = divmod(count, worth)
        letters += sign * times
    return letters


def _depth(level: Element) -> int:
    return int(number(value(level, "ilvl")))


def _start(level: Element | None) -> int:
    return int(number(value(find(level, "start")), 1))
