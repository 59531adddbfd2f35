"""Asks the running server, through BASE_URL, what the proxy made of a request."""

import json
import ssl
from collections.abc import Iterator
from contextlib import closing, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings

from core.outage import first_line
from core.web_addresses import LOOPBACK
from latchkey import environment
from latchkey.operations.doctor import echo
from latchkey.operations.doctor.findings import Finding, fault, ok, warning

SECONDS = 15
# Kept for examples, so no real client has it. It is only ever sent as a header's text.
CLAIMED_ADDRESS = "192.0.2.1"
# Over nginx's default limit.
TRIAL_MB = 2


def check_proxy() -> Iterator[Finding]:
    address = urlsplit(settings.BASE_URL)
    is_local = address.hostname in LOOPBACK
    if address.scheme == "http" and not is_local:
        yield fault(
            "BASE_URL is not https, so passwords and links cross the network unencrypted.",
            "Put a TLS proxy in front of Latchkey, and set BASE_URL to its address.",
        )
    try:
        status, seen = _ask("GET")
    except ssl.SSLError as error:
        yield fault(
            f"TLS to {settings.BASE_URL} fails: {getattr(error, 'verify_message', None) or error.reason}.",
            "Give the proxy a current certificate for that name. If the authority is yours, name it in SSL_CERT_FILE.",
        )
        return
    except (OSError, HTTPException) as error:
        yield warning(
            f"Not checked, since {settings.BASE_URL} does not answer from here: {first_line(error)}",
            "Start Latchkey and its proxy. If they are running, check BASE_URL and its DNS record.",
        )
        return
    if "known" not in seen:
        yield fault(
            f"{settings.BASE_URL} answers with status {status}, but not from Latchkey.",
            f"Start Latchkey, and have the proxy pass every path to its port, {environment.port()}.",
        )
    elif not seen["known"]:
        yield fault(
            f"The Latchkey at {settings.BASE_URL} has another SECRET_KEY, or its clock is far ahead.",
            "Give every machine, and this command, the same settings. Restart the server after a change.",
        )
    else:
        expects_proxy = address.scheme == "https" or not is_local
        found = [*_host(seen), *_scheme(seen), *_client(seen, expects_proxy), *_size()]
        yield from found or [ok(f"{settings.BASE_URL} reaches Latchkey, which sees this client as {seen['client']}.")]


def _host(seen: dict[str, Any]) -> Iterator[Finding]:
    if urlsplit(f"//{seen['host']}").hostname != urlsplit(settings.BASE_URL).hostname:
        yield fault(
            f"The proxy changes the Host header to {seen['host']}.",
            "Have it pass the header on. In nginx: proxy_set_header Host $http_host;",
        )


def _scheme(seen: dict[str, Any]) -> Iterator[Finding]:
    if not settings.BASE_URL.startswith("https://"):
        return
    advice = "Have the proxy that ends TLS set it. In nginx: proxy_set_header X-Forwarded-Proto $scheme;"
    if seen["scheme"] is None:
        yield warning("X-Forwarded-Proto is missing, so Latchkey cannot send plain HTTP on to https.", advice)
    elif seen["scheme"].partition(",")[0].strip() != "https":
        yield fault(f"X-Forwarded-Proto is {seen['scheme']!r}, so every page redirects to itself.", advice)


def _client(seen: dict[str, Any], expects_proxy: bool) -> Iterator[Finding]:
    added = [hop for hop in map(str.strip, seen["forwarded_for"].split(",")) if hop not in ("", CLAIMED_ADDRESS)]
    trusted = seen["trusted_proxies"]
    if added:
        advice = f"Set LATCHKEY_TRUSTED_PROXIES={len(added)}, if visitors come the same way as this request did."
    else:
        advice = (
            "Set LATCHKEY_TRUSTED_PROXIES to the number of proxies, and have each add to X-Forwarded-For. "
            "In nginx: proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;"
        )
    if seen["client"] == CLAIMED_ADDRESS:
        yield fault("A visitor can claim any address, and so escape the limits on guessing passwords.", advice)
    elif seen["client"] == "unknown" or trusted < len(added) or (expects_proxy and not added):
        yield fault(
            "Latchkey cannot tell visitors' addresses apart, so one of them can use up everyone's tries.", advice
        )
    elif trusted > len(added):
        yield warning(f"LATCHKEY_TRUSTED_PROXIES is {trusted}, but {len(added)} added to X-Forwarded-For.", advice)


def _size() -> Iterator[Finding]:
    # A proxy that refuses may hang up before all is sent.
    with suppress(OSError, HTTPException):
        if _ask("POST", bytes(TRIAL_MB * 2**20))[0] == HTTPStatus.OK:
            return
    most = settings.DOCUMENT_MAX_SIZE // 2**20 + 10
    yield fault(
        f"An upload of {TRIAL_MB} MB does not get through.",
        f"Raise the proxy's limit on a request's size. In nginx: client_max_body_size {most}m;",
    )


def _ask(method: str, body: bytes | None = None) -> tuple[int, dict[str, Any]]:
    address = urlsplit(settings.BASE_URL)
    connect = HTTPSConnection if address.scheme == "https" else HTTPConnection
    with closing(connect(address.netloc, timeout=SECONDS)) as connection:
        connection.request(method, echo.PATH, body, {echo.HEADER: echo.new_pass(), "X-Forwarded-For": CLAIMED_ADDRESS})
        response = connection.getresponse()
        try:
            return response.status, dict(json.loads(response.read(64 * 1024)))
        except (TypeError, ValueError):
            return response.status, {}
