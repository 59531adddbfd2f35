"""A version's pages in the store. They are drawn again whenever one is missing, so a backup need not hold them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import BoundedSemaphore

from core.errors import Conflict
from entities.documents import store
from entities.documents.engine import Unreadable, convert, pages
from entities.models.documents import CONVERTED, DocumentFile

CONVERTED_NAME = "converted.pdf"
# Each takes a child process, and a reader who scrolls asks for many pages at once.
_AT_ONCE = BoundedSemaphore(2)


@contextmanager
def workbench(file: DocumentFile) -> Iterator[tuple[Path, Path]]:
    """The version as a PDF, and a folder to draw into. What is drawn there is kept."""
    with TemporaryDirectory(prefix="latchkey-") as scratch:
        folder = Path(scratch)
        yield _as_pdf(file, folder), folder
        keep_pages(file, folder)


def keep_pages(file: DocumentFile, folder: Path) -> None:
    for picture in folder.glob("*.jpg"):
        store.keep_drawn(file.stored_as, picture)
        picture.unlink()


def page_picture(file: DocumentFile, number: int) -> bytes:
    """As a JPEG without any mark. It needs no database."""
    path = store.drawn_path(file.stored_as, f"{number}.jpg")
    if not store.exists(path):
        try:
            with _AT_ONCE, workbench(file) as (pdf, folder):
                pages.draw(pdf, number, folder)
        except Unreadable as cause:
            raise Conflict(f"This page cannot be drawn. {cause}") from cause
    return store.read(path)


def _as_pdf(file: DocumentFile, folder: Path) -> Path:
    converted = store.drawn_path(file.stored_as, CONVERTED_NAME)
    if file.kind in CONVERTED and store.exists(converted):
        return store.local_copy(converted, folder)
    source = store.local_copy(store.path_of(file.stored_as), folder)
    if file.kind not in CONVERTED:
        return source
    convert.to_pdf(source, file.kind, folder / CONVERTED_NAME)
    store.keep_drawn(file.stored_as, folder / CONVERTED_NAME)
    return folder / CONVERTED_NAME
