"""The terms of a scoped link: checking them, and telling whether a change lets more through."""

from dataclasses import dataclass, field, fields, replace
from datetime import datetime, timedelta
from typing import Any, TypedDict

from accounts.tenants import clean_email
from core.api.serializers import camel_case
from core.crypto import digest
from core.errors import invalid
from core.mail import readable_time
from core.text import clean_line, clean_text, require_future
from entities.models import Link, ShareRole
from sharing.links.passcodes import as_seen, hash_passcode
from sharing.outside import LinkRules, outlasts

DEFAULT_LIFETIME = timedelta(days=7)
LINK_ROLES = (ShareRole.VIEWER, ShareRole.COMMENTER, ShareRole.EDITOR)
SHORTEST_PASSCODE = 4
MOST_ALLOWED = 100
MOST_RECIPIENTS = 20
MOST_AGREEMENT = 50_000
SWITCHES = ("watermark", "include_files", "allow_upload", "upload_only", "offers_workspace", "paused")
TAKEN_AS_GIVEN = ("allow_download", *SWITCHES, "most_uploads", "most_upload_mb")


class LinkOptions(TypedDict, total=False):
    name: str
    role: str
    # A span counts from when the link is made or changed. None is never.
    expires_at: datetime | timedelta | None
    # None or empty removes it.
    password: str | None
    allowed_emails: list[str]
    allow_download: bool
    watermark: bool
    agreement: str | None
    include_files: bool
    allow_upload: bool
    upload_only: bool
    most_uploads: int
    most_upload_mb: int
    offers_workspace: bool
    paused: bool


@dataclass(frozen=True)
class Terms:
    name: str = "Link"
    role: str = ShareRole.VIEWER
    expires_at: datetime | None = None
    passcode_hash: str = ""
    allowed_emails: list[str] = field(default_factory=list)
    allow_download: bool = True
    watermark: bool = False
    agreement: str = ""
    include_files: bool = False
    allow_upload: bool = False
    upload_only: bool = False
    most_uploads: int = 100
    most_upload_mb: int = 100
    offers_workspace: bool = False
    paused: bool = False

    @classmethod
    def of(cls, link: Link) -> "Terms":
        return cls(**{each.name: getattr(link, each.name) for each in fields(cls)})

    def with_options(self, options: LinkOptions, now: datetime) -> "Terms":
        changes: dict[str, Any] = {}
        if options.get("name", "").strip():
            changes["name"] = clean_line("name", options["name"], most=100)
        if "role" in options:
            if options["role"] not in LINK_ROLES:
                raise invalid("role", f"Must be one of: {', '.join(LINK_ROLES)}.")
            changes["role"] = options["role"]
        if "expires_at" in options:
            end = options["expires_at"]
            changes["expires_at"] = now + end if isinstance(end, timedelta) else end
            if changes["expires_at"] != self.expires_at:
                require_future("expiresAt", changes["expires_at"], now)
        if "password" in options:
            changes["passcode_hash"] = _hash_passcode(options["password"])
        if "allowed_emails" in options:
            changes["allowed_emails"] = _clean_allowed(options["allowed_emails"])
        if "agreement" in options:
            words = (options["agreement"] or "").replace("\r\n", "\n").strip()
            changes["agreement"] = clean_text("agreement", words, most=MOST_AGREEMENT)
        changes |= {name: value for name, value in options.items() if name in TAKEN_AS_GIVEN}
        if changes.get("upload_only"):
            changes.setdefault("allow_upload", True)
        terms = replace(self, **changes)
        terms._check_uploads()
        return terms

    def _check_uploads(self) -> None:
        if self.upload_only and not self.allow_upload:
            raise invalid("uploadOnly", "A link that shows nothing must take uploads.")
        for name, value, most in (
            ("mostUploads", self.most_uploads, 10_000),
            ("mostUploadMb", self.most_upload_mb, 2_000),
        ):
            if not 1 <= value <= most:
                raise invalid(name, f"Must be from 1 to {most:,}.")

    def require_within(self, rules: LinkRules, made_at: datetime) -> None:
        if rules.needs_passcode and not self.passcode_hash:
            raise invalid("password", "Links here must have a passcode.")
        latest = rules.latest_end(made_at)
        if latest and outlasts(self.expires_at, latest):
            raise invalid(
                "expiresAt", f"Links here last {rules.most_days} days at most: until {readable_time(latest)}."
            )

    def widens(self, old: "Terms") -> bool:
        """`sharing/outside.sql` has the same list."""
        admits_others = not self.allowed_emails or not set(self.allowed_emails) <= set(old.allowed_emails)
        return (
            ShareRole(self.role).rank > ShareRole(old.role).rank
            or (self.role == ShareRole.VIEWER and old.role != ShareRole.VIEWER)  # it no longer needs sign-in
            or outlasts(self.expires_at, old.expires_at)
            or self.allow_download > old.allow_download
            or self.watermark < old.watermark
            or self.include_files > old.include_files
            or self.allow_upload > old.allow_upload
            or self.upload_only < old.upload_only
            or old.agreement not in ("", self.agreement)
            or bool(old.passcode_hash and not self.passcode_hash)
            or bool(old.allowed_emails and admits_others)
        )

    def for_log(self) -> dict[str, Any]:
        """Without the name, which people often take from the item's title."""
        return {
            "role": self.role,
            "expiresAt": self.expires_at,
            "hasPassword": bool(self.passcode_hash),
            "allowedEmails": self.allowed_emails,
            "allowDownload": self.allow_download,
            **{camel_case(name): True for name in SWITCHES if getattr(self, name)},
            **({"agreement": digest(self.agreement)[:16]} if self.agreement else {}),
        }


def default_lifetime(rules: LinkRules) -> timedelta:
    return min(DEFAULT_LIFETIME, timedelta(days=rules.most_days)) if rules.most_days else DEFAULT_LIFETIME


def admits(allowed_emails: list[str], email: str) -> bool:
    return not allowed_emails or email in allowed_emails or f"@{email.rpartition('@')[2]}" in allowed_emails


def clean_recipients(recipients: list[str], allowed_emails: list[str]) -> list[str]:
    if len(recipients) > MOST_RECIPIENTS:
        raise invalid("recipients", f"Send to at most {MOST_RECIPIENTS} addresses at a time.")
    addresses = list(dict.fromkeys(clean_email(each, "recipients") for each in recipients))
    if refused := [address for address in addresses if not admits(allowed_emails, address)]:
        raise invalid(
            "recipients", f"The link would not open for {refused[0]}, who is not among its allowed addresses."
        )
    return addresses


def _hash_passcode(passcode: str | None) -> str:
    if not passcode:
        return ""
    if len(as_seen(clean_text("password", passcode, most=200))) < SHORTEST_PASSCODE:
        raise invalid("password", f"Must be at least {SHORTEST_PASSCODE} characters, not counting spaces around it.")
    return hash_passcode(passcode)


def _clean_allowed(entries: list[str]) -> list[str]:
    """Addresses stay as they are; `example.com` and `@example.com` both become the latter."""
    if len(entries) > MOST_ALLOWED:
        raise invalid("allowedEmails", f"List at most {MOST_ALLOWED} addresses and domains.")
    cleaned = []
    for entry in (each.strip().removeprefix("*") for each in entries):
        if "@" in entry[1:]:
            cleaned.append(clean_email(entry, "allowedEmails"))
        else:
            cleaned.append(clean_email(f"x@{entry.removeprefix('@')}", "allowedEmails")[1:])
    return list(dict.fromkeys(cleaned))
