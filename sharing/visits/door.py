"""What stands between a link's address and its item: a passcode, a proven address, and sign-in."""

import secrets
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from uuid import UUID

from django.core import signing
from django.db.models import Q
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import User
from accounts.principal import HeldLink, Member, Principal, acting_as, find_member
from accounts.tenants import clean_email
from core import mail
from core.crypto import digest
from core.errors import NotFound, NotSignedIn
from core.ratelimit import Limit
from core.rows import from_json
from entities.models import Link
from sharing.links.brand import letterhead_of_link
from sharing.links.passcodes import as_seen, is_passcode
from sharing.links.selectors import live_links_for_digest
from sharing.links.terms import admits
from sharing.models import LinkCode

PROOF_LIFETIME = timedelta(hours=1)
# A code that makes an account opens more than one link, so it is much harder to guess.
CODE_DIGITS, ACCOUNT_CODE_DIGITS = 6, 12
CODE_LIFETIME = timedelta(minutes=10)
# Each visitor's limit comes first, and is far too small to use up the link's.
GUESSES_BY_VISITOR = Limit("link guess", 10, timedelta(minutes=10))
GUESSES_BY_LINK = Limit("link guesses", 1000, timedelta(hours=1))
CODES_BY_VISITOR = Limit("link code", 60, timedelta(hours=1))
CODES_BY_VISITOR_AND_EMAIL = Limit("link code pair", 10, timedelta(hours=1))
CODES_BY_EMAIL = Limit("link codes", 40, timedelta(hours=1))


class LinkGone(NotFound):
    """One answer for every link that does not work, whatever the reason."""

    title = "This link does not work"
    message = "It may have expired, been turned off or been copied incompletely. Ask the sender for a new one."


class NotInside(LinkGone):
    title = NotFound.title
    message = "This link does not show that. It may have been moved or taken out."


class Locked(NotSignedIn):
    MESSAGES = {
        "passcode": "This link needs a passcode.",
        "email": "This link needs a proven e-mail address.",
        "sign_in": "This link needs you to sign in.",
        "agreement": "This link needs you to accept its agreement.",
    }

    def __init__(self, needs: str) -> None:
        super().__init__(self.MESSAGES[needs])
        self.needs, self.code = needs, f"{needs}_required"


class WrongAnswer(NotSignedIn):
    code = "wrong_answer"


