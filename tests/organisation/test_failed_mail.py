import json
import socket
import traceback
from datetime import timedelta
from types import SimpleNamespace

import pytest
import time_machine
from cryptography.fernet import Fernet, InvalidToken
from django.core.exceptions import ImproperlyConfigured
from django.db import ProgrammingError
from django.test import Client
from django.utils import timezone

from accounts.models import FailedMail, Tenant
from accounts.tasks import forget_expired
from config.settings.mail import EXCHANGE_ONLINE, read_oauth
from core import mail
from core.crypto import encrypt
from core.smtp.faults import Undelivered
from core.tasks import UntilDelivered, deliver_mail
from sharing.links.services import create_link
from sharing.visits.door import Door
from tests.admin.pages import rows, text_of
from tests.organisation.graph_mock import SECRET, GraphMock
from tests.support.database import as_operator, sql, sql_as
from tests.support.mail import queued_mail
from tests.support.mail_servers import Exchange, Scripted, serving, tls_for_loopback
from tests.support.servers import in_a_thread

ANN = "sender@relay.example"  # words that must not be taken for the server's own
UNKNOWN = f"550 5.1.1 <{ANN}>: Recipient address rejected: User unknown in relay recipient table"
NO_RELAY = f"554 5.7.1 <{ANN}>: Relay access denied"
REPLIES = [
    ("RCPT", UNKNOWN, "recipient", False),
    ("RCPT", f"550 {ANN}: no such user", "recipient", False),
    (
        "RCPT",
        f"556 5.1.10 <{ANN}>: Recipient address rejected: Domain does not accept mail (nullMX)",
        "recipient",
        False,
    ),
    ("RCPT", NO_RELAY, "relay", True),
    ("RCPT", "550 relay not permitted", "relay", True),
    ("RCPT", f"554 5.7.1 <{ANN}>: Recipient address rejected: Access denied", "relay", True),
    ("RCPT", "554 5.7.1 <localhost[127.0.0.1]>: Client host rejected: Access denied", "relay", True),
    ("RCPT", "504 5.5.2 <box>: Helo command rejected: need fully-qualified hostname", "relay", True),
    ("RCPT", "553 5.7.1 <latchkey@a.example>: Sender address rejected: not logged in", "sender", True),
    ("RCPT", "550 5.1.0 <latchkey@a.example>: Sender address rejected: User unknown", "sender", True),
    ("RCPT", f"450 4.2.0 <{ANN}>: Recipient address rejected: Greylisted", "busy", True),
    ("MAIL", "530 5.7.0 Must issue a STARTTLS command first", "relay", True),
    ("MAIL", "552 5.3.4 Message size exceeds fixed limit", "message", False),
    ("DATA", "554 5.7.1 Spam message rejected", "message", False),
    ("DATA", "451 4.3.0 Error: queue file write error", "busy", True),
]
OAUTH = {
    "EMAIL_URL": "smtp+tls://latchkey%40contoso.example@smtp.example:587",
    "EMAIL_OAUTH_TOKEN_URL": "https://login.example/contoso/oauth2/v2.0/token",
    "EMAIL_OAUTH_CLIENT_ID": "app",
    "EMAIL_OAUTH_CLIENT_SECRET": SECRET,
}


@pytest.fixture
def server(database, settings):
    with serving(Scripted(), settings) as handler:
        yield handler


def attempt(queued=None):
    """One try at the newest mail. Returns nothing if it left."""
    try:
        return deliver_mail(encrypt(json.dumps(vars(queued or queued_mail()[-1]))))
    except Undelivered as error:
        retry = UntilDelivered().get_retry_decision(exception=error, job=SimpleNamespace(attempts=1))
        return SimpleNamespace(
            cause=error.fault.cause, is_retried=bool(retry), log="".join(traceback.format_exception(error))
        )


def invite(admin, address=ANN):
    assert admin.api.post("/api/auth/invite", {"email": address, "role": "member"}).status_code == 201
    return queued_mail(address)[-1]


