"""Turns files into pages and text. It parses what strangers wrote, so it runs in child processes without Django."""

from typing import NamedTuple


class Unreadable(Exception):
    """Its message names the cause, and what to do about it. Any reader of the document may see it."""


class ProgramMissing(Unreadable):
    """A system program would be needed. Once it is installed, reading again works."""


class Warning(NamedTuple):
    """Something that a file carries and its pages do not show. Only those who may share it are told."""

    kind: str
    message: str
