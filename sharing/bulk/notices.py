"""One mail a person, however many items were shared."""

from collections.abc import Sequence

from django.urls import reverse

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member
from core import mail
from entities.models import Entity, PendingShare, ShareRole
from sharing import notices
from sharing.models import NoticeKind
from sharing.notifications.events import Event
from sharing.shares.grantees import Grantee, role_in_effect
from sharing.shares.selectors import Share


def tell_of_shares(actor: Member, grantee: Grantee, made: Sequence[tuple[Entity, Share]]) -> None:
    """The shares are all of one role."""
    if not made:
        return
    first, share = made[0]
    titles = [f"“{item.title}”" for item, _ in made]
    if isinstance(share.row, PendingShare):
        # Joining claims every share with the address, so one invitation serves them all.
        note = f"Also shared with you: {', '.join(titles[1:])}." if titles[1:] else ""
        notices.invite_guest(actor, first, share.row, note)
        return
    for address in {person.user.email for person in grantee.people(actor)} - {actor.user.email}:
        if len(made) == 1:
            notices.tell_member(actor, first, address, share.role, share.expires_at)
            continue
        roles = {role_in_effect(actor, item, address, share.role) for item, _ in made}
        least = min(map(ShareRole, roles), key=lambda role: role.rank)
        paragraphs = [
            f"{actor.user} ({actor.user.email}) of {actor.tenant} shared {len(made)} items with you. "
            f"You can {notices.CAN[least]} them.",
            *titles,
            "Sign in with this address to open them.",
            notices.when_it_ends(share.expires_at),
        ]
        button = mail.Button("Open them", f"{reverse('shared-with-me')}?tenant={actor.tenant.slug}")
        Event(actor, NoticeKind.SHARE, [item.id for item, _ in made]).tell(
            address,
            f"{actor.user} shared {len(made)} items with you",
            paragraphs,
            button,
            letterhead=letterhead_of(actor.tenant_id),
        )
