"""One spelling for each e-mail address. An international domain has two: müller.example and xn--mller-kva.example.

Python's own `idna` codec, which Django mails with, follows IDNA 2003 and turns straße.example into strasse.example:
another domain, perhaps with another owner. These functions map letters as browsers' address bars do.
"""

import unicodedata

import idna

PUNYCODE = "xn--"
LONGEST_DOMAIN = 253
LOOK_LIKE_LATIN = ("ARMENIAN", "CHEROKEE", "CYRILLIC", "GREEK")


def normalised(address: str) -> str:
    """As it is stored, compared and shown. Text that is no address comes back as no address."""
    mailbox, at, domain = address.strip().rpartition("@")
    return f"{mailbox.lower()}{at}{normalised_domain(domain)}"


def normalised_domain(domain: str) -> str:
    """In its own letters, unless a reader could take those for another domain's."""
    if len(domain) > LONGEST_DOMAIN:
        return domain.lower()  # no domain, and slow to convert
    encoded = _encoded(domain)
    try:
        readable = ".".join(map(_decoded_label, encoded.split(".")))
    except UnicodeError:
        return encoded
    return readable if _encoded(readable) == encoded and not _could_mislead(readable) else encoded


def for_delivery(address: str) -> str:
    mailbox, at, domain = address.rpartition("@")
    return f"{mailbox}{at}{_encoded(domain)}"


def spellings(address: str) -> list[str]:
    """Where to look for an account, best first. An earlier release let each spelling have an account of its own."""
    usual = normalised(address)
    return list(dict.fromkeys([address.strip().lower(), usual, for_delivery(usual)]))


def is_unambiguous(address: str) -> bool:
    """Whether all mail software, old and new, delivers it to one mailbox."""
    mailbox, _, domain = address.rpartition("@")
    try:
        return mailbox.isascii() and domain.encode("idna").decode().lower() == _encoded(domain)
    except UnicodeError:
        return False


def _encoded(domain: str) -> str:
    if domain.isascii() or len(domain) > LONGEST_DOMAIN:
        return domain.lower()
    try:
        labels = idna.uts46_remap(domain, std3_rules=True).split(".")
    except idna.IDNAError:
        return domain.lower()
    return ".".join(label if label.isascii() else PUNYCODE + label.encode("punycode").decode() for label in labels)


def _decoded_label(label: str) -> str:
    return label.removeprefix(PUNYCODE).encode().decode("punycode") if label.startswith(PUNYCODE) else label


def _could_mislead(domain: str) -> bool:
    scripts = {unicodedata.name(letter, "").partition(" ")[0] for letter in domain}
    is_mixed = "LATIN" in scripts and not scripts.isdisjoint(LOOK_LIKE_LATIN)
    return is_mixed or not domain.isprintable() or domain != domain.lower()
