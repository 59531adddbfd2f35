"""A Word file's text, for servers that have no LibreOffice to lay out its pages."""

import re
from collections.abc import Iterator
from pathlib import Path

from entities.documents.engine import Unreadable
from entities.documents.engine.kinds_of_file import DOC, DOCX
from entities.documents.engine.office import files, word
from entities.documents.engine.office.elements import Element, every, find, name_of, value
from entities.documents.engine.office.package import Package
from entities.documents.engine.office.word_numbers import Numbers, spell
from entities.documents.engine.office.word_styles import Styles
from entities.documents.engine.superscripts import raised

MARKS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
NOT_TEXT = ("pPr", "rPr", "sdtPr", "Fallback")
NOTE_FORMS = {"footnote": "decimal", "endnote": "lowerRoman"}
# Stand for the ends of struck text until neighbouring runs are joined. XML cannot hold them.
STRUCK, UNSTRUCK = "\x01", "\x02"


def read(source: Path) -> str:
    format = files.format_of(source, "docx")
    if format == DOC:
        raise Unreadable("The file is in Word's older .doc format. Save it as .docx.")
    if format != DOCX:
        raise files.not_a("docx")
    package = Package(source)
    word.reduce(package)
    name, document = next(part for part in package.parts("document").items() if "wordprocessingml" in part[1].tag)
    writer = _Writer(package)
    roots = [document, *package.roots("footnotes", "endnotes"), *_shown_margins(package, name)]
    text = "".join(piece for root in roots for piece in writer.pieces(root)).replace(UNSTRUCK + STRUCK, "")
    text = re.sub(f"{STRUCK}([^{STRUCK}{UNSTRUCK}]*){UNSTRUCK}", _struck, text)
    return re.sub(r"\n{3,}", "\n\n", text.replace("\t\n", "\n"))


def _struck(match: re.Match[str]) -> str:
    return match[1].replace(words, f"~~{words}~~", 1) if (words := match[1].strip()) else match[1]


def _shown_margins(package: Package, name: str) -> list[Element]:
    """A file keeps the header of its first page, and of even pages, after they are switched off."""
    related, document = package.related(name), package.trees[name]
    is_shown = {
        "default": True,
        "first": _is_switched_on([document], "titlePg"),
        "even": _is_switched_on(package.roots("settings"), "evenAndOddHeaders"),
    }
    references = every(document, "headerReference", "footerReference")
    keys = dict.fromkeys(value(each, "id") for each in references if is_shown.get(value(each, "type", "default")))
    return [related[key] for key in keys if key in related]


def _is_switched_on(roots: list[Element], name: str) -> bool:
    return any(value(each) not in ("0", "false", "off") for root in roots for each in every(root, name))


class _Writer:
    def __init__(self, package: Package) -> None:
        self.styles = Styles(package)
        self.numbers = Numbers(package, self.styles)
        self.notes: dict[tuple[str, str], str] = {}

    def pieces(self, element: Element) -> Iterator[str]:
        for child in element:
            name = name_of(child)
            if name == "t":
                yield self._as_set(child.text or "", element)
            elif name in MARKS:
                yield MARKS[name]
            elif name == "tc":
                yield " ".join("".join(self.pieces(child)).split()) + "\t"
            elif name in ("footnoteReference", "endnoteReference"):
                yield self._note_mark(name.removesuffix("Reference"), value(child, "id"))
            elif name in ("footnoteRef", "endnoteRef"):
                note = next(child.iterancestors("{*}footnote", "{*}endnote"), None)
                yield self._note_mark(name.removesuffix("Ref"), value(note, "id"))
            elif name not in NOT_TEXT:
                if name == "p" and find(child, "pPr") is not None and (label := self.numbers.next_label(child)):
                    yield f"{label} "
                yield from self.pieces(child)
                yield {"p": "\n\n", "tr": "\n", "tbl": "\n"}.get(name, "")

    def _as_set(self, text: str, run: Element) -> str:
        if value(next(self.styles.of_run(run, "vertAlign"), None)) == "superscript":
            text = raised(text)
        is_struck = self.styles.is_on(run, "strike") or self.styles.is_on(run, "dstrike")
        return f"{STRUCK}{text}{UNSTRUCK}" if is_struck else text

    def _note_mark(self, kind: str, note_id: str) -> str:
        if (kind, note_id) not in self.notes:
            count = 1 + sum(other == kind for other, _ in self.notes)
            self.notes[kind, note_id] = raised(spell(count, NOTE_FORMS[kind]))
        return self.notes[kind, note_id]