@dataclass(frozen=True)
class Door:
    """A live link, and what its visitor has proven so far."""

    link: Link
    client_address: str
    user: User | None = None
    # The user in the link's tenant, if they are in it.
    member: Member | None = None
    knows_passcode: bool = False
    email: str = ""
    may_make_account: bool = False
    # When the first of those was proven, as a timestamp. A later step does not prolong it.
    since: float = field(default_factory=lambda: timezone.now().timestamp())
    # What `agreement_mark` was when they accepted, and the name that they typed.
    accepted: str = ""
    name: str = ""
    # The item that is asked for, if it is one inside the link's own.
    inner_id: UUID | None = None
    # In a room, a random mark of their browser.
    visitor: str = ""

    @property
    def path(self) -> str:
        return f"{self.link.path}/items/{self.inner_id}" if self.inner_id else self.link.path

    @property
    def member_let_in(self) -> Member | None:
        """On a link for members, the one whose own rights decide the rows."""
        return self.member if self.link.is_for_members else None

    @property
    def known_as(self) -> str:
        """A typed name is marked, so that it cannot pass for someone else's proven address."""
        return self.proven_email or (self.name and f"{self.name} (unverified)")

    @property
    def agreement_mark(self) -> str:
        """An acceptance fits these words and this address, so changed words or another person are asked again."""
        return digest(f"{self.proven_email}\n{self.link.agreement}")[:32]

    @property
    def proven_email(self) -> str:
        """Someone who happens to be signed in is not named on a link that never asked who they are."""
        by_code = self.email if self.link.allowed_emails else ""
        return by_code or (self.user.email if self.user and self.link.needs_sign_in else "")

    @classmethod
    def at(
        cls,
        token: str,
        *,
        client_address: str = "",
        user: User | None = None,
        proof: str = "",
        tenant_id: UUID | None = None,
    ) -> "Door":
        """`tenant_id` chooses between organisations that have the same slug."""
        link, member = _find(token, user, tenant_id)
        with suppress(signing.BadSignature):
            knows_passcode, email, may_make_account, since, *acceptance = _signer(link).unsign_object(proof)
            if timezone.now().timestamp() - since < PROOF_LIFETIME.total_seconds():
                return cls(
                    link, client_address, user, member, knows_passcode, email, may_make_account, since, *acceptance
                )
        return cls(link, client_address, user, member)

    def afresh(self) -> "Door":
        """For a long request. The link may have ended or changed since, but what began within the hour may finish."""
        link, member = _find(self.link.token, self.user, self.link.tenant_id)
        if link.passcode_hash != self.link.passcode_hash:
            return Door(link, self.client_address, self.user, member)
        return replace(self, link=link, member=member)

    @property
    def needs(self) -> str | None:
        # First, so that whoever guesses a slug cannot go on to guess its passcode.
        if self.link.is_for_members and self.user is None:
            return "sign_in"
        if self.link.passcode_hash and not self.knows_passcode:
            return "passcode"
        if self.link.allowed_emails and not (self.email and admits(self.link.allowed_emails, self.email)):
            return "email"
        if self.link.needs_sign_in and self.user is None:
            return "sign_in"
        return "agreement" if self.link.agreement and self.accepted != self.agreement_mark else None

    @property
    def proof(self) -> str:
        return _signer(self.link).sign_object(
            [self.knows_passcode, self.email, self.may_make_account, self.since, self.accepted, self.name]
        )

    @property
    def principal(self) -> Principal:
        """The link before it is opened: it reaches no item."""
        return Principal(link=HeldLink(self.link.id), tenant_id=self.link.tenant_id)

    def with_passcode(self, passcode: str) -> "Door":
        if self.link.is_for_members and self.user is None:
            raise Locked("sign_in")
        if not self.link.passcode_hash:
            return self
        self._spend_guess()
        if not is_passcode(passcode, self.link.passcode_hash):
            raise WrongAnswer(fields={"password": ["That passcode is not right."]})
        self._refund_guess()
        return replace(self, knows_passcode=True)

    def mail_code(self, email: str, digits: int = CODE_DIGITS, *, browser: str = "") -> None:
        """Answers the same for an address that the link does not admit, and sends it nothing."""
        address = self._address(email)
        # These are not counted by link, since anyone with an account can make more links.
        CODES_BY_VISITOR.spend(self.client_address)
        CODES_BY_VISITOR_AND_EMAIL.spend(f"{self.client_address} {address}")
        CODES_BY_EMAIL.spend(address)
        if not admits(self.link.allowed_emails, address):
            return
        code = f"{secrets.randbelow(10**digits):0{digits}}"
        holders = [self._asker(address, browser)]
        if not browser:
            # An API client need not send its proof back, and is then known only by its network address.
            holders.append(self._visitor(address))
        with acting_as(self.principal):
            codes = LinkCode.objects.filter(link=self.link)
            codes.filter(Q(visitor__in=holders) | Q(created_at__lte=timezone.now() - CODE_LIFETIME)).delete()
            for holder in holders:
                codes.create(tenant_id=self.link.tenant_id, link=self.link, visitor=holder, code=self._sealed(code))
            advice = (
                "Type it into the page that asked for it, within 10 minutes. If that was not you, ignore this mail."
            )
            mail.send(
                address,
                "Your code to open a shared link",
                [f"Your code is {code}", advice],
                letterhead=letterhead_of_link(self.link.id),
            )

    def with_code(self, email: str, code: str, *, browser: str = "") -> "Door":
        address = self._address(email)
        code = as_seen(code).replace(" ", "")
        self._spend_guess()
        with acting_as(self.principal):
            fresh = LinkCode.objects.filter(link=self.link, created_at__gt=timezone.now() - CODE_LIFETIME)
            # One or the other, so that a guess is never tried against two codes.
            own = fresh.filter(visitor=self._asker(address, browser)) or fresh.filter(visitor=self._visitor(address))
            sealed = self._sealed(code)
            used = own.filter(code=sealed).exists() and fresh.filter(code=sealed).delete()[0]
        if not used:
            raise WrongAnswer(fields={"code": ["That code is not right, or is more than 10 minutes old."]})
        self._refund_guess()
        return replace(self, email=address, may_make_account=len(code) == ACCOUNT_CODE_DIGITS)

    def _address(self, email: str) -> str:
        if self.needs == "passcode":
            raise Locked("passcode")
        return clean_email(email)

    def _asker(self, email: str, browser: str) -> str:
        """A code belongs to whoever asked for it, so that nobody else can replace it or guess at it.

        A browser is known by a cookie, and an API client by the microsecond that is signed into its proof.
        """
        return self._sealed(f"browser {browser} {email}" if browser else f"proof {self.since} {email}")

    def _visitor(self, email: str = "") -> str:
        return self._sealed(f"{self.client_address} {email}")

    def _sealed(self, text: str) -> str:
        return salted_hmac(f"link {self.link.id}", text, algorithm="sha256").hexdigest()

    def _spend_guess(self) -> None:
        GUESSES_BY_VISITOR.spend(self._visitor())
        GUESSES_BY_LINK.spend(str(self.link.id))

    def _refund_guess(self) -> None:
        GUESSES_BY_VISITOR.refund(self._visitor())
        GUESSES_BY_LINK.refund(str(self.link.id))


def _find(token: str, user: User | None, tenant_id: UUID | None) -> tuple[Link, Member | None]:
    found = [from_json(Link, row) for row in live_links_for_digest(digest(token))]
    # A slug that someone chose must never stand in front of another organisation's link.
    for link in sorted(found, key=lambda each: (each.is_for_members, each.tenant_id != tenant_id)):
        member = find_member(user, link.tenant_id) if user else None
        is_stranger = user is not None and not (member and member.has("entities.team.read"))
        if not (link.is_for_members and is_stranger):
            return link, member
    raise LinkGone


def _signer(link: Link) -> signing.Signer:
    """Salted so that a proof fits this link alone, and ends with its passcode or its address."""
    return signing.Signer(salt=f"link proof {link.id} {link.token_digest} {link.passcode_hash}")
