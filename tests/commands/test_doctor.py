import io
import json
import os
import shutil
import socket
from pathlib import Path

import pytest
from cryptography.fernet import Fernet
from django.core.files.storage import storages
from django.core.management import CommandError, call_command
from django.test import Client

from entities.documents.store import path_of
from latchkey.operations import key_marks
from latchkey.operations.doctor import echo, proxy
from tests.commands.install import Install, lacking, the_one_line
from tests.commands.mail_server import running_mail_server
from tests.support.database import as_operator, sql

pytestmark = pytest.mark.slow


def doctor(*arguments):
    """Its exit code, and what it printed, with single spaces."""
    printed, status = io.StringIO(), 0
    try:
        call_command("doctor", *arguments, stdout=printed)
    except SystemExit as stop:
        status = stop.code
    return status, " ".join(printed.getvalue().split())


@pytest.fixture
def closed_port():
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        yield refusing.getsockname()[1]


def test_a_sound_install_has_no_fault_and_a_warning_fails_only_a_strict_run(database):
    status, printed = doctor("settings", "database", "keys", "jobs")
    assert (status, printed.count("ok ")) == (0, 3), printed
    assert "warning jobs No job worker is running" in printed
    assert printed.endswith("Start `latchkey serve` or `latchkey worker`. 0 faults, 1 warning.")
    assert doctor("jobs", "--strict")[0] == 1


@pytest.mark.parametrize("arguments", [["everything"], ["--mail-to", "ann"]])
def test_a_bad_argument_is_named(arguments):
    with pytest.raises(CommandError, match=arguments[-1]) as refusal:
        doctor(*arguments)
    assert refusal.value.returncode == 2


def test_a_backlog_and_failed_jobs_are_named(database):
    with as_operator():
        sql("INSERT INTO procrastinate_workers DEFAULT VALUES")
        sql(
            "INSERT INTO procrastinate_jobs (queue_name, task_name, status, scheduled_at) "
            "VALUES ('default', 'a', 'todo', now() - interval '20 min'), ('default', 'b', 'failed', NULL)"
        )
        sql("INSERT INTO procrastinate_events (job_id, type) SELECT id, 'failed' FROM procrastinate_jobs")
    _, printed = doctor("jobs")
    assert "A job has waited 20 minutes" in printed
    assert "failed in the last day: b (1)." in printed
    with as_operator():
        sql("UPDATE procrastinate_events SET at = now() - interval '2 days'")
    assert "failed" not in doctor("jobs")[1]


def test_keys_that_are_weak_lost_or_half_changed(database, settings):
    with as_operator():
        key_marks.record(key_marks.survey_keys())
    old, new = settings.ENCRYPTION_KEYS[0], Fernet.generate_key().decode()
    settings.ENCRYPTION_KEYS = [new, old]
    assert "Run `latchkey reencrypt`" in doctor("keys")[1]
    settings.ENCRYPTION_KEYS, settings.SECRET_KEY = [new], "hunter2"
    status, printed = doctor("keys")
    assert status == 1
    assert "SECRET_KEY can be guessed" in printed and "lacks a key" in printed
    assert new not in printed and "hunter2" not in printed


def use_mail_server(settings, port):
    del settings.EMAIL_FILE_PATH
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", port


def test_mail_is_sent_only_when_asked_for(settings):
    assert "Set EMAIL_URL" in doctor("mail")[1]
    assert doctor("mail", "--mail-to", "ann@example.com")[0] == 1
    with running_mail_server() as inbox:
        use_mail_server(settings, int(inbox.url.rpartition(":")[2]))
        assert (doctor("mail")[0], inbox.offered) == (0, [])
        assert doctor("mail", "--mail-to", "ann@example.com")[0] == 0
        assert len(inbox.ids_for("ann@example.com")) == 1
        settings.EMAIL_USE_TLS = True
        assert "STARTTLS extension not supported" in doctor("mail")[1]
        settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = False, True
        assert "smtp+tls:// for port 587" in doctor("mail")[1]


def test_a_mail_server_that_is_away(settings, closed_port):
    use_mail_server(settings, closed_port)
    status, printed = doctor("mail")
    assert status == 1
    assert "Connection refused Check the scheme, host and port in EMAIL_URL" in printed


def use_store(settings, folder):
    settings.STORAGES = {
        **settings.STORAGES,
        "default": {**settings.STORAGES["default"], "OPTIONS": {"location": folder}},
    }


def test_the_store_must_take_a_file_and_hold_the_newest(furnished, settings, tmp_path):
    use_store(settings, tmp_path)
    status, printed = doctor("store")
    assert (status, list(tmp_path.iterdir())) == (1, [])
    assert "Give every machine the same folder" in printed
    with as_operator():
        for (file_id,) in sql("SELECT stored_as FROM entities_documentfile"):
            storages["default"].save(path_of(file_id), io.BytesIO())
    assert doctor("store")[0] == 0
    (tmp_path / "file").touch()
    use_store(settings, tmp_path / "file")
    assert "FAULT store Files cannot be kept in" in doctor("store")[1]


