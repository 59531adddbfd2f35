"""Turns pictures and office files into a PDF of what their author meant to be seen, and tells what else files hold."""

import shutil
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from entities.documents.engine import Unreadable, Warning, child
from entities.documents.engine.kinds_of_file import OFFICE_KINDS
from entities.documents.engine.office import libreoffice

MOST_SECONDS = 120
MOST_MEMORY = 2 * 2**30
# Each kind's sentence, and what it counts.
SENTENCES = {
    "comments": ("It has {}.", "comment"),
    "tracked_changes": ("It has tracked changes.", ""),
    "hidden_text": ("It has hidden text.", ""),
    "hidden_sheets": ("It has {}.", "hidden sheet"),
    "hidden_rows": ("It has hidden rows or columns on {}.", "sheet"),
    "outside_print_area": ("It has cells outside the print area on {}.", "sheet"),
    "hidden_slides": ("It has {}.", "hidden slide"),
    "speaker_notes": ("It has speaker notes on {}.", "slide"),
    "beside_slides": ("It has text or pictures beyond the edge of {}.", "slide"),
    "cropped_pictures": ("It holds the whole of {}.", "cropped picture"),
    "embedded_files": ("It has {}, such as the workbook behind a chart.", "embedded file"),
    "attachments": ("It has {}.", "attachment"),
    "blind_copies": ("It names who was sent a blind copy.", ""),
    "location": ("It records where the photo was taken.", ""),
    "unchecked": ("Its format cannot be checked for comments, notes or anything else that is hidden.", ""),
}


def to_pdf(source: Path, kind: str, target: Path) -> None:
    if not source.stat().st_size:
        raise Unreadable("The file is empty.")
    if kind != "image":
        libreoffice.program()
    # Made here, since a child that is stopped cannot clear up.
    with TemporaryDirectory(prefix="latchkey-") as scratch:
        made = child.run("convert.to_pdf_here", source, kind, scratch, seconds=MOST_SECONDS, memory=MOST_MEMORY)
        shutil.move(made, target)


def warnings_of(source: Path, kind: str) -> list[Warning]:
    if kind not in (*OFFICE_KINDS, "image", "mail", "html", "markdown") or not source.stat().st_size:
        return []
    return warnings_from(child.run("convert.concealed_in", source, kind, memory=MOST_MEMORY))


def warnings_from(found: dict[str, int]) -> list[Warning]:
    return [
        Warning(kind, sentence.format(f"{count:,} {noun}{'s' * (count > 1)}"))
        for kind, (sentence, noun) in SENTENCES.items()
        if (count := found.get(kind))
    ]


# These run in the child, which loads only the parser that it needs.


def to_pdf_here(source: str, kind: str, scratch: str) -> str:
    if kind == "image":
        from entities.documents.engine import pictures

        pictures.to_pdf(Path(source), made := Path(scratch, "picture.pdf"))
        return str(made)
    from entities.documents.engine.office import files

    return str(files.to_pdf(Path(source), kind, Path(scratch)))


def concealed_in(source: str, kind: str) -> Counter[str]:
    if kind == "image":
        from entities.documents.engine import pictures

        return Counter(location=int(pictures.has_location(Path(source))))
    if kind == "markdown":
        from entities.documents.engine import markdown_source, texts

        return Counter(comments=markdown_source.without_unshown(texts.as_written(Path(source), kind).text)[1])
    if kind in ("mail", "html"):
        from entities.documents.engine.web import mail, page

        return (mail.read if kind == "mail" else page.read)(Path(source)).concealed
    from entities.documents.engine.office import files

    return files.concealed_in(Path(source), kind)
