from typing import NamedTuple
from uuid import UUID

from django.db.models import QuerySet
from django.template.defaultfilters import pluralize
from django.urls import reverse

from accounts import audit, people
from accounts.brand.letterhead import letterhead_of
from accounts.members.services import MANAGE_MEMBERS, keeping_an_owner, lock_membership, subject_of
from accounts.models import Membership
from accounts.principal import Member, service
from accounts.signals import rights_lowered
from core import mail
from core.db import fetch_row, fetch_value, on_violation
from core.errors import invalid
from sharing.departures.sign_out import sign_out_if_in_no_organisation

OWN_ITEMS = "entities.own.share"


class Holdings(NamedTuple):
    items: int
    shares: int
    teams: int
    workspaces: int
    keys: int
    links: int
    pending_shares: int


def holdings_of(actor: Member, user_id: UUID) -> Holdings:
    actor.require(MANAGE_MEMBERS)
    return Holdings(*fetch_row("SELECT * FROM latchkey.holdings_of(%s)", [user_id]))


def can_succeed(membership: Membership) -> bool:
    return OWN_ITEMS in membership.role.permissions


def possible_owners(actor: Member) -> QuerySet[Membership]:
    return people.active_members(actor).filter(role__permissions__contains=[OWN_ITEMS])


@service
def remove_member(*, actor: Member, user_id: UUID, transfer_to: UUID | None = None) -> None:
    """Their shares, places, keys and sign-ins end, their links are suspended, and their items pass to `transfer_to`."""
    leaver = lock_membership(actor, user_id)
    successor = people.get_member(actor, transfer_to, field="transferTo") if transfer_to else None
    if successor and (successor == leaver or not can_succeed(successor)):
        raise invalid("transferTo", "Choose someone who stays, and whose role lets them own items.")
    # Read and logged first: someone who removes themselves can do neither afterwards.
    letterhead = letterhead_of(actor.tenant_id)
    after = {"successor": subject_of(successor)} if successor else None
    audit.record(actor, "member.removed", subject=subject_of(leaver), before={"role": leaver.role_id}, after=after)
    needs_successor = invalid("transferTo", f"{leaver.user} owns items. Name who takes them over.")
    with keeping_an_owner(), on_violation("entity_owner", needs_successor):
        passed = fetch_value("SELECT latchkey.remove_member(%s, %s)", [user_id, transfer_to])
    sign_out_if_in_no_organisation(user_id)
    rights_lowered.send(Membership, actor=actor, user_ids=[user_id])
    if successor and passed and successor.user_id != actor.user_id:
        _tell_successor(actor, leaver, successor, passed, letterhead)
    mail.send(
        leaver.user.email,
        f"You are no longer a member of {actor.tenant}",
        [
            f"{actor.user} removed you from {actor.tenant} on Latchkey.",
            f"The items that you owned there, private ones included, now belong to {successor}." if passed else "",
        ],
        letterhead=letterhead,
    )


def _tell_successor(
    actor: Member, leaver: Membership, successor: Membership, passed: int, letterhead: mail.Letterhead | None
) -> None:
    items = f"{passed} item{pluralize(passed)}"
    paragraphs = [
        f"{actor.user} removed {leaver.user} from {actor.tenant}, and made you the owner of their {items}.",
        f"Any links that {leaver.user} made are suspended. They work again if you take them over.",
        f"{leaver.user} may still have their addresses. To shut them out, choose New address on each link instead.",
    ]
    button = mail.Button("See suspended links", f"{reverse('exposure')}?flag=suspended&tenant={actor.tenant.slug}")
    mail.send(
        successor.user.email, f"You now own {items} from {leaver.user}", paragraphs, button, letterhead=letterhead
    )