def test_missing_programs_get_the_command_that_installs_them(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda *arguments, **options: None)
    status, printed = doctor("libreoffice", "tesseract")
    assert status == 0
    assert "apt install libreoffice-writer-nogui" in printed and "apt install tesseract-ocr" in printed


def test_the_programs_are_given_real_work(monkeypatch, tmp_path):
    if not (shutil.which("soffice") and shutil.which("tesseract")):
        lacking("This takes LibreOffice and Tesseract.")
    status, printed = doctor("libreoffice", "tesseract")
    assert status == 0
    assert "It converted a document" in printed and "It read the words" in printed
    (tmp_path / "soffice").symlink_to(shutil.which("true"))
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setenv("TESSDATA_PREFIX", str(tmp_path))
    assert doctor("libreoffice", "tesseract")[1].endswith("2 faults, 0 warnings.")


CLAIMED = proxy.CLAIMED_ADDRESS
FORWARDED = {"Host": "latchkey.example.com", "X-Forwarded-Proto": "https", "X-Forwarded-For": f"{CLAIMED}, 127.0.0.2"}


@pytest.mark.parametrize(
    ("trusted", "changes", "told"),
    [
        (1, {}, "ok proxy https://latchkey.example.com reaches Latchkey, which sees this client as 127.0.0.2."),
        (0, {}, "everyone's tries. Set LATCHKEY_TRUSTED_PROXIES=1,"),
        (2, {}, "FAULT proxy A visitor can claim any address"),
        (1, {"X-Forwarded-For": CLAIMED}, "FAULT proxy A visitor can claim any address"),
        (0, {"X-Forwarded-For": CLAIMED}, "FAULT proxy Latchkey cannot tell visitors' addresses apart"),
        (2, {"X-Forwarded-For": "127.0.0.2"}, "warning proxy LATCHKEY_TRUSTED_PROXIES is 2, but 1"),
        (1, {"Host": "127.0.0.1:8000"}, "FAULT proxy The proxy changes the Host header"),
        (1, {"X-Forwarded-Proto": "http"}, "FAULT proxy X-Forwarded-Proto is 'http'"),
        (1, {"X-Forwarded-Proto": None}, "warning proxy X-Forwarded-Proto is missing"),
        (1, {"limit": 2**20}, "client_max_body_size 510m;"),
        (1, {echo.HEADER: "doctor:of:another"}, "FAULT proxy The Latchkey at https://latchkey.example.com has another"),
    ],
)
def test_each_mistake_in_a_proxy_is_named(settings, monkeypatch, trusted, changes, told):
    def through_proxy(method, body=b""):
        headers = {echo.HEADER: echo.new_pass(), **FORWARDED, **changes}
        if len(body) > headers.pop("limit", len(body)):
            return 413, {}
        response = Client().generic(method, echo.PATH, body, headers={k: v for k, v in headers.items() if v})
        return response.status_code, json.loads(response.content)

    settings.BASE_URL, settings.TRUSTED_PROXY_COUNT = "https://latchkey.example.com", trusted
    settings.SECURE_PROXY_SSL_HEADER, settings.SECURE_SSL_REDIRECT = ("HTTP_X_FORWARDED_PROTO", "https"), True
    monkeypatch.setattr(proxy, "_ask", through_proxy)
    _, printed = doctor("proxy")
    assert told in printed
    assert printed.endswith(("0 faults, 0 warnings.", "1 fault, 0 warnings.", "0 faults, 1 warning."))


def test_a_server_that_is_not_running_is_only_a_warning(settings, closed_port):
    settings.BASE_URL = f"http://127.0.0.1:{closed_port}"
    status, printed = doctor("proxy")
    assert status == 0
    assert "does not answer from here" in printed


def test_nobody_else_is_told_about_the_proxy(database):
    assert "trusted_proxies" not in Client().get(echo.PATH).text
    assert Client().get(echo.PATH, headers={echo.HEADER: "doctor"}).json() == {"known": False}


def test_it_makes_no_install_and_gets_past_a_database_that_cannot_be_used(folder, external_url, closed_port):
    install = Install(Path(folder, "home"), DATABASE_URL=external_url)
    assert "Found no install" in the_one_line(install.run("doctor"))
    assert not install.home.exists()

    install.variables |= {
        "SECRET_KEY": os.urandom(32).hex(),
        "LATCHKEY_ENCRYPTION_KEYS": Fernet.generate_key().decode(),
    }
    away = f"postgres://ann:hunter2@127.0.0.1:{closed_port}/db"
    for variables, told in [
        ({}, "run `latchkey migrate`"),
        ({"DATABASE_WEB_URL": external_url}, "Row-level security does not bind"),
        ({"DATABASE_URL": away}, "password in DATABASE_URL"),
    ]:
        result = install.run("doctor", "database", "keys", "store", **variables)
        assert (result.returncode, result.stderr) == (1, "")
        assert told in result.stdout and "read and deleted" in result.stdout and "hunter2" not in result.stdout
