"""Reads a saved mail as its recipients saw it."""

from codecs import BOM_UTF8
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes, policy
from email.message import EmailMessage
from pathlib import Path
from typing import Any

from entities.documents.engine import Unreadable, plain_text
from entities.documents.engine.web import Visible, markdown, page

MOST_BYTES = 60 * 2**20
SHOWN_HEADERS = ("From", "To", "Cc", "Date", "Subject")
BODY_TYPES = ("text/plain", "text/html")


def read(source: Path) -> Visible:
    with source.open("rb") as file:
        content, is_whole = file.read(MOST_BYTES), not file.read(1)
    message = message_from_bytes(_as_sent(content), policy=policy.default)
    # Broken headers would be read as the body, with any blind copies among them.
    if not message.keys() or any("HeaderBodySeparator" in type(each).__name__ for each in message.defects):
        raise Unreadable("The file is named as a mail but is not one, or is damaged. Save it again as .eml.")
    parts = list(_shown_parts(message))
    bodies = [_body(part) for part in parts if _is_body(part)]
    names = [_line(part.get_filename() or "Unnamed") for part in parts if not _is_body(part)]
    headers = [f"**{name}:** {_line(_header(message, name))}" for name in SHOWN_HEADERS if name in message]
    attached = [f"**Attachments:** {', '.join(names)}"] if names else []
    blocks = ["\n".join(headers + attached), "---" if headers else "", *(body.markdown for body in bodies)]
    concealed = Counter(attachments=len(names), blind_copies=int(bool(message["Bcc"] or message["Resent-Bcc"])))
    concealed["hidden_text"] = sum(body.concealed["hidden_text"] for body in bodies)
    notes = dict.fromkeys(body.message for body in bodies)
    cut = "" if is_whole else f"Only the first {MOST_BYTES // 2**20} MB of the mail are read."
    return Visible("\n\n".join(filter(None, blocks)), concealed, " ".join(filter(None, [*notes, cut])))


def _as_sent(content: bytes) -> bytes:
    """An editor may have saved it again in another form of Unicode."""
    content = content.removeprefix(BOM_UTF8)
    if content.startswith(tuple(mark for mark, _ in plain_text.MARKS)) or b"\0" in content[:4]:
        content = plain_text.decode(content, is_whole=False).text.encode()
    return content.lstrip()


def _header(message: EmailMessage, name: str) -> str:
    with suppress(Exception):  # the parser of addresses raises nearly anything on a broken one
        return ", ".join(map(str, message.get_all(name, ())))
    return next(str(raw) for key, raw in message.raw_items() if key.lower() == name.lower())


def _line(text: str) -> str:
    return markdown.of_text(" ".join(text.split()))


def _shown_parts(part: Any) -> Iterator[EmailMessage]:
    if part.get_content_maintype() != "multipart":
        yield part
        return
    inner = list(part.iter_parts())
    if part.get_content_subtype() == "alternative":
        # Mail programs show the richest form. A plainer one may spell out what that hides.
        inner = [each for each in inner if each.get_content_type() in BODY_TYPES or each.is_multipart()][-1:]
    elif part.get_content_subtype() == "related":
        inner = inner[:1] + [each for each in inner[1:] if each.is_attachment()]
    for each in inner:
        yield from _shown_parts(each)


def _is_body(part: EmailMessage) -> bool:
    return part.get_content_type() in BODY_TYPES and not part.is_attachment() and not part.get_filename()


def _body(part: EmailMessage) -> Visible:
    if packing := part["Content-Transfer-Encoding"]:  # a space after it would leave the body packed
        part.replace_header("Content-Transfer-Encoding", packing.cte)
    content: Any = part.get_payload(decode=True) or b""
    if part.get_content_subtype() == "html":
        return page.visible_in_bytes(content, part.get_content_charset())
    decoded = page.decode(content, part.get_content_charset())
    return Visible(markdown.of_text(decoded.text).strip(), Counter(), decoded.message)
