from typing import Any

from django import template

from accounts.principal import Member
from core.db import fetch_rows
from core.paging import LARGEST_SIZE, Span
from entities.access.loading import load_readable
from entities.access.rule import Access
from entities.documents.selectors import has_clean_downloads
from entities.documents.services import can_upload
from entities.folders import selectors
from entities.models import Entity
from entities.models.documents import DocumentFile

MOST_CHECKED = 1000
register = template.Library()
register.simple_tag(selectors.trail_of)


@register.simple_tag
def attachments_of(member: Member, access: Access) -> dict[str, Any]:
    """It asks nothing of the database for a record that never had one."""
    found = selectors.contents_of(member, access.item, Span(0, LARGEST_SIZE))
    can_add = access.can("update") and can_upload(member, access.item.workspace_id)
    return {"rows": selectors.rows_of(found.rows), "is_cut_short": found.next_cursor is not None, "can_add": can_add}


@register.simple_tag
def revealing_files_in(member: Member, access: Access) -> list[Entity]:
    """Among the newest in a folder, the documents whose download holds more than their pages show."""
    ids = [each for (each,) in fetch_rows("SELECT latchkey.going_along(%s, true, %s)", [access.item.id, MOST_CHECKED])]
    warned = DocumentFile.objects.filter(entity_id__in=ids).exclude(warnings=[]).values_list("document_id", flat=True)
    return [each.item for each in load_readable(member, list(warned[:50])) if not has_clean_downloads(each)]
