"""Turns pictures and office files into a PDF of what their author meant to be seen, and tells what else they hold."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from entities.documents.engine import Unreadable, Warning, child, libreoffice

MOST_SECONDS = 120
MOST_MEMORY = 2 * 2**30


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
    return [Warning(*row) for row in child.run("convert.warnings_here", source, kind)]


def to_pdf_here(source: str, kind: str, scratch: str) -> str:
    from entities.documents.engine import pictures

    if kind == "image":
        pictures.to_pdf(Path(source), made := Path(scratch, "picture.pdf"))
        return str(made)
    return str(libreoffice.convert(Path(shutil.copy(source, Path(scratch, "file"))), "pdf", Path(scratch)))


def warnings_here(source: str, kind: str) -> list[Warning]:
    from entities.documents.engine import pictures

    if kind == "image":
        return pictures.warnings_of(Path(source))
    is_office = kind in ("docx", "document", "slides", "sheet")
    return [Warning("unchecked", "It could not be checked for anything hidden.")] if is_office else []
