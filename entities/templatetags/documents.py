from typing import Any

from django import template

from accounts.principal import Member
from entities.access.rule import Access
from entities.documents import selectors
from entities.documents.showing import Showing
from entities.documents.viewer import Viewer
from entities.models.documents import WITH_PAGES, TextStatus

register = template.Library()
MOST_VERSIONS_SHOWN = 200


@register.simple_tag
def viewer_of(member: Member, access: Access) -> Viewer | None:
    return Viewer.for_member(member, Showing.of(access)) if selectors.find_file(access) else None


@register.simple_tag
def versions_of(access: Access) -> list[Any]:
    return selectors.history_of(access, 0, MOST_VERSIONS_SHOWN) if access.sees_versions else []


@register.simple_tag
def before_sharing(access: Access) -> dict[str, Any]:
    """Empty for those who may not share it."""
    file = selectors.find_file(access)
    if file is None or (warnings := selectors.warnings_for(access, file)) is None:
        return {}
    is_clean = selectors.has_clean_downloads(access)
    return {
        "is_unchecked": file.is_read and file.status == TextStatus.READING,
        "warnings": warnings,
        "is_clean": is_clean,
        "has_switch": is_clean or file.kind in WITH_PAGES,
        "can_switch": access.can("manage") or not is_clean,
    }
