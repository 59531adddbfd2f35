"""What reading a file gives. The engine imports this too, so it imports nothing of Django."""

from typing import NamedTuple


class Reading(NamedTuple):
    """With no text, `message` says why."""

    text: str = ""
    message: str = ""
    pages: int | None = None