def page(person):
    return text_of(person.pages.get("/admin/mail/"))


def test_only_a_fault_of_the_recipient_or_the_message_is_final(server):
    mail.send(ANN, "Hello", ["Some words."])
    for command, reply, cause, is_retried in REPLIES:
        server.replies = {command: reply}
        outcome = attempt()
        assert (outcome.cause, outcome.is_retried) == (cause, is_retried), reply
        assert ANN not in outcome.log


def test_admins_see_a_mail_until_it_has_left(cast, server, settings):
    invite(cast.admin)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        port, settings.EMAIL_PORT = settings.EMAIL_PORT, deaf.getsockname()[1]
        assert attempt().is_retried and "could not be reached" in page(cast.owner)

    settings.EMAIL_PORT, server.replies = port, {"RCPT": NO_RELAY}
    assert "Relay access denied" in attempt().log
    shown = page(cast.owner)
    assert all(
        each in shown for each in (ANN, "will not pass on Latchkey's mail", "554 5.7.1", "Still trying", "2 tries")
    )
    assert ANN not in page(cast.stranger)

    server.replies = {}
    assert (attempt(), server.received) == (None, [ANN])
    assert ANN not in page(cast.owner)


def test_nothing_that_a_filter_quotes_is_kept_or_logged(cast, server):
    queued = invite(cast.admin)
    server.replies = {"DATA": f"554 5.7.1 Blocked link {queued.path} in {queued.subject}"}

    seen = attempt().log + page(cast.admin) + str(sql_as(cast.admin.actor, "SELECT * FROM accounts_failedmail"))

    assert "Given up" in seen and "554 5.7.1" in seen
    assert queued.path.rpartition("/")[2] not in seen and queued.subject not in seen


def test_each_mail_is_shown_to_the_organisation_that_it_concerns(cast, server):
    with as_operator():
        Tenant.objects.filter(id=cast.acme.id).update(takes_sign_ups=True)
    invite(cast.stranger, cast.member.email)
    Client().post("/login/reset", {"email": cast.editor.email})
    Client().post("/signup", {"email": "newcomer@example.com"})
    link = create_link(actor=cast.member.actor, item_id=cast.member.creates("Terms").id, name="Client")
    Door.at(link.token).mail_code("client@example.com")
    mail.send("nobody@example.com", "Confirm your new address", ["Some words."])
    server.replies = {"RCPT": UNKNOWN}

    for queued in queued_mail():
        attempt(queued)

    assert {(row.tenant_id, row.recipient, row.is_about_account) for row in rows(FailedMail)} == {
        (cast.globex.id, cast.member.email, False),
        (cast.acme.id, cast.editor.email, True),
        (cast.acme.id, "newcomer@example.com", False),
        (cast.acme.id, "client@example.com", False),
    }


def test_only_admins_read_the_list_and_only_the_worker_writes_it(cast, furnished):
    (row,) = rows(FailedMail)
    for person in (cast.editor, cast.member, cast.guest, cast.stranger):
        assert sql_as(person.actor, "SELECT id FROM accounts_failedmail") == []
    owner = cast.owner.actor
    sql_as(owner, "SELECT latchkey.forget_failed_mail(%s)", row.message_id)
    sql_as(owner, "SELECT latchkey.note_failed_mail('<2@a>', 'a@b.example', %s, 'busy', '', true)", cast.globex.id)
    with pytest.raises(ProgrammingError, match="permission denied"):
        sql_as(owner, "DELETE FROM accounts_failedmail")
    assert rows(FailedMail) == [row]


