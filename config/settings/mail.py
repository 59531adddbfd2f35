import os
from collections.abc import Mapping
from email.utils import parseaddr
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from core.web_addresses import is_protected
from latchkey import environment

EXCHANGE_ONLINE = "https://outlook.office365.com/.default"


def read_oauth(given: Mapping[str, str]) -> dict[str, str] | None:
    required = ("EMAIL_OAUTH_TOKEN_URL", "EMAIL_OAUTH_CLIENT_ID", "EMAIL_OAUTH_CLIENT_SECRET")
    if not any(given.get(name) for name in (*required, "EMAIL_OAUTH_SCOPE")):
        return None
    if missing := [name for name in ("EMAIL_URL", *required) if not given.get(name)]:
        raise ImproperlyConfigured(f"Mail with OAuth also needs {' and '.join(missing)}.")
    if not is_protected(token_url := given["EMAIL_OAUTH_TOKEN_URL"]):
        raise ImproperlyConfigured(f"EMAIL_OAUTH_TOKEN_URL must be an https address, not {token_url!r}.")
    server = urlsplit(given["EMAIL_URL"])
    if server.scheme == "smtp" or server.password or not server.username:
        raise ImproperlyConfigured(
            "With OAuth, EMAIL_URL takes TLS, a mailbox and no password: smtp+tls://ann%40example.com@host:587."
        )
    return {
        "token_url": token_url,
        "client_id": given["EMAIL_OAUTH_CLIENT_ID"],
        "secret": given["EMAIL_OAUTH_CLIENT_SECRET"],
        "scope": given.get("EMAIL_OAUTH_SCOPE") or EXCHANGE_ONLINE,
    }


DEFAULT_FROM_EMAIL = os.environ.get("EMAIL_FROM") or f"Latchkey <latchkey@{urlsplit(environment.base_url()).hostname}>"
EMAIL_TIMEOUT = 30

if (_sender := os.environ.get("EMAIL_FROM")) and not ("@" in parseaddr(_sender)[1] and _sender.isprintable()):
    raise ImproperlyConfigured("EMAIL_FROM must look like Latchkey <latchkey@example.com>.")

if _url := os.environ.get("EMAIL_URL"):
    try:
        if not (_url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")) and urlsplit(_url).hostname):
            raise ValueError(_url)
        _server = environ.Env.email_url_config(_url)
    except ValueError as error:
        raise ImproperlyConfigured("EMAIL_URL must look like smtp+tls://user:password@host:587.") from error
    EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    EMAIL_USE_TLS, EMAIL_USE_SSL = _url.startswith("smtp+tls"), _url.startswith("smtp+ssl")
    EMAIL_HOST = _server["EMAIL_HOST"]
    EMAIL_PORT = _server["EMAIL_PORT"] or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)
    EMAIL_HOST_USER = _server["EMAIL_HOST_USER"] or ""
    EMAIL_HOST_PASSWORD = _server["EMAIL_HOST_PASSWORD"] or ""
else:
    EMAIL_BACKEND = "core.mail.outbox.OutboxBackend"
    EMAIL_FILE_PATH = environment.home() / "outbox"

EMAIL_OAUTH = read_oauth(os.environ)
if EMAIL_OAUTH:
    EMAIL_BACKEND = "core.smtp.oauth.OAuthBackend"
    # Exchange refuses any other sender, unless the mailbox may send as it.
    DEFAULT_FROM_EMAIL = _sender or f"Latchkey <{EMAIL_HOST_USER}>"
