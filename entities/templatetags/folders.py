from typing import Any

from django import template

from accounts.principal import Member
from core.paging import LARGEST_SIZE, Span
from entities.access.rule import Access
from entities.documents.services import can_upload
from entities.folders import selectors

register = template.Library()
register.simple_tag(selectors.trail_of)


@register.simple_tag
def attachments_of(member: Member, access: Access) -> dict[str, Any]:
    """It asks nothing of the database for a record that never had one."""
    found = selectors.contents_of(member, access.item, Span(0, LARGEST_SIZE))
    can_add = access.can("update") and can_upload(member, access.item.workspace_id)
    return {"rows": selectors.rows_of(found.rows), "is_cut_short": found.next_cursor is not None, "can_add": can_add}
