"""Finds what a PDF carries that its pages do not show."""

from typing import Any

from entities.documents.engine import Warning
from entities.documents.engine.pdf.annotations import NOT_SHOWN
from entities.documents.engine.pdf.layers import Layers, at, dictionaries
from entities.documents.engine.pdf.opening import open_pdf
from entities.documents.engine.pdf.revisions import holds_earlier_words

NOTES = ("/Text", "/Caret", "/Sound", "/FreeText")
# What these say is a description, or repeats another annotation.
NEVER_COMMENTS = ("/Link", "/Widget", "/Popup", "/FileAttachment", "/Screen", "/Watermark")
DEEPEST_FIELD = 16


def warnings_of(pdf: str) -> list[Warning]:
    document = open_pdf(pdf)
    with document.structure() as structure:
        annotations = [each for page in structure.pages for each in dictionaries(at(page, "/Annots"))]
        pinned = sum(at(each, "/Subtype") == "/FileAttachment" for each in annotations)
        counts = (
            ("comments", "comment", sum(map(_is_comment, annotations))),
            ("attachments", "attached file", document.count_attachments() + pinned),
            ("hidden_layers", "hidden layer", Layers(structure.root_object).count_hidden),
            ("hidden_fields", "hidden form field", sum(map(_is_hidden_value, annotations))),
        )
    found = [Warning(kind, f"It has {count:,} {name}{'s' * (count > 1)}.") for kind, name, count in counts if count]
    if holds_earlier_words(document):
        found.append(Warning("earlier_revisions", "It still holds an earlier revision, with text since removed."))
    return found


def _has_words(value: Any) -> bool:
    return isinstance(value, str | bytes) and bool(value.strip())


def _is_comment(annotation: Any) -> bool:
    kind, is_typed = at(annotation, "/Subtype"), str(at(annotation, "/IT")).lower() == "/freetexttypewriter"
    if kind in NEVER_COMMENTS or (is_typed and _is_shown(annotation)):
        return False
    return kind in NOTES or _has_words(at(annotation, "/Contents")) or _has_words(at(annotation, "/RC"))


def _is_shown(annotation: Any) -> bool:
    flags = at(annotation, "/F")
    return not (isinstance(flags, int) and flags & NOT_SHOWN)


def _is_hidden_value(annotation: Any) -> bool:
    if at(annotation, "/Subtype") != "/Widget" or _is_shown(annotation):
        return False
    values = (at(annotation, *["/Parent"] * depth, "/V") for depth in range(DEEPEST_FIELD))
    return any(_has_words(value) and value != "/Off" for value in values)
