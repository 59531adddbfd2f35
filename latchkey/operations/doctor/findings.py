from enum import StrEnum
from typing import NamedTuple


class Level(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAULT = "FAULT"


class Finding(NamedTuple):
    level: Level
    text: str
    advice: str = ""


def ok(text: str) -> Finding:
    return Finding(Level.OK, text)


def warning(text: str, advice: str) -> Finding:
    """Latchkey works, but with less than it could."""
    return Finding(Level.WARNING, text, advice)


def fault(text: str, advice: str) -> Finding:
    """Something that is set up does not work, or is not safe."""
    return Finding(Level.FAULT, text, advice)
