"""Telling people of what happened. First opens and new versions need no call: triggers in `events.sql` note them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.dispatch import receiver

from accounts.principal import Actor
from accounts.signals import comment_saved
from core import mail
from core.db import fetch_row, fetch_rows
from sharing.models import Frequency, NoticeKind
from sharing.notifications.mails import while_shown


@dataclass(frozen=True)
class Event:
    """Something that has a mail of its own. Use it while acting as `actor`."""

    actor: Actor
    kind: NoticeKind
    item_ids: Sequence[UUID]
    subject_id: UUID | None = None
    message: str = ""
    # Who did it, if that is not the actor.
    name: str | None = None

    def tell(
        self,
        to: str,
        subject: str,
        paragraphs: Sequence[str],
        button: mail.Button | None = None,
        *,
        letterhead: mail.Letterhead | None = None,
    ) -> None:
        """As `mail.send`. A member gets a notification, and this mail only if they want such mails at once."""
        condition = None
        for tenant_id, user_id, notice_ids, frequency in self._notify(to):
            if frequency != Frequency.IMMEDIATE:
                return
            condition = while_shown(tenant_id, user_id, notice_ids)
        mail.send(to, subject, paragraphs, button, letterhead=letterhead, only_if=condition)

    def tell_without_mail(self, to: str) -> None:
        """It still goes into a daily mail."""
        self._notify(to)

    def _notify(self, to: str) -> list[Any]:
        who = self.actor.user.display_name if self.name is None else self.name
        values = [to, str(self.kind), list(self.item_ids), self.subject_id, who, self.message]
        return list(fetch_rows("SELECT * FROM latchkey.notify(%s, %s, %s::uuid[], %s, %s, %s)", values))


@receiver(comment_saved)
def tell_of_comment(*, comment_id: UUID, mentioned_ids: list[UUID], is_new: bool, **kwargs: Any) -> None:
    fetch_row("SELECT latchkey.notify_of_comment(%s, %s::uuid[], %s)", [comment_id, mentioned_ids, is_new])
