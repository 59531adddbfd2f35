"""Stores what reading a file finds. Row security lets the job reach that one version, and nothing else."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from shutil import which
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.text import get_text_list

from accounts.principal import Principal, acting_as
from core.db import fetch_row
from entities.documents.engine import Warning
from entities.documents.engine.pages import PageText
from entities.documents.reader import Reading
from entities.models.documents import DocumentFile, DocumentPage, DocumentPassage, TextStatus
from entities.search.cutting import Headings, cut_into_passages

MOST_CHARACTERS = 2_000_000
MOST_PAGES_NAMED = 10
NAME_FILE = "SELECT current_setting('latchkey.file_id', true), set_config('latchkey.file_id', %s, true)"


@contextmanager
def as_reader_of(file_id: UUID) -> Iterator[None]:
    with acting_as(Principal()):
        outer = fetch_row(NAME_FILE, [str(file_id)])[0]
        yield
        fetch_row(NAME_FILE, [outer or ""])


@contextmanager
def _still_reading(file_id: UUID) -> Iterator[DocumentFile | None]:
    """Locked, so that a newer version cannot take its place halfway through."""
    with as_reader_of(file_id):
        yield DocumentFile.objects.filter(id=file_id, status=TextStatus.READING).select_for_update(no_key=True).first()


def file_to_read(file_id: UUID) -> DocumentFile | None:
    update(file_id)
    with _still_reading(file_id) as file:
        return file


def update(file_id: UUID, **columns: Any) -> None:
    with as_reader_of(file_id):
        DocumentFile.objects.filter(id=file_id, status=TextStatus.READING).update(queued_at=timezone.now(), **columns)


def add_warnings(file_id: UUID, found: Iterable[Warning]) -> None:
    with _still_reading(file_id) as file:
        if file:
            by_kind = {each["kind"]: each for each in (*file.warnings, *(each._asdict() for each in found))}
            update(file_id, warnings=list(by_kind.values()))


def forget_pages(file_id: UUID) -> None:
    with as_reader_of(file_id):
        DocumentPage.objects.filter(file_id=file_id).delete()


def keep_pages(file_id: UUID, found: Sequence[PageText]) -> None:
    with _still_reading(file_id) as file:
        if file:
            DocumentPage.objects.bulk_create(
                DocumentPage(
                    tenant_id=file.tenant_id,
                    file=file,
                    number=page.number,
                    text=page.text,
                    lines=page.lines,
                    is_unread_scan=page.is_unread_scan,
                )
                for page in found
            )
            update(file_id)


def keep_text(file_id: UUID, reading: Reading) -> None:
    """Of a file that has no pages to show."""
    with _still_reading(file_id) as file:
        if file:
            DocumentPage.objects.filter(file=file).delete()
            DocumentPage.objects.create(tenant_id=file.tenant_id, file=file, number=1, text=reading.text)
            _finish(file, [(None, reading.text)], reading.message, pages=reading.pages)


def finish_pages(file_id: UUID, failure: str = "") -> None:
    with _still_reading(file_id) as file:
        if file is None:
            return
        rows = DocumentPage.objects.filter(file=file).order_by("number")
        read = list(rows.values_list("number", "text"))
        notes = [_about_scans(list(rows.filter(is_unread_scan=True).values_list("number", flat=True)), file.pages)]
        if failure:
            notes.append(f"The text from page {len(read) + 1} on could not be read. {failure}")
        if not (any(notes) or any(text for _, text in read)):
            notes.append("The file holds no text.")
        _finish(file, read, " ".join(filter(None, notes)))


def _finish(file: DocumentFile, read: Iterable[tuple[int | None, str]], message: str, **columns: Any) -> None:
    passages: list[DocumentPassage] = []
    room, headings = MOST_CHARACTERS, Headings()
    for page, text in read:
        kept = text[: max(room, 0)]
        for passage in cut_into_passages(f"\n\n{kept}" if passages and kept else kept):
            where = {"tenant_id": file.tenant_id, "entity_id": file.entity_id, "position": len(passages), "page": page}
            passages.append(DocumentPassage(**where, heading=headings.above(passage), text=passage))
        room -= len(text)
    if room < 0:
        message = f"{message} Only the first {MOST_CHARACTERS:,} characters are searched.".strip()
    if file.is_newest:
        DocumentPassage.objects.filter(entity_id=file.document_id).delete()
        DocumentPassage.objects.bulk_create(passages, batch_size=200)
    update(file.id, status=TextStatus.READY if passages else TextStatus.FAILED, message=message, **columns)


def _about_scans(numbers: list[int], pages: int | None) -> str:
    if not numbers:
        return ""
    named = [str(number) for number in numbers[:MOST_PAGES_NAMED]] + ["others"] * (len(numbers) > MOST_PAGES_NAMED)
    pages_named = f"page{'s' * (len(numbers) > 1)} {get_text_list(list(named), 'and')}"
    return f"{len(numbers)} of {pages} pages {'has' if len(numbers) == 1 else 'have'} no text: {pages_named}. " + (
        "The scan could not be read." if which("tesseract") else "Scans are read once Tesseract is installed."
    )
