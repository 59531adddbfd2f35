"""Reading the versions of what an item says. The versions of a document's file are in `entities.documents`."""

from django.db.models import QuerySet

from accounts.principal import Member
from core.errors import NotFound
from core.paging import Page, Span
from entities.access.rule import Access
from entities.activity.selectors import author_shown
from entities.models.versions import RecordVersion


def versions_of(reader: Member, access: Access, span: Span) -> Page[RecordVersion]:
    """Newest first."""
    rows = list(_kept(access).defer("description", "fields")[span.start : span.start + span.size + 1])
    return span.cut([_as_shown(reader, access, row) for row in rows or _unedited(access)[span.start :]])


def open_version(reader: Member, access: Access, number: int) -> RecordVersion:
    for row in list(_kept(access).filter(number=number)) or _unedited(access):
        if row.number == number:
            return _as_shown(reader, access, row)
    raise NotFound("This item has no such version.")


def newest_number(access: Access) -> int:
    return _kept(access).values_list("number", flat=True).first() or 1


def _kept(access: Access) -> QuerySet[RecordVersion]:
    access.require_versions()
    if not access.item.kind.keeps_versions:
        raise NotFound("This kind of item keeps no versions.")
    return RecordVersion.objects.filter(entity_id=access.item.id).order_by("-number")


def _unedited(access: Access) -> list[RecordVersion]:
    """Empty once the item has been edited."""
    return list(RecordVersion.objects.raw("SELECT * FROM latchkey.unedited_version(%s)", [access.item.id]))


def _as_shown(reader: Member, access: Access, row: RecordVersion) -> RecordVersion:
    row.author_id, row.author_name = author_shown(reader, access, row.author_id, row.author_name)
    row.through_link = row.through_link and not reader.is_outsider
    return row
