"""Web pages and mail, read as Markdown."""

from collections import Counter
from typing import NamedTuple


class Visible(NamedTuple):
    markdown: str
    concealed: Counter[str]
    message: str = ""
