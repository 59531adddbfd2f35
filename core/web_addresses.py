"""Checks on the addresses that an operator sets."""

from urllib.parse import urlsplit

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and url.split() == [url]
    except ValueError:
        return False


def is_protected(url: str) -> bool:
    """Whether what is sent there is hidden from the network."""
    return is_web_address(url) and (urlsplit(url).scheme == "https" or urlsplit(url).hostname in LOOPBACK)
