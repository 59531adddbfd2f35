"""The Range header, of which one range is served. Any other form is ignored, as RFC 9110 allows."""

import re

from django.http import HttpRequest

ONE_RANGE = re.compile(r"bytes=(\d{0,18})-(\d{0,18})", re.ASCII)


def range_asked_for(request: HttpRequest, size: int, etag: str) -> range | None:
    """None for the whole, and empty if it lies beyond the end."""
    found = ONE_RANGE.fullmatch(request.headers.get("Range", "").strip())
    if not found or not any(found.groups()) or request.headers.get("If-Range", etag) != etag:
        return None
    first, last = found.groups()
    if not first:
        return range(max(size - int(last), 0), size)
    if last and int(last) < int(first):
        return None
    return range(int(first), min(int(last) + 1, size) if last else size)
