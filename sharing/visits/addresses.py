"""Mail and chat programs take the punctuation after a link for part of it. This finds the address that was meant."""

import re

from django.http import HttpRequest
from django.urls import is_valid_path

from core.crypto import new_token

TOKEN_LENGTH = len(new_token())
_TOKEN_CHARACTERS = re.compile(r"[\w-]*", re.ASCII)
_LAST_PUNCTUATION = re.compile(r"(?<=[a-z0-9])[^a-z0-9]+\Z")


def tokens_meant_by(typed: str) -> list[str]:
    """The likeliest first. An imported view's token is a slug of any length, and any token can end in `_` or `-`."""
    word = _TOKEN_CHARACTERS.findall(typed)[0]
    unpadded = word[:TOKEN_LENGTH] + word[TOKEN_LENGTH:].rstrip("_-")
    return [each for each in dict.fromkeys((typed, word, unpadded, word.rstrip("_-"))) if each]


def address_meant_by(request: HttpRequest, link_path: str) -> str | None:
    """For a request whose token, however mangled, is that of the link at `link_path`."""
    page = request.path.removeprefix("/share/").partition("/")[2]
    address = f"{link_path}/{_LAST_PUNCTUATION.sub('', page)}" if page[:1].isalnum() else link_path
    if not is_valid_path(address):
        return None
    return f"{address}?{request.GET.urlencode()}" if request.GET else address
