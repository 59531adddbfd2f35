"""Each takes an `Access`, so the item has been opened first. The caller must be acting as its principal."""

from typing import NamedTuple, cast

from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict

from accounts.principal import Member, Principal
from core.errors import NotFound, invalid
from core.paging import Page, Window
from entities.access.listing import newest_visible
from entities.access.rule import Access
from entities.kinds import DOCUMENT
from entities.models.documents import CleanDownloads, DocumentFile, DocumentPage, DocumentPassage
from entities.records.filters import selection_of
from entities.search.cutting import PASSAGE_SIZE, cut_into_passages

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


def file_of(access: Access, number: int | None = None) -> DocumentFile:
    """The newest version, unless `number` names one."""
    if file := find_file(access) if number is None else versions_of(access).filter(number=number).first():
        return file
    raise NotFound("This item has no file." if number is None else "This document has no such version.")


def versions_of(access: Access) -> QuerySet[DocumentFile]:
    """Newest first."""
    access.require_versions()
    return DocumentFile.objects.filter(document_id=access.item.id).order_by("-number")


def history_of(access: Access, skip: int, most: int) -> list[DocumentFile]:
    """As in an item's activity, a guest learns only their own name and the owner's."""
    versions = list(versions_of(access).defer("page_sizes")[skip : skip + most])
    reader = cast(Member, access.principal)
    if reader.role.is_outsider:
        known = (reader.user.display_name, getattr(access.item, "owner_name", ""))
        for version in versions:
            version.author_name = version.author_name if version.author_name in known else "Someone"
    return versions


def warnings_for(access: Access, file: DocumentFile) -> list[dict[str, str]] | None:
    """None for those who may not share it: they would learn that there is something to look for."""
    return list(file.warnings) if access.can("share") else None


def has_clean_downloads(access: Access) -> bool:
    access.require("share")
    return CleanDownloads.objects.filter(entity_id=access.item.id).exists()


def newest_documents(principal: Principal, query: QueryDict, window: Window) -> Page[Document]:
    page = newest_visible(principal, selection_of(principal, query).of_type(DOCUMENT), window)
    files = DocumentFile.objects.filter(entity_id__in=[access.item.id for access in page.rows]).defer("page_sizes")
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


def text_of_earlier(file: DocumentFile, part: int = 1) -> TextPart:
    """Of a version from `file_of`. Only the newest has passages."""
    texts = DocumentPage.objects.filter(file=file).exclude(text="").order_by("number").values_list("text", flat=True)
    parts = list(cut_into_passages("\n\n".join(texts), PASSAGES_A_PART * PASSAGE_SIZE)) or [""]
    if part > len(parts):
        raise invalid("part", f"Must be a number from 1 to {len(parts)}.")
    return TextPart(parts[part - 1], part, len(parts))


def part_asked_for(request: HttpRequest) -> int:
    return number_asked_for(request, "part") or 1


def number_asked_for(request: HttpRequest, name: str) -> int | None:
    if not (text := request.GET.get(name)):
        return None
    if not (text.isdecimal() and len(text) < 9 and int(text) >= 1):
        raise invalid(name, "Must be a number from 1 up.")
    return int(text)
