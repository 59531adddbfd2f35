"""Reads a web page as a browser would show it with scripts off, and fetches nothing."""

import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element

import tinyhtml5
import webencodings

from entities.documents.engine import Unreadable, plain_text
from entities.documents.engine.web import Visible, markdown, visibility
from entities.documents.reader import Reading

MOST_BYTES = 30 * 2**20
MOST_TAGS = 300_000
DEEPEST = 100
# Not the instructions to Outlook, in square brackets, or the marks that a clipboard leaves.
REMARK = re.compile(r"(?!\s*(?:\[|<!\[|StartFragment|EndFragment))\W*\w")
DECLARED = re.compile(rb"""<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)""", re.I)


def read(source: Path) -> Visible:
    with source.open("rb") as file:
        return visible_in_bytes(file.read(MOST_BYTES + 1))


def visible_in_bytes(content: bytes, charset: str | None = None) -> Visible:
    # Not cut short as plain text is, since a rule at its end may hide what stands at its start.
    if len(content) > MOST_BYTES or content.count(b"<") > MOST_TAGS:
        raise Unreadable(f"The page has over {MOST_BYTES // 2**20} MB or {MOST_TAGS:,} tags. Save it as a PDF.")
    decoded = decode(content, charset)
    return visible_in(decoded.text)._replace(message=decoded.message)


def decode(content: bytes, charset: str | None) -> Reading:
    """A declared code page is believed, unless the bytes are plainly Unicode."""
    declared = DECLARED.search(content[:4096])
    encoding = webencodings.lookup(charset or (declared[1].decode() if declared else ""))
    if encoding and (charset or not encoding.name.startswith("utf-16")) and not _is_unicode(content, encoding.name):
        with suppress(UnicodeDecodeError):
            return Reading(encoding.codec_info.decode(content)[0])
    return plain_text.decode(content)


def _is_unicode(content: bytes, declared: str) -> bool:
    if content.startswith(tuple(mark for mark, _ in plain_text.MARKS)):
        return True
    return not content.isascii() and "\ufffd" not in content.decode(errors="replace") and "utf-16" not in declared


def visible_in(html: str) -> Visible:
    root = tinyhtml5.parse(html, namespace_html_elements=False)
    concealed: Counter[str] = Counter()
    for comment in (each for each in root.iter() if not isinstance(each.tag, str)):
        concealed["comments"] += bool(REMARK.match(comment.text or ""))
        comment.text = None
    concealed["hidden_text"] = visibility.remove_hidden(root)
    _flatten_below(root, DEEPEST)
    return Visible(markdown.of_element(root), concealed)


def _flatten_below(root: Element, depth: int) -> None:
    """Tags that are never closed nest without end."""
    level = [root]
    for _ in range(depth):
        level = [child for element in level for child in element]
    for element in filter(len, level):
        element.text, element[:] = " ".join(element.itertext()), []
