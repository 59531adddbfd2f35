from uuid import UUID

from accounts import people
from accounts.brand.letterhead import letterhead_of
from accounts.members.services import take_turn
from accounts.models import Membership
from accounts.principal import Member, acting_as, member_of, service
from accounts.signals import rights_lowered
from core import mail
from core.db import fetch_value
from core.errors import Forbidden, NotFound, invalid
from core.text import clean_text
from entities.access.rule import Access, access_to
from entities.access.selectors import open_item
from sharing.departures.services import can_succeed
from sharing.exposure.report import OVERSEE
from sharing.notices import item_path

MOST_REASON = 500


def hands_over(actor: Member, access: Access) -> bool:
    return access.item.owner_id == actor.user_id and access.can("manage")


def can_transfer(actor: Member, access: Access) -> bool:
    return hands_over(actor, access) or actor.has(OVERSEE)


def require_can_transfer(actor: Member, item_id: UUID, *, has_reason: bool) -> None:
    """Only an admin who gives a reason gets past an item that they cannot read."""
    if has_reason and actor.has(OVERSEE) and fetch_value("SELECT latchkey.exists_for_admin(%s)", [item_id]):
        return
    if not can_transfer(actor, access := open_item(actor, item_id)):
        actor.blame_key(lambda wider: can_transfer(wider, access_to(wider, access.item)))
        raise Forbidden("Only the item\u2019s primary owner can hand it over.")


def possible_owners(actor: Member) -> list[Membership]:
    """Kept for scripts written against release 0.1.0."""
    return list(filter(can_succeed, people.search_members(actor, "")))


@service
def transfer_item(*, actor: Member, item_id: UUID, user_id: UUID, reason: str = "") -> None:
    """The former owner stays on as editor, and their links pass to the new one."""
    reason = reason.strip()
    # Transfers, removals and changes of role take turns, so the new owner is fit to own when this commits.
    take_turn(actor)
    require_can_transfer(actor, item_id, has_reason=bool(reason))
    if not (reason or hands_over(actor, open_item(actor, item_id))):
        raise invalid("reason", "Say why. This is not your item, and its owner is told your reason.")
    clean_text("reason", reason, most=MOST_REASON)
    heir = people.get_member(actor, user_id)
    if not can_succeed(heir):
        raise invalid("userId", f"The role of {heir.user} does not let them own items.")
    former_id = fetch_value("SELECT latchkey.transfer_item(%s, %s, %s)", [item_id, user_id, reason])
    if former_id is None:
        raise NotFound
    if former_id == user_id:
        raise invalid("userId", f"{heir.user} already owns this item.")
    rights_lowered.send(Membership, actor=actor, user_ids=[former_id])
    former = people.members_and_agents(actor).get(user_id=former_id)
    _tell_both(actor, item_id, former, heir, reason)
    if former_id != actor.user_id:
        _tell_owners_inside(actor, item_id, former, heir, reason)


def _tell_owners_inside(actor: Member, item_id: UUID, former: Membership, heir: Membership, reason: str) -> None:
    """With no title, since they may be unable to see the folder."""
    subject = f"{heir.user} can now open items of yours"
    what = f"{actor.user}, an admin, passed a folder or record from {former.user} to {heir.user}."
    told = {each.user.email for each in (former, heir)} | {actor.user.email}
    for address in sorted(set(fetch_value("SELECT latchkey.owners_inside(%s)", [item_id])) - told):
        mail.send(
            address,
            subject,
            [f"{what} Items of yours inherit from it.", f"Their reason: {reason}"],
            letterhead=letterhead_of(actor.tenant_id),
        )


def _tell_both(actor: Member, item_id: UUID, former: Membership, heir: Membership, reason: str) -> None:
    # Read as the new owner: an admin who passed it to someone else still may not know its title.
    new_owner = member_of(heir.user, actor.tenant)
    with acting_as(new_owner):
        item = open_item(new_owner, item_id).item
    what = (
        f"{actor.user} ({actor.user.email}) of {actor.tenant} passed “{item.title}” from {former.user} to {heir.user}."
    )
    paragraphs = [
        what,
        reason and f"Their reason: {reason}",
        "" if former.user.is_agent else f"{former.user} stays on as an editor.",
        "Its other shares and its links stay as they were.",
    ]
    for person in (former, heir):
        if person.user_id != actor.user_id and person.user.is_active:
            subject = f"{'You now own' if person == heir else 'You no longer own'} “{item.title}”"
            mail.send(
                person.user.email,
                subject,
                paragraphs,
                mail.Button("Open it", item_path(actor, item)),
                letterhead=letterhead_of(actor.tenant_id),
            )
