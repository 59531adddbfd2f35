"""Checks on the values that users send, and small helps with wording."""

import math
import re
from datetime import datetime
from typing import Any
from uuid import UUID

from core.errors import invalid

MOST_JSON_DEPTH = 16
TOO_DEEP = f"Must not be nested more than {MOST_JSON_DEPTH} levels deep."
UNSTORABLE = "Must not contain a NUL byte or a broken Unicode character."
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    return not _UNSTORABLE.search(text)


def clean_text(field: str, text: str, *, most: int) -> str:
    if not is_storable(text):
        raise invalid(field, UNSTORABLE)
    if len(text) > most:
        raise invalid(field, f"Must be at most {most:,} characters; this is {len(text):,}.")
    return text


def clean_line(field: str, text: str, *, most: int) -> str:
    """One required line, such as a title or a name."""
    line = clean_text(field, " ".join(text.split()), most=most)
    if not line:
        raise invalid(field, "Must not be empty.")
    return line


def shortened(text: str, most: int, notice: str) -> str:
    """Whoever reads a text that was cut is told so."""
    return text if len(text) <= most else text[:most] + notice


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_json(value: Any, path: tuple[str, ...] = ()) -> None:
    """Refuse what PostgreSQL cannot store, naming where it is."""
    field = ".".join(path) or "body"
    if len(path) > MOST_JSON_DEPTH:
        raise invalid(".".join(path[:2]), TOO_DEEP)
    if isinstance(value, str) and not is_storable(value):
        raise invalid(field, UNSTORABLE)
    if isinstance(value, float) and not math.isfinite(value):
        raise invalid(field, "Must be a finite number.")
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            check_json(key, path)
            check_json(inner, (*path, str(key)))


def depth_of(value: Any) -> int:
    if not isinstance(value, dict | list):
        return 0
    return 1 + max(map(depth_of, value.values() if isinstance(value, dict) else value), default=0)


def as_uuid(text: str) -> UUID | None:
    try:
        return UUID(text)
    except ValueError:
        return None


def require_future(field: str, moment: datetime | None, now: datetime) -> None:
    if moment and moment <= now:
        raise invalid(field, "Must be in the future.")
