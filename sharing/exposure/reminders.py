"""Tells owners, once, that a share or link which is in use is about to end."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from uuid import UUID

from django.conf import settings

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, Principal, acting_as, member_with_id
from core import mail
from core.db import fetch_rows
from core.errors import Forbidden, NotFound
from entities.access.selectors import open_item
from sharing.links.selectors import unrevoked_links
from sharing.notices import item_path
from sharing.shares.selectors import live_shares

# By item, its shares and links that end soon.
Due = dict[UUID, set[UUID]]


def send_due_reminders() -> None:
    """In one transaction, so that a reminder is noted exactly when its mail is queued."""
    with acting_as(Principal()):
        by_owner: dict[tuple[UUID, UUID], Due] = defaultdict(lambda: defaultdict(set))
        for tenant_id, user_id, item_id, subject_id in fetch_rows("SELECT * FROM latchkey.take_due_reminders()"):
            by_owner[tenant_id, user_id][item_id].add(subject_id)
        for (tenant_id, user_id), due in by_owner.items():
            if owner := member_with_id(user_id, tenant_id):
                with acting_as(owner):
                    _remind(owner, due)


def _remind(owner: Member, due: Due) -> None:
    lines: list[str] = []
    for item_id, subjects in due.items():
        with suppress(NotFound, Forbidden):  # they have just lost the item
            lines.extend(_endings(owner, item_id, subjects))
    if lines:
        intro = f"In {owner.tenant}, access that was used lately is about to end."
        advice = "To keep it, open the item and change the end under Share. Otherwise there is nothing to do."
        mail.send(
            owner.user.email,
            "Access to your items ends soon",
            [intro, *sorted(lines), advice],
            letterhead=letterhead_of(owner.tenant_id),
        )


def _endings(owner: Member, item_id: UUID, subjects: set[UUID]) -> Iterator[str]:
    access = open_item(owner, item_id, "manage")
    named = [(each.id, f"the share with {each.name}", each.expires_at) for each in live_shares(owner, access)]
    named += [
        (each.id, f"the link “{each.name}”" if each.name else "a link", each.expires_at)
        for each in unrevoked_links(access)
    ]
    address = settings.BASE_URL + item_path(owner, access.item)
    for subject_id, name, end in named:
        if subject_id in subjects and end:
            yield f"“{access.item.title}”: {name} ends on {mail.readable_time(end)}. {address}"
