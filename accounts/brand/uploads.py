"""Checks what an admin sends as a logo or a colour."""

import re
from base64 import b64decode, b64encode
from typing import NamedTuple

from django.core.files import File

from core import child
from core.errors import TooLarge, invalid

MOST_BYTES = 2 * 2**20
MOST_SECONDS, MOST_MEMORY = 15, 2**30
PICTURE = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP", re.DOTALL)
HEX = re.compile("#?([0-9a-f]{3}|[0-9a-f]{6})")


class Logo(NamedTuple):
    png: bytes
    ground: str


def clean_accent(text: str) -> str:
    if not (match := HEX.fullmatch(text.strip().lower())):
        raise invalid("accent", "Write the colour as six hexadecimal digits, such as #0b6e4f.")
    return "#" + "".join(digit * (6 // len(match[1])) for digit in match[1])


def read_logo(file: File) -> Logo:
    if file.size > MOST_BYTES:
        raise TooLarge(fields={"file": [f"The file is larger than the limit of {MOST_BYTES // 2**20} MB."]})
    file.seek(0)
    upload = file.read()
    if not PICTURE.match(upload):
        raise invalid("file", _why_not_a_picture(file.name or "", upload))
    try:
        made = child.ask(
            "accounts.brand.redrawing", [b64encode(upload).decode()], seconds=MOST_SECONDS, memory=MOST_MEMORY
        )
    except child.Stopped as error:
        raise invalid("file", "The picture could not be read. Save it again as a smaller PNG.") from error
    if "refusal" in made:
        raise invalid("file", made["refusal"])
    return Logo(b64decode(made["png"]), made["ground"])


def _why_not_a_picture(name: str, upload: bytes) -> str:
    # Without its zero bytes, UTF-16 reads as ASCII.
    if name.lower().endswith((".svg", ".svgz")) or b"<svg" in upload[:8192].replace(b"\0", b"").lower():
        return "An SVG can hold scripts, and many mail programs do not show one. Export the logo as a PNG."
    return "This is not a PNG, JPEG, WebP or GIF picture. Export the logo as a PNG."
