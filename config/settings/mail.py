import os
from email.utils import parseaddr
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from latchkey import environment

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
