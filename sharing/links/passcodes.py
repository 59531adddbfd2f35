"""A link's passcode is copied out of mails and chats, so what looks the same counts as the same."""

import re
import unicodedata

from django.contrib.auth.hashers import check_password, make_password

# Invisible, although Unicode files them as marks or letters: a joiner, Hangul fillers and variation selectors.
_BLANK_MARKS = re.compile("[\u034f\u115f\u1160\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]")
# Keyboards and mail programs curl quotes and lengthen hyphens unasked.
_PLAIN_PUNCTUATION = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2013\u2212", "''\"\"---")


def as_seen(typed: str) -> str:
    """Stored hashes depend on this form, so it must not change."""
    spaced = " ".join(_BLANK_MARKS.sub("", typed).split())
    visible = "".join(each for each in spaced if unicodedata.category(each) not in ("Cc", "Cf"))
    return " ".join(unicodedata.normalize("NFKC", visible).translate(_PLAIN_PUNCTUATION).split())


def hash_passcode(passcode: str) -> str:
    return make_password(as_seen(passcode))


def is_passcode(typed: str, passcode_hash: str) -> bool:
    """Version 0.1 hashed a passcode exactly as it was typed, so its likeliest other spellings are tried too."""
    seen = as_seen(typed)
    spellings = (seen, typed, f"{seen} ", unicodedata.normalize("NFD", seen))
    return any(check_password(each, passcode_hash) for each in dict.fromkeys(spellings))
