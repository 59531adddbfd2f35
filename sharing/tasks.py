from typing import Any
from uuid import UUID

from django.dispatch import receiver
from procrastinate.contrib.django import app

from accounts.principal import Member
from accounts.signals import rights_lowered
from sharing.exposure.reminders import send_due_reminders
from sharing.links.warnings import warn_owners
from sharing.notifications import mails


@app.periodic(cron="41 * * * *")
@app.task(name="sharing.remind_of_expiries")
def remind_of_expiries(timestamp: int) -> None:
    send_due_reminders()


@app.periodic(cron="* * * * * */10")  # the sixth column is seconds
@app.task(name="sharing.mail_notifications")
def mail_notifications(timestamp: int) -> None:
    mails.send_due_mails()


@app.periodic(cron="29 3 * * *")
@app.task(name="sharing.forget_old_notifications")
def forget_old_notifications(timestamp: int) -> None:
    mails.forget_old_notices()


@app.task(name="sharing.warn_of_copied_links")
def warn_of_copied_links(tenant_id: str, user_ids: list[str]) -> None:
    warn_owners(UUID(tenant_id), [UUID(each) for each in user_ids])


@receiver(rights_lowered)
def look_for_copied_links(*, actor: Member, user_ids: list[UUID], **kwargs: Any) -> None:
    """In a job, since it judges every link of the organisation."""
    warn_of_copied_links.defer(tenant_id=str(actor.tenant_id), user_ids=[str(each) for each in user_ids])
