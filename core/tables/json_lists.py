"""A JSON list of objects as lines: the keys are line 0, and each object has its position in the list."""

import json
import re
from collections.abc import Iterator
from typing import Any

from core.errors import invalid
from core.tables.cells import Cell, Line, Number, simplified
from core.text import UNSTORABLE, is_storable

START = re.compile(r'\s*(?:```\w*\s*|//[^\n]*\n\s*)?(?=\[\s*[{\]]|\{\s*")')
BETWEEN = re.compile(r"[\s,]*")
# The key whose own keys become columns too, as in Latchkey's and Airtable's exports.
NESTED = "fields"
RESERVED = {"title", "description", "score"}


class Lines:
    """Each call parses the text again, an object at a time, so that the whole list is never in memory."""

    def __init__(self, text: str) -> None:
        self.text = text
        outer: dict[str, None] = {}
        inner: dict[str, None] = {}
        for each in self._objects():
            nested = each.pop(NESTED) if isinstance(each.get(NESTED), dict) else {}
            outer |= dict.fromkeys(each)
            inner |= dict.fromkeys(nested)
        self.outer, self.inner = list(outer), list(inner)

    def __call__(self) -> Iterator[Line]:
        taken = RESERVED | set(map(simplified, self.outer))
        clashing = {key for key in self.inner if simplified(key) in taken or key.startswith(f"{NESTED}.") or not key}
        yield 0, [*self.outer, *(f"{NESTED}.{key}" if key in clashing else key for key in self.inner)]
        for position, each in enumerate(self._objects(), start=1):
            nested = each.pop(NESTED) if isinstance(each.get(NESTED), dict) else {}
            yield position, [*map(_cell, map(each.get, self.outer)), *map(_cell, map(nested.get, self.inner))]

    def _objects(self) -> Iterator[dict[str, Any]]:
        for position, each in enumerate(self._values(), start=1):
            if not isinstance(each, dict):
                raise invalid("file", f"Entry {position} of the JSON list is not an object.")
            yield each

    def _values(self) -> Iterator[Any]:
        text, decoder = self.text, json.JSONDecoder(parse_constant=str)
        at = _after(START, text, 0)
        is_list = text[at] == "["
        at += is_list
        while (at := _after(BETWEEN, text, at)) < len(text) and text[at] not in "]`":
            try:
                value, at = decoder.raw_decode(text, at)
            except json.JSONDecodeError as error:
                raise invalid("file", f"Line {error.lineno} is not valid JSON: {error.msg}.") from error
            except (ValueError, RecursionError) as error:
                raise invalid("file", "The JSON is nested too deeply, or a number in it is too long.") from error
            yield from [value] if is_list else _unwrapped(value)
        if is_list and text[at:].strip("` \t\r\n") != "]":
            raise invalid("file", "The JSON list does not end where the file does. The file may be cut short.")


def _unwrapped(value: Any) -> list[Any]:
    """An API's answer has its list under one key. Any other object stands for itself, as in JSON Lines."""
    keys = ("results", "records", "data", "items", "rows") if isinstance(value, dict) else ()
    return next((value[key] for key in keys if isinstance(value.get(key), list)), [value])


def _after(pattern: re.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at


def _cell(value: Any) -> str:
    if value is None or value == "":
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    if not is_storable(text):
        return Cell(json.dumps(value), fault=UNSTORABLE)
    if isinstance(value, str):
        return Cell(text)
    is_number = type(value) in (int, float) and abs(value) < 1e100
    return Cell(text, original=value, number=Number(text) if is_number else None)
