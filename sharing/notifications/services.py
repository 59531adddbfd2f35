from collections.abc import Mapping
from uuid import UUID

from accounts.principal import Member, service
from core.errors import invalid
from entities.bookmarks.selectors import BOOKMARKS
from sharing.models import Frequency, MailChoice, Topic
from sharing.notifications.selectors import Notification, mail_choices, notices_of, open_notification


@service
def mark_read(*, actor: Member, notification_id: UUID) -> Notification:
    actor.require(BOOKMARKS)
    notices_of(actor).filter(notification_id=notification_id, read_at=None).update(read_at=actor.now)
    return open_notification(actor, notification_id)


@service
def mark_all_read(*, actor: Member, until: UUID | None = None) -> None:
    """`until` is the newest notice that the person has seen. Those that came after it are spared."""
    actor.require(BOOKMARKS)
    unread = notices_of(actor).filter(read_at=None)
    if until and (seen := notices_of(actor).filter(id=until).first()):
        unread = unread.filter(created_at__lte=seen.created_at)
    unread.update(read_at=actor.now)


@service
def choose_mail(*, actor: Member, choices: Mapping[str, str]) -> dict[str, str]:
    """By topic. Those that are left out stay as they are, and mail that is waiting follows the new choice."""
    actor.require("settings.own.update")
    for topic, frequency in choices.items():
        if topic not in Topic.values:
            raise invalid(topic, f"There is no such topic. They are: {', '.join(Topic.values)}.")
        if frequency not in Frequency.values:
            raise invalid(topic, f"Must be one of: {', '.join(Frequency.values)}.")
    before = mail_choices(actor)
    changed = [
        MailChoice(tenant_id=actor.tenant_id, user_id=actor.user_id, topic=topic, frequency=frequency)
        for topic, frequency in sorted(choices.items())
        if frequency != before[topic]
    ]
    MailChoice.objects.bulk_create(
        changed, update_conflicts=True, unique_fields=["user", "tenant", "topic"], update_fields=["frequency"]
    )
    return before | dict(choices)
