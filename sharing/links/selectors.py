import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import CharField, Count, Func, Max, Q
from django.utils.text import get_text_list

from accounts.models import Membership
from accounts.models.base import unexpired
from accounts.principal import Member
from core.db import fetch_rows, fetch_value
from core.errors import NotFound
from entities.access.loading import DisplayName, load_readable
from entities.access.rule import Access
from entities.models import Link
from sharing.models import LinkVisit

MOST_VISITORS = 100
MOST_SUSPENDED = 20


class LinkStatus(Func):
    function = "latchkey.link_status"
    output_field = CharField()


class Use(NamedTuple):
    opens: int = 0
    downloads: int = 0
    last_opened_at: datetime | None = None
    email: str = ""


class PastHolder(NamedTuple):
    user_id: UUID
    name: str


@dataclass(frozen=True)
class LinkReport:
    link: Link
    # live, paused, expired, suspended (its maker can no longer share) or blocked (by a setting).
    status: str
    maker_name: str | None
    use: Use
    visitors: list[Use]
    shows_address: bool
    # Who could have copied the address, and has since been removed or demoted.
    past_holders: list[PastHolder]

    @property
    def token(self) -> str | None:
        return self.link.token if self.shows_address else None

    @property
    def url(self) -> str | None:
        return self.link.url if self.shows_address else None

    @property
    def works_for(self) -> str:
        link = self.link
        listed = get_text_list([each.replace("@", "anyone at ", each[0] == "@") for each in link.allowed_emails], "and")
        who = listed or ("colleagues" if link.is_for_members else "anyone who has it")
        steps = ["the passcode"] * bool(link.passcode_hash) + ["signing in"] * link.needs_sign_in
        return f"{who}, after {' and '.join(steps)}" if steps else who

    @property
    def needs_new_address(self) -> bool:
        return self.shows_address and self.status in ("live", "paused") and bool(self.past_holders)


def may_have_address(access: Access, link: Link) -> bool:
    """A scoped link would outlast an editor's own access. One that they made is suspended with it."""
    is_scoped = not (link.is_public or link.is_for_members)
    return not is_scoped or access.can("manage") or link.maker_id == access.principal.user_id


def live_links_for_digest(digest: str) -> list[dict[str, Any]]:
    """Each link's own row, with no principal. Only a chosen slug can be in more than one tenant."""
    return [json.loads(row) for (row,) in fetch_rows("SELECT latchkey.live_link_for_digest(%s)", [digest])]


def unrevoked_links(access: Access) -> list[Link]:
    access.require("share")
    return list(Link.objects.filter(entity=access.item, revoked_at=None).order_by("created_at"))


def suspended_links_of(actor: Member) -> list[tuple[Link, Access]]:
    """The newest, on items that the actor owns. They wait to be taken over or revoked."""
    rows = Link.objects.filter(actor.in_tenant, unexpired(actor.now), revoked_at=None, suspended_at__isnull=False)
    links = list(rows.order_by("-suspended_at")[:MOST_SUSPENDED])
    items = load_readable(actor, [link.entity_id for link in links])
    owned = {access.item.id: access for access in items if access.can("manage")}
    return [(link, owned[link.entity_id]) for link in links if link.entity_id in owned]


def public_link(access: Access) -> Link | None:
    return next((link for link in unrevoked_links(access) if link.is_public), None)


def status_of(link: Link) -> str:
    return str(fetch_value("SELECT latchkey.link_status(%s)", [link.id]))


def link_reports(access: Access) -> list[LinkReport]:
    """The item's unrevoked links, oldest first, each with its status and its use."""
    access.require("share")
    rows = Link.objects.filter(entity=access.item, revoked_at=None).order_by("created_at")
    links = list(rows.annotate(status=LinkStatus("id"), maker_name=DisplayName("maker_id")))
    is_open = Q(kind=LinkVisit.Kind.OPEN, inner_id=None)
    counts: Any = (
        LinkVisit.objects.filter(link__in=links)
        .values("link_id", "email")
        .annotate(
            opens=Count("id", filter=is_open),
            downloads=Count("id", filter=Q(kind=LinkVisit.Kind.DOWNLOAD)),
            last=Max("created_at", filter=is_open),
        )
        .order_by("-last")
    )
    uses: dict[UUID, list[Use]] = {link.id: [] for link in links}
    for row in counts:
        uses[row["link_id"]].append(Use(row["opens"], row["downloads"], row["last"], row["email"]))
    holders = fetch_rows("SELECT * FROM latchkey.past_holders_of_links(%s)", [access.item.id]) if links else []
    return [
        LinkReport(
            link=link,
            status=link.status,
            maker_name=link.maker_name,
            use=_total(uses[link.id]),
            visitors=[each for each in uses[link.id] if each.email][:MOST_VISITORS],
            shows_address=may_have_address(access, link),
            past_holders=[PastHolder(*person) for link_id, *person in holders if link_id == link.id],
        )
        for link in links
    ]


def links_at_risk(access: Access, people: Iterable[Membership] | None = None) -> list[LinkReport]:
    """The live links that someone who was removed or demoted could have copied: one of `people`, or anyone."""
    reports = [report for report in link_reports(access) if report.needs_new_address]
    if people is None:
        return reports
    wanted = {person.user_id for person in people}
    return [report for report in reports if any(holder.user_id in wanted for holder in report.past_holders)]


def report_on(access: Access, link_id: UUID) -> LinkReport:
    for report in link_reports(access):
        if report.link.id == link_id:
            return report
    raise NotFound


def _total(uses: list[Use]) -> Use:
    last = max((each.last_opened_at for each in uses if each.last_opened_at), default=None)
    return Use(sum(each.opens for each in uses), sum(each.downloads for each in uses), last)
