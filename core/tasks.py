import json
import time
from base64 import b64decode
from email.mime.image import MIMEImage
from typing import Any

from django.core.mail import EmailMultiAlternatives
from django.utils.module_loading import import_string
from procrastinate import BaseRetryStrategy, RetryDecision
from procrastinate.contrib.django import app
from procrastinate.jobs import Job

from core.addresses import for_delivery
from core.crypto import decrypt
from core.signals import mail_failed, mail_settled
from core.smtp.faults import Undelivered, fault_behind

LONGEST_WAIT_SECONDS = 600
LONGEST_TRYING_SECONDS = 7 * 24 * 3600


class UntilDelivered(BaseRetryStrategy):
    """Gives up on a final fault, or after a week. The job then stays in the queue, as failed."""

    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        # A mail that cannot be decrypted does not say how old it is.
        has_tried_enough = job.attempts * LONGEST_WAIT_SECONDS > LONGEST_TRYING_SECONDS
        if exception.fault.is_final if isinstance(exception, Undelivered) else has_tried_enough:
            return None
        return RetryDecision(retry_in={"seconds": min(2 ** min(job.attempts + 1, 10), LONGEST_WAIT_SECONDS)})


@app.task(name="core.deliver_mail", retry=UntilDelivered())
def deliver_mail(sealed: str) -> None:
    message = json.loads(decrypt(sealed))
    _send_if_wanted(message)
    mail_settled.send(None, message_id=message["id"])


def _send_if_wanted(message: dict[str, Any]) -> None:
    function, arguments = message.get("only_if", (None, ()))
    try:
        if function is None or import_string(function)(*arguments):
            _composed(message).send()
    except Exception as error:
        fault, now = fault_behind(error), time.time()
        if now - message.get("queued_at", now) > LONGEST_TRYING_SECONDS:
            fault = fault._replace(is_final=True)
        about = {"message_id": message["id"], "recipient": message["to"], "tenant_id": message.get("tenant_id")}
        mail_failed.send(None, fault=fault, **about)
        # The error itself would put addresses, and whatever the server quoted, into the log.
        raise Undelivered(fault) from None


def _composed(message: dict[str, Any]) -> EmailMultiAlternatives:
    headers = {"Message-ID": message["id"], "Auto-Submitted": "auto-generated"}
    recipient = for_delivery(message["to"])
    mail = EmailMultiAlternatives(message["subject"], message["text"], to=[recipient], headers=headers)
    mail.attach_alternative(message["html"], "text/html")
    if "logo" in message:
        _embed_logo(mail, b64decode(message["logo"]), message["logo_id"])
    return mail


def _embed_logo(mail: EmailMultiAlternatives, png: bytes, content_id: str) -> None:
    """As a part of the mail: programs block pictures from a server, and many drop a data: address."""
    logo = MIMEImage(png, "png")
    logo["Content-ID"] = f"<{content_id}>"
    logo.add_header("Content-Disposition", "inline", filename="logo.png")
    mail.mixed_subtype = 'related; type="multipart/alternative"'  # type: ignore[attr-defined]
    mail.attach(logo)


@app.periodic(cron="* * * * * */10")  # the sixth column is seconds
@app.task(name="core.retry_stalled_jobs")
async def retry_stalled_jobs(timestamp: int) -> None:
    """Puts back the jobs of a worker that died."""
    for job in await app.job_manager.get_stalled_jobs():
        await app.job_manager.retry_job(job)
