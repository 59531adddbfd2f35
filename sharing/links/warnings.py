"""Tells owners of live links that someone whom an admin removed or demoted could have copied."""

from collections import defaultdict
from contextlib import suppress
from uuid import UUID

from django.conf import settings

from accounts.brand.letterhead import letterhead_of
from accounts.principal import Member, Principal, acting_as, member_with_id
from core import mail
from core.db import fetch_rows
from core.errors import Forbidden, NotFound
from entities.access.selectors import open_item
from sharing.links.selectors import link_reports
from sharing.notices import item_path


def warn_owners(tenant_id: UUID, people: list[UUID]) -> None:
    with acting_as(Principal()):
        by_owner: dict[UUID, list[UUID]] = defaultdict(list)
        found = fetch_rows("SELECT * FROM latchkey.items_with_links_held_by(%s, %s)", [tenant_id, people])
        for owner_id, item_id in found:
            by_owner[owner_id].append(item_id)
        for owner_id, item_ids in by_owner.items():
            if owner := member_with_id(owner_id, tenant_id):
                with acting_as(owner):
                    _warn(owner, item_ids, people)


def _warn(owner: Member, item_ids: list[UUID], people: list[UUID]) -> None:
    lines = []
    for item_id in item_ids:
        with suppress(NotFound, Forbidden):  # they can no longer share it themselves
            access = open_item(owner, item_id, "manage")
            address = settings.BASE_URL + item_path(owner, access.item)
            for report in link_reports(access):
                names = [holder.name for holder in report.past_holders if holder.user_id in people]
                if names and report.needs_new_address:
                    lines.append(f"“{access.item.title}”: the link “{report.link.name}”, {', '.join(names)}. {address}")
    if lines:
        intro = f"In {owner.tenant}, people who were removed or demoted could have copied these live links."
        advice = "To shut them out, open the item, choose Share, and give the link a new address."
        mail.send(
            owner.user.email,
            "Some of your links may need a new address",
            [intro, *sorted(lines), advice],
            letterhead=letterhead_of(owner.tenant_id),
        )
