"""Addresses as people paste them from a mail program or a spreadsheet."""

import re

# `email.utils` takes neither semicolons nor bare spaces between addresses, and drops what it cannot read.
ENTRY = re.compile(r'(?:"(?:\\.|[^"\\]){0,200}"|[^<>@"]){0,200}<(?P<named>[^<>]{0,300})>|(?P<bare>[^\s,;]+)')
# Outlook leaves "Last, First" unquoted, so only a domain tells an entry from the start of a name.
LEADING_DOMAIN = re.compile(r'[\s,;]*([^\s,;<>"]{1,300}\.\w{2,})\s*[,;\n]')


def split_addresses(text: str) -> list[str]:
    """Without the names in `"Ann Lee" <ann@example.com>`. Anything else is kept, for the caller to check."""
    found, position = [], 0
    while entry := LEADING_DOMAIN.match(text, position) or ENTRY.search(text, position):
        found.append(entry[entry.lastindex or 0].strip().removeprefix("mailto:"))
        position = entry.end()
    return found
