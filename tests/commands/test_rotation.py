import base64
import io
import re

import pytest
from cryptography.fernet import Fernet
from django.core.management import CommandError, call_command

from assistant.connections.services import save_connection
from core.crypto import decrypt
from latchkey import environment
from latchkey.operations import rotation
from tests.support.database import as_operator, snapshot
from tests.support.factories import PASSWORD
from tests.support.furnishing import furnish
from tests.support.mail import queued_mail
from tests.support.sign_in import turn_on_two_step

NEW_KEY = Fernet.generate_key().decode()


def reencrypt():
    with as_operator():
        call_command("reencrypt", stdout=io.StringIO())


def ciphertexts():
    """From every table, so that a new place for secrets cannot be forgotten."""
    return re.findall(r"gAAAAA[\w-]{90,}=*", str(snapshot(without=())))


def test_after_reencrypting_the_old_key_can_go(cast, anonymous, settings, monkeypatch):
    monkeypatch.setattr(rotation, "BATCH_SIZE", 2)
    settings.MODEL_ORIGINS = ["http://127.0.0.1:11434"]
    furnish(cast)
    save_connection(
        actor=cast.admin.actor, provider="openai", base_url=settings.MODEL_ORIGINS[0], model="any", key="model-key"
    )
    item, app = cast.member.creates(), turn_on_two_step(cast.editor.pages)
    tokens = {cast.member.links(item, recipients=["ann@client.example"])["token"] for _ in range(3)}
    secrets, mail = sorted(map(decrypt, ciphertexts())), queued_mail()
    assert "model-key" in secrets

    settings.ENCRYPTION_KEYS = [NEW_KEY, *settings.ENCRYPTION_KEYS]
    reencrypt()
    settings.ENCRYPTION_KEYS = [NEW_KEY]

    assert sorted(map(decrypt, ciphertexts())) == secrets
    assert queued_mail() == mail != []
    links = cast.member.api.get(f"/api/entities/{item.id}/links").text
    assert all(token in links for token in tokens)
    assert cast.editor.pages.get("/account/security").status_code == 200
    for code in (app.code(1), app.recovery_codes[0]):
        login = {"email": cast.editor.email, "password": PASSWORD, "code": code}
        assert anonymous.post("/api/auth/token", login).status_code == 200


def test_keys_may_be_written_as_openssl_makes_them(monkeypatch):
    key = b"\xfb\xff" * 16
    monkeypatch.setenv("LATCHKEY_ENCRYPTION_KEYS", f"{base64.b64encode(key).decode()}, {NEW_KEY}")
    assert environment.encryption_keys() == [base64.urlsafe_b64encode(key).decode(), NEW_KEY]


def test_what_no_key_opens_is_reported_and_kept(cast, settings):
    cast.member.publishes(cast.member.creates())
    before = ciphertexts()
    settings.ENCRYPTION_KEYS = [NEW_KEY]

    with pytest.raises(CommandError, match="opens 1 of the stored secrets"):
        reencrypt()
    assert ciphertexts() == before
