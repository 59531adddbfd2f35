"""The jobs that turn a stored file into pages and text. Each may run twice, and holds no transaction while it works."""

import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import UUID

from django.db.models import Max
from procrastinate.contrib.django import app

from core.db import fetch_rows
from entities.documents import drawing, results, store
from entities.documents.engine import ProgramMissing, Unreadable, Warning, convert, pages, texts
from entities.documents.reader import Reading
from entities.models.documents import READ_AS_TEXT, WITH_PAGES, DocumentFile, DocumentPage, FileKind, PreviewStatus

PAGES_AT_ONCE = 10
# A long file then goes to the back of the queue, behind mail and other files' first pages.
SECONDS_A_TURN = 15
FIRST_PAGE, TEXT, CATCHING_UP = -1, -2, -3
MOST_CAUGHT_UP = 100
COVERED = Warning("covered_text", "It has text that is covered, invisible, cut off or off the page.")
UNCHECKED = Warning("unchecked", "It could not be checked for anything hidden.")


def queue(job: str, file_id: UUID, priority: int) -> None:
    # By name, since the tasks import this module. The lock makes one file's jobs take turns.
    app.configure_task(f"entities.{job}", priority=priority, lock=f"file {file_id}").defer(file_id=str(file_id))


def queue_waiting_files() -> None:
    for (file_id,) in fetch_rows("SELECT latchkey.take_waiting_files(%s)", [MOST_CAUGHT_UP]):
        queue("prepare_file", file_id, CATCHING_UP)


def prepare_file(file_id: UUID) -> None:
    """Up to the first page, which is all that a reader waits for."""
    file = results.file_to_read(file_id)
    if file is None:
        return
    try:
        if file.kind in WITH_PAGES:
            _lay_out(file)
        elif file.kind in READ_AS_TEXT:
            _read_as_text(file)
        else:
            results.keep_text(file.id, Reading(message="Latchkey reads no text from this kind of file."))
    except (Unreadable, store.FileMissing) as cause:
        _fail(file, cause)
    # The document may have been deleted for good while its pages were being stored.
    store.remove_if_unused(file.stored_as)


def read_pages(file_id: UUID) -> None:
    file = results.file_to_read(file_id)
    if file is None:
        return
    try:
        if _read_for_a_turn(file):
            results.finish_pages(file.id)
        else:
            queue("read_pages", file.id, TEXT)
    except (Unreadable, store.FileMissing) as cause:
        results.add_warnings(file.id, [UNCHECKED])
        results.finish_pages(file.id, failure=_sentence(cause))
    store.remove_if_unused(file.stored_as)


def _lay_out(file: DocumentFile) -> None:
    with drawing.workbench(file) as (pdf, folder):
        sizes = pages.lay_out(pdf, folder)
    results.update(file.id, preview_status=PreviewStatus.READY, preview_message="", page_sizes=sizes, pages=len(sizes))
    queue("read_pages", file.id, TEXT)
    _look_inside(file)


def _read_for_a_turn(file: DocumentFile) -> bool:
    """Whether that reached the end."""
    with results.as_reader_of(file.id):
        done = DocumentPage.objects.filter(file=file).aggregate(last=Max("number"))["last"] or 0
    count, began = len(file.page_sizes), time.monotonic()
    with drawing.workbench(file) as (pdf, folder):
        while done < count and time.monotonic() - began < SECONDS_A_TURN:
            found = pages.read(pdf, done + 1, done := min(done + PAGES_AT_ONCE, count), folder)
            drawing.keep_pages(file, folder)
            results.keep_pages(file.id, found)
            if any(page.conceals_text for page in found):
                results.add_warnings(file.id, [COVERED])
    return done >= count


def _read_as_text(file: DocumentFile) -> None:
    _look_inside(file)
    with TemporaryDirectory(prefix="latchkey-") as folder:
        reading = texts.read(store.local_copy(store.path_of(file.stored_as), Path(folder)), file.kind)
    results.keep_text(file.id, reading)


def _look_inside(file: DocumentFile) -> None:
    if file.kind == FileKind.TEXT:
        return
    found: Iterable[Warning]
    with TemporaryDirectory(prefix="latchkey-") as folder:
        source = store.local_copy(store.path_of(file.stored_as), Path(folder))
        try:
            found = pages.warnings_of(source) if file.kind == FileKind.PDF else convert.warnings_of(source, file.kind)
        except Unreadable:
            found = [UNCHECKED]
    results.add_warnings(file.id, found)


def _fail(file: DocumentFile, cause: Unreadable | store.FileMissing) -> None:
    if file.kind in WITH_PAGES:
        results.update(file.id, preview_status=PreviewStatus.FAILED, preview_message=_sentence(cause))
    if isinstance(cause, ProgramMissing) and file.kind == FileKind.DOCX:
        with suppress(Unreadable):
            _read_as_text(file)  # which takes no drawing
            return
    with suppress(store.FileMissing):
        _look_inside(file)
    results.keep_text(file.id, Reading(message=_sentence(cause)))


def _sentence(cause: Unreadable | store.FileMissing) -> str:
    return cause.message if isinstance(cause, store.FileMissing) else str(cause)
