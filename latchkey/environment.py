"""What the operator sets in the environment, and the secrets generated when they set none."""

import hmac
import ipaddress
import json
import os
import re
import secrets
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from cryptography.fernet import Fernet, MultiFernet
from django.core.exceptions import ImproperlyConfigured

from core.web_addresses import is_web_address

SHARED_SECRETS = ("SECRET_KEY", "LATCHKEY_ENCRYPTION_KEYS")


def home() -> Path:
    path = _home_path()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(f"LATCHKEY_HOME: cannot use {path}: {error.strerror}.") from error
    return path


def _home_path() -> Path:
    try:
        return Path(os.environ.get("LATCHKEY_HOME") or ".latchkey").expanduser().resolve()
    except (OSError, RuntimeError) as error:
        raise ImproperlyConfigured(f"LATCHKEY_HOME: {error}") from error


def whole_number(name: str, *, default: int, least: int, most: int) -> int:
    text = os.environ.get(name) or str(default)
    if not (text.isdecimal() and least <= int(text) <= most):
        raise ImproperlyConfigured(f"{name} must be a number from {least} to {most}, not {text!r}.")
    return int(text)


def port() -> int:
    return whole_number("PORT", default=8000, least=1, most=65535)


def web_concurrency() -> int:
    return whole_number("WEB_CONCURRENCY", default=2, least=1, most=64)


def log_format() -> str:
    text = os.environ.get("LATCHKEY_LOG_FORMAT") or "text"
    if text not in ("text", "json"):
        raise ImproperlyConfigured(f"LATCHKEY_LOG_FORMAT must be text or json, not {text!r}.")
    return text


def logs_quote_errors() -> bool:
    return bool(whole_number("LATCHKEY_LOG_DETAILS", default=0, least=0, most=1))


def metrics_token() -> str:
    token = os.environ.get("LATCHKEY_METRICS_TOKEN", "")
    if token and not re.fullmatch(r"[!-~]{32,}", token):
        raise ImproperlyConfigured(
            "LATCHKEY_METRICS_TOKEN must be 32 or more ASCII characters with no space. "
            "Make one with: openssl rand -hex 32"
        )
    return token


def keep_alive_seconds() -> int:
    """A load balancer that keeps a connection for longer sends requests into one that is closing, and answers 502."""
    return whole_number("LATCHKEY_KEEP_ALIVE", default=75, least=0, most=3600)


def bind_address() -> str:
    text = os.environ.get("LATCHKEY_BIND") or "127.0.0.1"
    try:
        return str(ipaddress.ip_address(text))
    except ValueError as error:
        raise ImproperlyConfigured(f"LATCHKEY_BIND must be an IP address of this machine, not {text!r}.") from error


def base_url() -> str:
    url = (os.environ.get("BASE_URL") or f"http://127.0.0.1:{port()}").rstrip("/")
    if not is_web_address(url) or urlsplit(url).path or any(mark in url for mark in "?#@"):
        raise ImproperlyConfigured(f"BASE_URL must look like https://latchkey.example.com, not {url!r}.")
    return url


def secret(name: str) -> str:
    value = os.environ.get(name) or _generated_secrets(home()).get(name)
    if not (value and isinstance(value, str)):
        raise ImproperlyConfigured(f"{home() / 'secrets.json'} lacks {name}. Restore it from a backup.")
    return value


def encryption_keys() -> list[str]:
    # Fernet takes only base64's URL-safe alphabet, and openssl writes the other.
    keys = secret("LATCHKEY_ENCRYPTION_KEYS").translate(str.maketrans("+/,", "-_ ")).split()
    try:
        MultiFernet([Fernet(key) for key in keys])
    except ValueError as error:
        raise ImproperlyConfigured(
            "LATCHKEY_ENCRYPTION_KEYS must list keys of 32 bytes in base64. Make one with: openssl rand -base64 32"
        ) from error
    return keys


def _missing_secrets() -> list[str]:
    if os.path.exists(_home_path() / "secrets.json"):  # noqa: PTH110 (Path raises in a closed folder)
        return []
    return [name for name in SHARED_SECRETS if not os.environ.get(name)]


def require_install() -> None:
    """For a command that only looks: it must not make a new install, and find that healthy."""
    if missing := _missing_secrets():
        raise ImproperlyConfigured(
            f"Found no install in {_home_path()}. Set LATCHKEY_HOME, or {' and '.join(missing)}, as for the server. "
            "To make a new install, run: latchkey migrate"
        )


def require_given_secrets(command: str) -> None:
    """A machine that made up its own would store what the others cannot read."""
    if missing := _missing_secrets():
        raise ImproperlyConfigured(
            f"`latchkey {command}` needs {' and '.join(missing)}, the same on every machine, "
            "or the install's secrets.json in LATCHKEY_HOME."
        )


def derived_secret(purpose: str, source: str = "SECRET_KEY") -> str:
    return hmac.new(secret(source).encode(), purpose.encode(), "sha256").hexdigest()


@cache
def _generated_secrets(folder: Path) -> dict[str, str]:
    path = folder / "secrets.json"
    try:
        if not path.exists():
            _generate_secrets(path)
    except OSError as error:
        raise ImproperlyConfigured(f"LATCHKEY_HOME: cannot use {folder}: {error.strerror}.") from error
    try:
        return dict(json.loads(path.read_text()))
    except (OSError, TypeError, ValueError) as error:
        raise ImproperlyConfigured(f"Cannot read {path}: {error}. Restore it from a backup.") from error


def _generate_secrets(path: Path) -> None:
    fresh = {
        "SECRET_KEY": secrets.token_urlsafe(50),
        "LATCHKEY_ENCRYPTION_KEYS": Fernet.generate_key().decode(),
        "LATCHKEY_EMBEDDED_PASSWORD": secrets.token_urlsafe(32),
    }
    # Linking a finished file means that two processes starting at once agree on one set.
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
        json.dump(fresh, draft, indent=2)
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
