"""The worker's mails: the daily one, and those for comments, mentions, first opens and new versions."""

import logging
from collections.abc import Sequence
from uuid import UUID

from django.conf import settings
from django.urls import reverse

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, Principal, acting_as, member_with_id
from core import mail
from core.db import fetch_row, fetch_rows
from sharing.notifications.selectors import Notification, notices_of, put_together
from sharing.notifications.wording import Worded

MOST_IN_A_MAIL = 30
logger = logging.getLogger(__name__)


def send_due_mails() -> None:
    with acting_as(Principal()):
        owed = fetch_rows("SELECT * FROM latchkey.people_owed_mail()")
    for tenant_id, user_id in owed:
        try:
            _send_to(tenant_id, user_id)
        except Exception:  # one person's mail must not hold up everyone's; it is tried again
            logger.exception("Could not write the notification mail of user %s", user_id)


def forget_old_notices() -> None:
    with acting_as(Principal()):
        fetch_row("SELECT latchkey.forget_old_notices()")


def while_shown(tenant_id: UUID, user_id: UUID, notice_ids: Sequence[UUID]) -> mail.Condition:
    return mail.Condition(f"{__name__}.are_still_shown", [str(each) for each in (tenant_id, user_id, *notice_ids)])


def are_still_shown(tenant_id: str, user_id: str, *notice_ids: str) -> bool:
    """Asked as a mail leaves, which can be long after it was written. If only some are, those get a new mail."""
    with acting_as(Principal()):
        person = member_with_id(UUID(user_id), UUID(tenant_id))
        if person is None:
            return False
        with acting_as(person):
            shown = _ids_in(put_together(person, notices_of(person).filter(id__in=notice_ids)))
        if 0 < len(shown) < len(notice_ids):
            fetch_row("SELECT latchkey.mail_notices_again(%s::uuid[])", [shown])
    return len(shown) == len(notice_ids)


def _send_to(tenant_id: UUID, user_id: UUID) -> None:
    """In one transaction, so that a notice is ticked off exactly when its mail is queued."""
    with acting_as(Principal()):
        due = [each for (each,) in fetch_rows("SELECT latchkey.take_notices_to_mail(%s, %s)", [tenant_id, user_id])]
        if person := member_with_id(user_id, tenant_id):
            with acting_as(person):
                if unread := put_together(person, notices_of(person).filter(id__in=due, read_at=None)):
                    _write(person, unread)


def _write(person: Member, unread: list[Notification]) -> None:
    page = f"{reverse('notifications')}?tenant={person.tenant.slug}"
    first, *others = worded = [Worded(person, each) for each in unread[:MOST_IN_A_MAIL]]
    if others:
        subject, button = f"{len(unread)} notifications in {person.tenant}", mail.Button("See them all", page)
        paragraphs = [f"{each.sentence}{': ' if each.detail else '.'}{each.detail}" for each in worded]
    else:
        subject, button = first.sentence, mail.Button("Open it", first.path)
        paragraphs = [f"{first.sentence}.", first.detail]
    more = len(unread) - len(worded)
    choices = f"{settings.BASE_URL}{reverse('notification-mail')}?tenant={person.tenant.slug}"
    mail.send(
        person.user.email,
        subject,
        [*paragraphs, f"And {more} more." if more else "", f"You can choose which mails you get at {choices}"],
        button,
        letterhead=letterhead_of(person.tenant_id),
        only_if=while_shown(person.tenant_id, person.user_id, _ids_in(unread)),
    )


def _ids_in(notifications: list[Notification]) -> list[UUID]:
    return [part.row.id for each in notifications for part in each.parts]
