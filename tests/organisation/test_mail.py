"""The real worker, in a process of its own, against a real SMTP server on loopback."""

import email
import email.policy
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller
from django.db import transaction

from core import mail
from latchkey.operations.database import connections
from tests.organisation.support import operator_sql
from tests.support.cast import refused
from tests.support.database import sql
from tests.support.mail import queued_mail

LOOPBACK = "127.0.0.1"
JOBS = "SELECT status, attempts FROM procrastinate_jobs WHERE task_name = 'core.deliver_mail' ORDER BY id"


class Inbox(dict):
    async def handle_RCPT(self, server, session, envelope, address, options):
        if refusal := {"gone@example.com": "550 No such user", "full@example.com": "452 Try later"}.get(address):
            return refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        for address in envelope.rcpt_tos:
            message = email.message_from_bytes(envelope.content, policy=email.policy.default)
            self.setdefault(address, []).append(message)
        return "250 OK"


@pytest.fixture
def reserved():
    """A port of our own that refuses connections."""
    with socket.socket() as held:
        held.bind((LOOPBACK, 0))
        yield held


@contextmanager
def mail_server(reserved):
    port, inbox = reserved.getsockname()[1], Inbox()
    reserved.close()
    server = Controller(inbox, hostname=LOOPBACK, port=port, server_hostname="localhost")
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


def run_worker(port):
    settings = {"DJANGO_SETTINGS_MODULE": "config.settings", "EMAIL_URL": f"smtp://{LOOPBACK}:{port}"}
    command = "-m config procrastinate --skip-checks worker --one-shot --delete-jobs=successful"
    worker = subprocess.run(
        [sys.executable, *command.split()],
        env={**connections.restricted_environment(), **settings},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert worker.returncode == 0, worker.stderr
    return worker.stderr


def invite(cast, address):
    return cast.admin.api.post("/api/auth/invite", {"email": address, "role": "member"})


@pytest.mark.slow
def test_mail_arrives_as_text_and_html_with_users_text_kept_as_text(cast, reserved):
    name = "<b>Zoë</b> & co\r\nBcc: copy@example.com"
    operator_sql("UPDATE accounts_user SET display_name = %s WHERE id = %s", name, cast.admin.id)
    refused(invite(cast, "ann@example.com\r\nBcc: copy@example.com"), 400, "email")
    for address in ("gone@example.com", "full@example.com", "ann@example.com"):
        invite(cast, address)
    with transaction.atomic():
        mail.send("undone@example.com", "Rolled back", ["Never sent."])
        transaction.set_rollback(True)
    link, port = queued_mail("ann@example.com")[0].path, reserved.getsockname()[1]

    with mail_server(reserved) as inbox:
        run_worker(port)

    assert list(inbox) == ["ann@example.com"]
    (message,) = inbox["ann@example.com"]
    assert message["Subject"].strip() == "<b>Zoë</b> & co Bcc: copy@example.com invited you to Acme"
    assert message["Bcc"] is None
    text, html = (message.get_body([kind]).get_content() for kind in ("plain", "html"))
    assert link in text and "<b>Zoë</b> & co" in text
    assert f'{link}"' in html and "&lt;b&gt;Zoë" in html and "<b>" not in html
    assert [status for status, _ in sql(JOBS)] == ["failed", "todo"]


@pytest.mark.slow
def test_a_server_that_is_down_fails_no_request_and_loses_no_mail(cast, reserved):
    port = reserved.getsockname()[1]
    assert invite(cast, "ann@example.com").status_code == 201
    (queued,) = queued_mail()
    log = run_worker(port)
    ((status, attempts),) = sql(JOBS)
    assert status == "todo" and attempts >= 1
    assert queued.path.rpartition("/")[2] not in log

    sql("UPDATE procrastinate_jobs SET scheduled_at = now() WHERE status = 'todo'")
    with mail_server(reserved) as inbox:
        run_worker(port)
    assert [message["Message-ID"].strip() for message in inbox["ann@example.com"]] == [queued.id]
    assert sql(JOBS) == []
