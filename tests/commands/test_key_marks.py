import io
from pathlib import Path

import pytest
from cryptography.fernet import Fernet
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command

from core.crypto import fingerprint
from latchkey.operations import key_marks
from tests.commands.install import Install, the_one_line
from tests.support.database import as_operator, snapshot, sql

NEW, STRAY = Fernet.generate_key().decode(), Fernet.generate_key().decode()
MISFIT = "LATCHKEY_ENCRYPTION_KEYS lacks a key"


@pytest.fixture
def old(database, settings):
    """The install's key, in a database with no mark, as release 0.1.0 left it."""
    with as_operator():
        sql("DELETE FROM core_keymark")
    return settings.ENCRYPTION_KEYS[0]


@pytest.fixture
def run(settings):
    def run(keys, *command):
        settings.ENCRYPTION_KEYS, errors = keys, io.StringIO()
        with as_operator():
            call_command(*command, stdout=io.StringIO(), stderr=errors)
        return errors.getvalue()

    return run


def marks():
    return {mark for (mark,) in sql("SELECT fingerprint FROM core_keymark")}


def stored_signing_keys():
    with as_operator():
        return sql("SELECT key::text FROM evidence_signingkey key ORDER BY number")


def test_other_keys_are_refused_before_anything_is_stored_under_the_first(old, run, folder):
    run([old], "migrate")
    views = Path(folder, "views.json")
    views.write_text('[{"name": "Open deals", "payload": {}, "scope": "personal", "owner": "ann@example.com"}]')

    for command in (["migrate"], ["reencrypt"], ["backup", f"{folder}/backup.zip"], ["import_views", str(views)]):
        with pytest.raises(ImproperlyConfigured, match=MISFIT):
            run([STRAY], *command)

    assert marks() == {fingerprint(old)}
    assert list(Path(folder).iterdir()) == [views]


def test_each_step_of_changing_keys_starts_and_a_skipped_one_does_not(old, run):
    for keys in ([old], [old, NEW], [old], [NEW, old]):
        run(keys, "migrate")
    for too_few in ([NEW], [old]):
        with pytest.raises(ImproperlyConfigured, match=MISFIT):
            run(too_few, "migrate")

    run([NEW, old], "reencrypt")
    run([NEW], "migrate")

    assert marks() == {fingerprint(NEW)}


def test_a_web_machine_marks_the_key_that_it_encrypts_under(old, run, settings):
    run([old], "migrate")
    settings.ENCRYPTION_KEYS = [NEW, old]

    key_marks.claim_keys()

    assert marks() == {fingerprint(NEW), fingerprint(old)}


@pytest.mark.parametrize("evidence", ["link", "session"])
def test_without_marks_the_stored_secrets_judge_the_keys(old, cast, run, evidence):
    if evidence == "link":
        cast.member.publishes(cast.member.creates())
    else:
        assert cast.member.pages.get("/account/security").status_code == 200
    before = snapshot(without=())

    with pytest.raises(ImproperlyConfigured, match=MISFIT):
        run([STRAY], "migrate")
    assert snapshot(without=()) == before

    assert run([NEW, old, STRAY], "migrate") == ""
    assert marks() == {fingerprint(NEW), fingerprint(old)}


def test_without_marks_a_few_unreadable_secrets_are_reported_and_stop_nothing(old, cast, run, settings):
    for settings.ENCRYPTION_KEYS in ([STRAY], [old]):
        cast.member.publishes(cast.member.creates())

    assert "opens 1 of the stored secrets" in run([old], "migrate")
    assert marks() == {fingerprint(old)}


def test_a_lost_key_can_be_given_up_and_what_it_encrypted_is_kept(old, cast, run):
    cast.member.publishes(cast.member.creates())
    run([old], "migrate")
    before, signing_keys = snapshot(without=["core_keymark"]), stored_signing_keys()

    run([NEW], "migrate", "--forget-lost-keys")
    run([NEW], "migrate")

    assert marks() == {fingerprint(NEW)}
    assert snapshot(without=["core_keymark"]) == before
    *kept, _replacement = stored_signing_keys()
    assert kept == signing_keys != []


def test_an_earlier_version_makes_no_backup_of_a_later_database(old, run, folder):
    with as_operator():
        sql("INSERT INTO django_migrations (app, name, applied) VALUES ('entities', '9999_later', now())")
        try:
            with pytest.raises(CommandError, match="newer version"):
                run([old], "backup", f"{folder}/backup.zip")
        finally:
            sql("DELETE FROM django_migrations WHERE name = '9999_later'")


@pytest.mark.slow
def test_a_backup_made_between_two_keys_takes_both_and_no_server_starts_on_one(old, cast, run, folder, external_url):
    cast.member.publishes(cast.member.creates())
    run([NEW, old], "migrate")
    path = Path(folder, "backup.zip")
    run([NEW, old], "backup", str(path))
    machine = Install(folder, DATABASE_URL=external_url, SECRET_KEY="a long key " * 6, LATCHKEY_ENCRYPTION_KEYS=NEW)

    assert "needs an older key too" in the_one_line(machine.run("restore", path))
    machine.succeeds("restore", path, LATCHKEY_ENCRYPTION_KEYS=f"{NEW},{old}")

    # Refused before the web role's password is derived anew, so the worker still gets as far as the keys.
    assert MISFIT in the_one_line(machine.run("serve", SECRET_KEY="another key " * 6))
    assert MISFIT in the_one_line(machine.run("worker"))
