"""Finds what a PDF carries that its pages do not show."""

from entities.documents.engine import Warning
from entities.documents.engine.pdf.annotations import each_annotation, is_note
from entities.documents.engine.pdf.opening import open_pdf


def warnings_of(pdf: str) -> list[Warning]:
    document = open_pdf(pdf)
    has_comments = any(is_note(annotation) for page in document for annotation in each_annotation(page))
    return [Warning("comments", "It has comments.")] if has_comments else []
