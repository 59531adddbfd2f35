import json
import smtplib
from base64 import b64decode
from email.mime.image import MIMEImage

from django.core.mail import EmailMultiAlternatives
from django.utils.module_loading import import_string
from procrastinate import BaseRetryStrategy, RetryDecision
from procrastinate.contrib.django import app
from procrastinate.jobs import Job

from core.addresses import for_delivery
from core.crypto import decrypt

LONGEST_WAIT_SECONDS = 600


class UntilDelivered(BaseRetryStrategy):
    """Gives up only when the server refuses the address for good. The job then stays in the queue, as failed."""

    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        if isinstance(exception, smtplib.SMTPRecipientsRefused) and all(
            code >= 500 for code, _ in exception.recipients.values()
        ):
            return None
        return RetryDecision(retry_in={"seconds": min(2 ** min(job.attempts + 1, 10), LONGEST_WAIT_SECONDS)})


@app.task(name="core.deliver_mail", retry=UntilDelivered())
def deliver_mail(sealed: str) -> None:
    message = json.loads(decrypt(sealed))
    if "only_if" in message:
        function, arguments = message["only_if"]
        if not import_string(function)(*arguments):
            return
    headers = {"Message-ID": message["id"], "Auto-Submitted": "auto-generated"}
    recipient = for_delivery(message["to"])
    mail = EmailMultiAlternatives(message["subject"], message["text"], to=[recipient], headers=headers)
    mail.attach_alternative(message["html"], "text/html")
    if "logo" in message:
        _embed_logo(mail, b64decode(message["logo"]), message["logo_id"])
    mail.send()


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