def test_trying_ends_after_a_week_and_the_traces_after_a_month(cast, server):
    invite(cast.admin)
    server.replies, start = {"RCPT": NO_RELAY}, timezone.now()
    for days, is_retried in ((6, True), (8, False)):
        with time_machine.travel(start + timedelta(days=days)):
            assert attempt().is_retried == is_retried
    sql("UPDATE procrastinate_jobs SET status = 'failed' WHERE task_name = 'core.deliver_mail'")
    mail.send("waiting@example.com", "Hello", ["Some words."])

    for days, listed, jobs in ((29, 1, 2), (37, 1, 1), (39, 0, 1)):
        with time_machine.travel(start + timedelta(days=days)):
            forget_expired(0)
        assert (len(rows(FailedMail)), len(queued_mail())) == (listed, jobs)


def test_a_mail_that_fails_before_the_server_is_listed_and_given_up_too(cast, server):
    mail.send(cast.member.email, "Hello", ["Some words."], only_if=mail.Condition("uuid.UUID", ["no id"]))

    assert attempt().is_retried
    assert all(each in page(cast.admin) for each in (cast.member.email, "could not send it", "Still trying"))
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert not attempt().is_retried
    assert ([row.is_given_up for row in rows(FailedMail)], server.received) == ([True], [])


def test_a_mail_that_cannot_be_decrypted_is_given_up_after_a_week_of_tries():
    with pytest.raises(InvalidToken) as failure:
        deliver_mail(Fernet(Fernet.generate_key()).encrypt(b"{}").decode())

    for days, is_retried in ((6, True), (8, False)):
        job = SimpleNamespace(attempts=timedelta(days=days) // timedelta(minutes=10))
        assert bool(UntilDelivered().get_retry_decision(exception=failure.value, job=job)) == is_retried


def test_exchange_online_takes_a_token_where_it_refuses_a_password(database, settings, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    strict = {"require_starttls": True, "auth_required": True, "auth_exclude_mechanism": ["PLAIN"]}
    mail.send(ANN, "Hello", ["Some words."])
    with (
        in_a_thread(GraphMock(scope=EXCHANGE_ONLINE)) as entra,
        serving(Exchange(entra.tokens), settings, tls_context=tls_for_loopback(tmp_path / "pem"), **strict) as exchange,
    ):
        settings.EMAIL_USE_TLS, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = True, Exchange.MAILBOX, "old"
        assert attempt().cause == "tls"
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "pem"))
        assert attempt().cause == "login"

        given = {**OAUTH, "EMAIL_OAUTH_TOKEN_URL": f"{entra.url}/contoso/oauth2/v2.0/token"}
        settings.EMAIL_BACKEND, settings.EMAIL_HOST_PASSWORD = "core.smtp.oauth.OAuthBackend", ""
        settings.EMAIL_OAUTH = read_oauth({**given, "EMAIL_OAUTH_CLIENT_SECRET": "mistyped"})
        refusal = attempt()
        assert (refusal.cause, refusal.is_retried) == ("token", True)
        assert "invalid_client" in refusal.log and "mistyped" not in refusal.log

        settings.EMAIL_OAUTH = read_oauth(given)
        refusal = attempt()
        assert (refusal.cause, refusal.is_retried) == ("sender", False)

        settings.DEFAULT_FROM_EMAIL = f"Latchkey <{Exchange.MAILBOX}>"
        assert (attempt(), attempt(), len(entra.tokens)) == (None, None, 1)
        entra.tokens.append("the one before is revoked")
        assert (attempt().cause, attempt()) == ("login", None)
        assert exchange.received == [ANN] * 3


@pytest.mark.parametrize(
    "wrong",
    [
        {"EMAIL_OAUTH_CLIENT_ID": ""},
        {"EMAIL_OAUTH_TOKEN_URL": "http://login.example/token"},
        {"EMAIL_URL": ""},
        {"EMAIL_URL": "smtp://ann%40contoso.example@smtp.example"},
        {"EMAIL_URL": "smtp+tls://ann%40contoso.example:password@smtp.example"},
        {"EMAIL_URL": "smtp+tls://smtp.example"},
    ],
)
def test_a_bad_oauth_setting_is_named(wrong):
    with pytest.raises(ImproperlyConfigured, match=next(iter(wrong))):
        read_oauth({**OAUTH, **wrong})
