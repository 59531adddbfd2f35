from dataclasses import replace
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.utils import timezone

from accounts import audit
from accounts.principal import Actor, service
from accounts.signals import comment_saved
from core.db import fetch_value
from core.errors import Forbidden, NotFound, invalid
from core.ratelimit import Limit
from core.text import clean_text
from entities.access.rule import access_to
from entities.access.selectors import open_item
from entities.comments.authors import signed_by
from entities.comments.mentions import left_out, mentioned_in
from entities.comments.selectors import HeldComment, hold, link_id_of, open_comment
from entities.models.comments import Comment

MOST_BODY = 10_000
# Anyone who holds a link can make an account.
COMMENTS_BY_VISITOR = Limit("link comment", 60, timedelta(hours=1))


@service
def add_comment(*, actor: Actor, item_id: UUID, body: str, team_only: bool = False) -> HeldComment:
    access = open_item(actor, item_id, "comment")
    body, link_id = _clean(body), link_id_of(actor)
    if team_only:
        _require_colleague(actor)
    if link_id:
        COMMENTS_BY_VISITOR.spend(f"{link_id} {actor.user_id}")
    row = Comment.objects.create(**signed_by(actor), entity_id=item_id, link_id=link_id, body=body, team_only=team_only)
    _log(actor, "comment.added", row)
    return _announce(hold(actor, access, row), actor, is_new=True)


@service
def edit_comment(
    *, actor: Actor, item_id: UUID, comment_id: UUID, body: str | None = None, team_only: bool | None = None
) -> HeldComment:
    """What is None stays as it is."""
    access = open_item(actor, item_id)
    comment = open_comment(actor, access, comment_id)
    if not comment.can_edit:
        actor.blame_key(lambda wider: hold(wider, access_to(wider, access.item), comment.row).can_edit)
        raise Forbidden("You can edit only your own comments, while you may comment on this item.")
    row = comment.row
    if team_only:
        _require_colleague(actor)
    if team_only is not None and team_only != row.team_only:
        _change(actor, "comment.made_team_only" if team_only else "comment.opened", row, team_only=team_only)
    if body is not None and (body := _clean(body)) != row.body:
        _change(actor, "comment.edited", row, body=body, edited_at=timezone.now())
    return _announce(comment, actor, is_new=False)


@service
def keep_comments_inside(*, actor: Actor, item_id: UUID) -> int:
    """Makes colleagues' comments team-only, on the item and on what inherits from it. Returns how many changed."""
    open_item(actor, item_id, "share")
    return int(fetch_value("SELECT latchkey.keep_comments_inside(%s)", [item_id]))


@service
def delete_comment(*, actor: Actor, item_id: UUID, comment_id: UUID) -> None:
    access = open_item(actor, item_id)
    comment = open_comment(actor, access, comment_id)
    if not comment.can_delete:
        actor.blame_key(lambda wider: hold(wider, access_to(wider, access.item), comment.row).can_delete)
        raise Forbidden("Only its author or an owner of the item can delete this comment.")
    deleted, _ = Comment.objects.filter(id=comment_id).delete()
    if deleted:
        _log(actor, "comment.deleted", comment.row)


def _announce(comment: HeldComment, author: Actor, *, is_new: bool) -> HeldComment:
    mentioned = mentioned_in(author, comment.row)
    comment_saved.send(Comment, comment_id=comment.row.id, mentioned_ids=[each.id for each in mentioned], is_new=is_new)
    return replace(comment, left_out=left_out(comment.row, mentioned))


def _require_colleague(actor: Actor) -> None:
    if actor.is_outsider:
        raise invalid("teamOnly", "A comment by a guest, or through a link, cannot be team-only.")


def _change(actor: Actor, action: str, row: Comment, **values: Any) -> None:
    if not Comment.objects.filter(id=row.id).update(**values):
        raise NotFound
    for name, value in values.items():
        setattr(row, name, value)
    _log(actor, action, row)


def _clean(body: str) -> str:
    if not body.strip():
        raise invalid("body", "A comment must not be empty.")
    return clean_text("body", body.replace("\r\n", "\n"), most=MOST_BODY)


def _log(actor: Actor, action: str, row: Comment) -> None:
    subject = {"commentId": row.id, "name": row.author_name, "userId": row.author_id, "linkId": row.link_id}
    audit.record(actor, action, entity_id=row.entity_id, subject=subject)
