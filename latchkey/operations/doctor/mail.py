from collections.abc import Iterator
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection

from core.smtp.faults import Cause, fault_behind
from core.web_addresses import LOOPBACK
from latchkey.operations.doctor.findings import Finding, fault, ok, warning

SECONDS = 15
ADVICE = {
    Cause.UNREACHABLE: "Check the scheme, host and port in EMAIL_URL, and that no firewall blocks that port.",
    Cause.TLS: (
        "In EMAIL_URL, use smtp+tls:// for port 587 or smtp+ssl:// for port 465, and the host that the certificate "
        "names. If its authority is yours, name that in SSL_CERT_FILE."
    ),
    Cause.LOGIN: "Check the login in EMAIL_URL. In it, write @ as %40, : as %3A and / as %2F.",
    Cause.TOKEN: "Check the EMAIL_OAUTH_ settings, and that the client's secret has not expired.",
    Cause.RELAY: "Put a login in EMAIL_URL, or have the mail server relay for this machine.",
    Cause.SENDER: "Set EMAIL_FROM to an address that the account in EMAIL_URL may send as.",
    Cause.RECIPIENT: "Check the address that you gave.",
    Cause.BUSY: "Try again in a few minutes.",
}


def check_mail(recipient: str | None = None) -> Iterator[Finding]:
    if outbox := getattr(settings, "EMAIL_FILE_PATH", None):
        found = fault if recipient else warning
        yield found(f"No mail is sent. It is written to {outbox}.", "Set EMAIL_URL to your mail server.")
        return
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    is_encrypted = settings.EMAIL_USE_TLS or settings.EMAIL_USE_SSL
    if not (is_encrypted or settings.EMAIL_HOST in LOOPBACK):
        yield warning(f"Mail goes to {server} unencrypted, with its links.", "Start EMAIL_URL with smtp+tls://.")
    try:
        with get_connection(timeout=SECONDS) as connection:
            if recipient:
                text = f"`latchkey doctor` sent this from {settings.BASE_URL}. Mail works."
                EmailMessage("A test from Latchkey", text, to=[recipient], connection=connection).send()
    except OSError as error:
        why = fault_behind(error)
        text = f"{why.cause.label} ({server}): {why.detail or why.status}"
        yield fault(text, ADVICE.get(why.cause, "Look for the reason in the mail server's log."))
        return
    sender = parseaddr(settings.DEFAULT_FROM_EMAIL)[1]
    if recipient:
        yield ok(f"{server} took a mail from {sender} to {recipient}. See that it arrives, and not as spam.")
    else:
        yield ok(f"{server} lets Latchkey in. To try a real mail from {sender}, add --mail-to ADDRESS.")
