"""Checks what a model claims against the pages that it was sent."""

import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from entities.types.fields import Field, Kind

LEAST_QUOTATION, MOST_QUOTATION = 3, 600
# A model seldom copies these as they were typeset.
PLAIN_MARKS = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2013\u2014\u2212", "''\"\"----", "\u00ad\u200b")
YES_OR_NO = {"true": True, "yes": True, "false": False, "no": False}


class Piece(NamedTuple):
    """A page, or part of a long one."""

    page: int | None
    text: str


class Finding(NamedTuple):
    key: str
    value: Any
    page: int | None
    quotation: str


def checked_finding(claim: Any, fields: Mapping[str, Field], pieces: Sequence[Piece]) -> Finding | None:
    """The page and the quotation are the document's own, whatever the model said of them."""
    if not (isinstance(claim, dict) and all(isinstance(claim.get(name), str) for name in ("field", "quotation"))):
        return None
    field = fields.get(claim["field"])
    value = field and _as_kind(field, claim.get("value"))
    if field is None or value in (None, "") or field.objection(value):
        return None
    for piece in sorted(pieces, key=lambda each: each.page != claim.get("page")):
        if quotation := quoted_from(piece.text, claim["quotation"]):
            return Finding(field.key, value, piece.page, quotation)
    return None


def quoted_from(text: str, quotation: str) -> str | None:
    """The stretch of `text` that differs from `quotation` only in spacing, capitals or the shape of marks."""
    wanted = "".join(map(_plain, quotation.strip().strip('"\u201c\u201d')))
    if not LEAST_QUOTATION <= len(wanted) <= MOST_QUOTATION:
        return None
    letters = list(map(_plain, text))
    plain = "".join(letters)
    if (at := plain.find(wanted)) < 0:
        return None
    origins = [position for position, each in enumerate(letters) for _ in each]
    while at >= 0:
        start, end = origins[at], origins[at + len(wanted) - 1] + 1
        if not (_cuts_a_word(text, start) or _cuts_a_word(text, end)):
            return " ".join(text[start:end].split())
        at = plain.find(wanted, at + 1)
    return None


@lru_cache(maxsize=8192)  # each claim is looked for on several pages
def _plain(character: str) -> str:
    return "".join(unicodedata.normalize("NFKD", character).casefold().translate(PLAIN_MARKS).split())


def _cuts_a_word(text: str, at: int) -> bool:
    """Neither 5,000 nor 15 is a quotation from 15,000. Scripts without capitals may have no spaces."""
    before, after = text[max(at - 2, 0) : at].rjust(2), text[at : at + 2].ljust(2)
    if all(each.isdigit() or each.lower() != each.upper() for each in (before[1], after[0])):
        return True
    return any(re.fullmatch(r"\d[,.]\d", around) for around in (before + after[0], before[1] + after))


def _as_kind(field: Field, value: Any) -> Any:
    """Models are asked for text. A number such as 1,200 could mean two things, and so stays text and is refused."""
    if not isinstance(value, str):
        return str(value) if type(value) in (int, float) and field.kind in (Kind.TEXT, Kind.LONG_TEXT) else value
    text = value.strip()
    if field.kind in (Kind.NUMBER, Kind.MONEY):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    if field.kind == Kind.BOOLEAN:
        return YES_OR_NO.get(text.lower())
    if field.kind == Kind.CHOICE:
        return next((choice for choice in field.choices if choice.casefold() == text.casefold()), None)
    return " ".join(text.split()) if field.kind == Kind.TEXT else text
