from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db.models import QuerySet

from accounts.principal import Principal, reading_as
from core.db import fetch_value
from core.errors import NotFound
from core.paging import Page, Window
from entities.access.rule import Access
from entities.comments.authors import Author, author_for
from entities.comments.mentions import Mentioned
from entities.models import TEAM_VISIBLE
from entities.models.comments import Comment


@dataclass(frozen=True)
class HeldComment:
    """One comment as one reader holds it."""

    row: Comment
    author: Author
    can_edit: bool
    can_delete: bool
    # Just after it is saved: those it mentions who cannot read it.
    left_out: Sequence[Mentioned] = ()


def comments_on(reader: Principal, access: Access, window: Window) -> Page[HeldComment]:
    page = window.page(_readable(reader, access), "created_at")
    return Page([hold(reader, access, row) for row in page.rows], page.next_cursor)


def open_comment(reader: Principal, access: Access, comment_id: UUID) -> HeldComment:
    if row := _readable(reader, access).filter(id=comment_id).first():
        return hold(reader, access, row)
    raise NotFound


def comments_with_ids(reader: Principal, ids: Sequence[UUID]) -> dict[UUID, Comment]:
    """The caller checks that the reader can read each one's item."""
    return _meant_for(reader).in_bulk(ids)


def comments_open_to_outsiders(access: Access) -> int:
    """How many comments `keep_comments_inside` would change. Zero for someone who may not share the item."""
    if not access.can("share"):
        return 0
    with reading_as(access.principal):
        return int(fetch_value("SELECT count(*) FROM latchkey.comments_open_to_outsiders(%s)", [access.item.id]))


def hold(reader: Principal, access: Access, row: Comment) -> HeldComment:
    item = access.item
    is_own = row.author_id == reader.user_id and row.link_id == link_id_of(reader) and access.can("comment")
    moderates = access.can("manage") or (
        item.visibility in TEAM_VISIBLE and reader.has("comments.team.delete", item.workspace_id)
    )
    return HeldComment(row, author_for(reader, row), is_own, is_own or moderates)


def link_id_of(principal: Principal) -> UUID | None:
    return principal.link.id if principal.link else None


def _readable(reader: Principal, access: Access) -> QuerySet[Comment]:
    access.require("comment" if reader.link else "read")
    return _meant_for(reader).filter(entity_id=access.item.id)


def _meant_for(reader: Principal) -> QuerySet[Comment]:
    comments = Comment.objects.filter(reader.in_tenant)
    # A link's visitors see what came through that link, and a guest what came through none.
    return comments.filter(link=link_id_of(reader), team_only=False) if reader.is_outsider else comments
