"""Share mails. Each says who shared what, whether sign-in is needed, and when access ends."""

from collections.abc import Callable
from datetime import datetime, timedelta
from urllib.parse import urlencode

from django.urls import reverse

from accounts.brand.letterhead import letterhead_of
from accounts.models import Invitation
from accounts.principal import Member
from accounts.roles import GUEST
from core import mail
from core.crypto import digest, new_token
from core.ratelimit import Limit
from entities.models import Entity, Link, PendingShare
from sharing.models import NoticeKind
from sharing.notifications.events import Event
from sharing.shares.grantees import role_in_effect

# So that one account cannot turn the server into a source of spam.
TO_OUTSIDERS = Limit("share mail", 200, timedelta(hours=1))
INVITATION_LIFETIME = timedelta(days=30)
CAN = {"viewer": "view", "commenter": "comment on", "editor": "edit", "owner": "edit and share"}


def item_path(actor: Member, item: Entity) -> str:
    """By id and with the tenant, so that it works after a rename and for someone in several organisations."""
    return f"{reverse('record', args=[item.type.slug, item.id])}?tenant={actor.tenant.slug}"


def tell_member(
    actor: Member,
    item: Entity,
    to: str,
    role: str,
    expires_at: datetime | None,
    note: str = "",
    kind: NoticeKind = NoticeKind.SHARE,
) -> None:
    button = mail.Button("Open it", item_path(actor, item))
    role = role_in_effect(actor, item, to, role)
    event = Event(actor, kind, [item.id], message=note)
    _send(actor, item, to, role, "Sign in with this address to open it.", expires_at, button, note, event.tell)


def invite_guest(actor: Member, item: Entity, share: PendingShare, note: str = "") -> None:
    TO_OUTSIDERS.spend(str(actor.user_id))
    token = new_token()
    Invitation.objects.create(
        tenant_id=actor.tenant_id,
        email=share.email,
        role_id=GUEST,
        origin=Invitation.Origin.SHARE,
        invited_by=actor.user,
        token_digest=digest(token),
        expires_at=actor.now + INVITATION_LIFETIME,
    )
    path = f"{reverse('invitation', args=[token])}?{urlencode({'next': item_path(actor, item)})}"
    entry = (
        f"You need to sign in. Within {INVITATION_LIFETIME.days} days, use the link below to do so or to make an "
        f"account for this address. As a guest of {actor.tenant} you see only what is shared with you."
    )
    _send(actor, item, share.email, share.role, entry, share.expires_at, mail.Button("Open it", path), note)


def send_link(actor: Member, item: Entity, link: Link, to: str, note: str = "") -> None:
    TO_OUTSIDERS.spend(str(actor.user_id))
    role = role_in_effect(actor, item, to, link.role)
    _send(actor, item, to, role, how_to_enter(link), link.expires_at, mail.Button("Open it", link.path), note)


def how_to_enter(link: Link) -> str:
    sign_in = "You need to sign in." if link.is_for_members else "You need to sign in, and can make an account there."
    steps = [
        sign_in if link.needs_sign_in else "No sign-in is needed.",
        "It asks for a passcode, which is not in this mail." if link.passcode_hash else "",
        "It asks for your e-mail address and sends a code there." if link.allowed_emails else "",
    ]
    return " ".join(filter(None, steps))


def when_it_ends(expires_at: datetime | None) -> str:
    return f"Access ends on {mail.readable_time(expires_at)}." if expires_at else "Access has no end date."


def _send(
    actor: Member,
    item: Entity,
    to: str,
    role: str,
    entry: str,
    expires_at: datetime | None,
    button: mail.Button,
    note: str = "",
    send: Callable[..., None] = mail.send,
) -> None:
    intro = (
        f"{actor.user} ({actor.user.email}) of {actor.tenant} shared “{item.title}” with you. You can {CAN[role]} it."
    )
    paragraphs = [intro, note and f"Their message: {note}", entry, when_it_ends(expires_at)]
    send(
        to,
        f"{actor.user} shared “{item.title}” with you",
        paragraphs,
        button,
        letterhead=letterhead_of(actor.tenant_id),
    )
