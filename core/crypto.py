"""Secrets that must be found again are hashed; those that must be shown again are encrypted."""

import base64
import hashlib
import hmac
import secrets
from contextlib import suppress

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings


def new_token() -> str:
    return secrets.token_urlsafe(32)


def token_meant_by(typed: str) -> str:
    """Mail programs take the punctuation after a link for part of it."""
    return typed.rstrip("./")


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def encrypt(text: str) -> str:
    return _cipher().encrypt(text.encode()).decode()


def decrypt(ciphertext: str) -> str:
    return _cipher().decrypt(ciphertext.encode()).decode()


def reencrypt(ciphertext: str) -> str:
    """Under the newest key. Whatever stores ciphertext must be listed in `latchkey/operations/rotation.py`."""
    return _cipher().rotate(ciphertext.encode()).decode()


def fingerprint(key: str) -> str:
    """Tells one encryption key from another, and opens nothing."""
    return hmac.new(base64.urlsafe_b64decode(key), b"latchkey key mark", "sha256").hexdigest()


def key_that_opens(ciphertext: str) -> str | None:
    keys: list[str] = settings.ENCRYPTION_KEYS
    for key in keys:
        with suppress(InvalidToken):
            Fernet(key).decrypt(ciphertext.encode())
            return key
    return None


def _cipher() -> MultiFernet:
    return MultiFernet([Fernet(key) for key in settings.ENCRYPTION_KEYS])
