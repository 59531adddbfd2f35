"""A person's notifications, put together from what they can read now."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count, Max, Q, QuerySet

from accounts.principal import Member
from core.db import fetch_value
from core.errors import NotFound
from core.paging import Page, Window, cursor_after
from entities.access.loading import load_readable
from entities.comments.authors import author_for
from entities.comments.selectors import comments_with_ids
from entities.models import Entity
from entities.models.comments import Comment
from sharing.models import Frequency, MailChoice, Notice, NoticeKind, ShareRequest, Topic

READ = "entities.own.read"
MOST_COUNTED = 100
OF_COMMENTS = (NoticeKind.COMMENT, NoticeKind.MENTION)
OF_APPROVALS = (NoticeKind.APPROVAL_REQUEST, NoticeKind.APPROVAL_ANSWER, NoticeKind.APPROVAL_REVOKED)


class Part(NamedTuple):
    """One notice, with what it tells of."""

    row: Notice
    who: str
    item: Entity | None
    comment: Comment | None = None
    request: ShareRequest | None = None

    @property
    def title(self) -> str | None:
        about = self.item or self.request
        return about.title if about else None


@dataclass(frozen=True)
class Notification:
    id: UUID
    # Newest first.
    parts: Sequence[Part]

    @property
    def newest(self) -> Part:
        return self.parts[0]

    @property
    def kind(self) -> str:
        return self.newest.row.kind

    @property
    def created_at(self) -> datetime:
        return self.newest.row.created_at

    @property
    def count(self) -> int:
        return len(self.parts)

    @property
    def is_read(self) -> bool:
        return all(part.row.read_at for part in self.parts)


def notifications_of(person: Member, window: Window, *, only_unread: bool = False) -> Page[Notification]:
    groups = notices_of(person).values("notification_id").annotate(newest=Max("created_at"))
    if only_unread:
        groups = groups.alias(unread=Count("id", filter=Q(read_at=None))).filter(unread__gt=0)
    if window.after:
        moment, last_id = window.after
        groups = groups.filter(Q(newest__lt=moment) | Q(newest=moment, notification_id__lt=last_id))
    found = list(
        groups.order_by("-newest", "-notification_id").values_list("newest", "notification_id")[: window.size + 1]
    )
    rows = notices_of(person).filter(notification_id__in=[each for _, each in found[: window.size]])
    cursor = cursor_after(*found[window.size - 1]) if len(found) > window.size else None
    return Page(put_together(person, rows), cursor)


def open_notification(person: Member, notification_id: UUID) -> Notification:
    for notification in put_together(person, notices_of(person).filter(notification_id=notification_id)):
        return notification
    raise NotFound


def unread_count(person: Member) -> int:
    """Up to `MOST_COUNTED`."""
    person.require(READ)
    return int(fetch_value("SELECT latchkey.unread_notifications(%s)", [MOST_COUNTED]))


def mail_choices(person: Member) -> dict[str, str]:
    person.require("settings.own.read")
    chosen = MailChoice.objects.filter(person.in_tenant, user_id=person.user_id).values_list("topic", "frequency")
    return dict.fromkeys(Topic.values, Frequency.IMMEDIATE.value) | dict(chosen)


def notices_of(person: Member) -> QuerySet[Notice]:
    """Row security leaves out those that tell of what the person can no longer read."""
    person.require(READ)
    return Notice.objects.filter(person.in_tenant, user_id=person.user_id)


def put_together(person: Member, notices: QuerySet[Notice]) -> list[Notification]:
    grouped: dict[UUID, list[Part]] = defaultdict(list)
    for part in _parts(person, list(notices.order_by("-created_at", "-notification_id", "-id"))):
        grouped[part.row.notification_id].append(part)
    return [Notification(notification_id, parts) for notification_id, parts in grouped.items()]


def _parts(person: Member, rows: list[Notice]) -> Iterable[Part]:
    """The application's rule judges each again."""

    def subjects(kinds: Sequence[str]) -> list[UUID]:
        return [row.subject_id for row in rows if row.subject_id and row.kind in kinds]

    item_ids = {row.entity_id for row in rows if row.entity_id}
    items: dict[UUID | None, Entity] = {each.item.id: each.item for each in load_readable(person, list(item_ids))}
    comments = comments_with_ids(person, subjects(OF_COMMENTS))
    requests = ShareRequest.objects.filter(person.in_tenant).in_bulk(subjects(OF_APPROVALS))
    for row in rows:
        item = items.get(row.entity_id)
        if row.kind in OF_APPROVALS:
            if row.subject_id in requests:
                yield Part(row, row.actor_name, item, request=requests[row.subject_id])
        elif row.kind in OF_COMMENTS:
            if item and row.subject_id in comments:
                comment = comments[row.subject_id]
                yield Part(row, author_for(person, comment).name, item, comment=comment)
        elif item or row.entity_id is None:
            # One client must not learn who the other clients are.
            is_unnamed = row.kind == NoticeKind.VERSION and person.is_outsider
            yield Part(row, "" if is_unnamed else row.actor_name, item)
