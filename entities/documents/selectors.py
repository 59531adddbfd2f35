"""Each takes an `Access`, so the item has been opened first. The caller must be acting as its principal."""

from typing import NamedTuple

from django.http import FileResponse, HttpRequest, QueryDict

from accounts.principal import Principal
from core.errors import NotFound, invalid
from core.paging import Page, Window
from entities.access.listing import newest_visible
from entities.access.rule import Access
from entities.documents import formats, store
from entities.kinds import DOCUMENT
from entities.models.documents import DocumentFile, DocumentPassage, FileKind
from entities.records.filters import selection_of

PASSAGES_A_PART = 30


class Document(NamedTuple):
    access: Access
    file: DocumentFile


class TextPart(NamedTuple):
    text: str
    part: int
    parts: int


def find_file(access: Access) -> DocumentFile | None:
    access.require("read")
    return DocumentFile.objects.filter(entity_id=access.item.id).first()


def file_of(access: Access) -> DocumentFile:
    if file := find_file(access):
        return file
    raise NotFound("This item has no file.")


def newest_documents(principal: Principal, query: QueryDict, window: Window) -> Page[Document]:
    page = newest_visible(principal, selection_of(principal, query).of_type(DOCUMENT), window)
    files = DocumentFile.objects.filter(entity_id__in=[access.item.id for access in page.rows])
    by_item = {file.entity_id: file for file in files}
    rows = [Document(access, by_item[access.item.id]) for access in page.rows if access.item.id in by_item]
    return Page(rows, page.next_cursor)


def text_of(access: Access, part: int = 1) -> TextPart:
    access.require("read")
    passages = DocumentPassage.objects.filter(entity_id=access.item.id).order_by("position")
    parts = max(1, -(-passages.count() // PASSAGES_A_PART))
    if part > parts:
        raise invalid("part", f"Must be a number from 1 to {parts}.")
    texts = passages.values_list("text", flat=True)[(part - 1) * PASSAGES_A_PART : part * PASSAGES_A_PART]
    return TextPart("".join(texts), part, parts)


def part_asked_for(request: HttpRequest) -> int:
    part = request.GET.get("part") or "1"
    if not (part.isdecimal() and len(part) < 9 and int(part) >= 1):
        raise invalid("part", "Must be a number from 1 up.")
    return int(part)


def download(access: Access) -> FileResponse:
    """The one way to a file's bytes."""
    access.require("export")
    file = file_of(access)
    content_type = formats.CONTENT_TYPES[FileKind(file.kind)]
    return FileResponse(store.open_file(file.id), as_attachment=True, filename=file.name, content_type=content_type)
