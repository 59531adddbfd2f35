"""What a notification says and where it leads, on the page, in the API and in a mail."""

from dataclasses import dataclass
from html import unescape
from typing import NamedTuple

from django.urls import reverse
from django.utils.html import strip_tags
from django.utils.text import Truncator, get_text_list

from accounts.principal import Member
from core.markdown import render_markdown
from sharing.models import NoticeKind
from sharing.notifications.selectors import Notification

MOST_NAMES = 3
MOST_QUOTED = 200


class Words(NamedTuple):
    icon: str
    one: str
    many: str = ""


WORDS = {
    NoticeKind.SHARE: Words("user-plus", "shared {title} with you", "shared {count} items with you"),
    NoticeKind.COMMENT: Words("message-square", "commented on {title}", "left {count} comments on {title}"),
    NoticeKind.MENTION: Words("at-sign", "mentioned you on {title}", "mentioned you {count} times on {title}"),
    NoticeKind.ACCESS_REQUEST: Words("key-round", "asked for access to {title}"),
    NoticeKind.ACCESS_GRANTED: Words("check", "approved your request for access to {title}"),
    NoticeKind.ACCESS_DECLINED: Words("x", "declined your request for access to {title}"),
    NoticeKind.APPROVAL_REQUEST: Words("shield-check", "asked to share {title} outside"),
    NoticeKind.APPROVAL_ANSWER: Words("shield-check", "{status} your request to share {title} outside"),
    NoticeKind.APPROVAL_REVOKED: Words("shield-x", "revoked the approval to share {title} outside"),
    NoticeKind.WORKSPACE_REQUEST: Words("key-round", "asked for access to a workspace"),
    NoticeKind.WORKSPACE_GRANTED: Words("check", "approved your request for access to a workspace"),
    NoticeKind.WORKSPACE_DECLINED: Words("x", "declined your request for access to a workspace"),
    NoticeKind.LINK_OPENED: Words("eye", "opened a link to {title}"),
    NoticeKind.UPLOAD: Words("upload", "sent a file to {title}", "sent {count} files to {title}"),
    NoticeKind.VERSION: Words("file-up", "added a new version of {title}", "added {count} new versions of {title}"),
}


@dataclass(frozen=True)
class Worded:
    reader: Member
    notification: Notification

    @property
    def icon(self) -> str:
        return self._words.icon

    @property
    def sentence(self) -> str:
        newest, count = self.notification.newest, self.notification.count
        pattern = self._words.many if count > 1 and self._words.many else self._words.one
        title = f"“{newest.title}”" if newest.title else "an item"
        return (
            f"{self._who} {pattern.format(title=title, count=count, status=newest.request and newest.request.status)}"
        )

    @property
    def detail(self) -> str:
        """The newest comment, the message that came with it, or the items of a share of several."""
        newest = self.notification.newest
        if newest.comment:
            words = unescape(strip_tags(render_markdown(newest.comment.body[: MOST_QUOTED * 5])))
            return Truncator(" ".join(words.split())).chars(MOST_QUOTED)
        if self._is_of_several_items:
            return Truncator(", ".join(sorted(part.title or "" for part in self.notification.parts))).chars(MOST_QUOTED)
        return newest.row.message

    @property
    def path(self) -> str:
        """With the organisation, so that it works for someone who is in several."""
        newest, tenant = self.notification.newest, f"tenant={self.reader.tenant.slug}"
        if self._is_of_several_items:
            return f"{reverse('shared-with-me')}?{tenant}"
        if self.notification.kind in (NoticeKind.ACCESS_REQUEST, NoticeKind.WORKSPACE_REQUEST):
            return f"{reverse('access-requests')}?{tenant}"
        if newest.request and self.notification.kind == NoticeKind.APPROVAL_REQUEST and not newest.request.is_proposal:
            return f"{reverse('share-request', args=[newest.request.id])}?{tenant}"
        if newest.item is None:
            return f"{reverse('notifications')}?{tenant}"
        place = f"#comment-{newest.comment.id}" if newest.comment else ""
        if newest.request:
            place = "#share"
        return f"{reverse('record', args=[newest.item.type.slug, newest.item.id])}?{tenant}{place}"

    @property
    def _words(self) -> Words:
        return WORDS[NoticeKind(self.notification.kind)]

    @property
    def _is_of_several_items(self) -> bool:
        return self.notification.kind == NoticeKind.SHARE and self.notification.count > 1

    @property
    def _who(self) -> str:
        names = list(dict.fromkeys(part.who or "Someone" for part in self.notification.parts))
        if len(names) > MOST_NAMES:
            names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1} others"]
        return get_text_list(list(names), "and")
