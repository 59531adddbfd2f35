"""The access rule. `rule.sql` states it again for the database, and tests hold the two equal."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.principal import Member, Principal
from accounts.settings.catalogue import ANY_TYPE, mode_for
from core.errors import Forbidden, NotFound
from entities.access.ways import DIRECT, GRANTED, link, owner, role
from entities.models import Entity, ShareRole, Visibility


class Rule(NamedTuple):
    """Allowed by `role` on the item together with the permission `own`, or by `team` on a team-visible item."""

    role: ShareRole
    own: str
    team: str | None
    refusal: str


RULES = {
    "read": Rule(ShareRole.VIEWER, "entities.own.read", "entities.team.read", "read this item"),
    "export": Rule(ShareRole.VIEWER, "entities.own.read", "entities.team.export", "export this item"),
    "comment": Rule(ShareRole.COMMENTER, "comments.own.create", "comments.team.create", "comment on this item"),
    "respond": Rule(ShareRole.COMMENTER, "responses.own.create", "responses.team.create", "respond to this item"),
    "update": Rule(ShareRole.EDITOR, "entities.own.update", "entities.team.update", "edit this item"),
    "delete": Rule(ShareRole.OWNER, "entities.own.delete", "entities.team.delete", "delete this item"),
    "share": Rule(ShareRole.OWNER, "entities.own.share", None, "share this item"),
    "manage": Rule(ShareRole.OWNER, "entities.own.share", None, "change this: only the item's owners can"),
}
ROLE_SHOWN_BY = {"manage": ShareRole.OWNER, "update": ShareRole.EDITOR, "comment": ShareRole.COMMENTER}


@dataclass(frozen=True)
class Access:
    """One item as one principal holds it."""

    item: Entity
    abilities: dict[str, bool]
    # What the abilities came from.
    principal: Principal = field(default_factory=Principal, compare=False, repr=False)
    held: ShareRole | None = None

    def can(self, action: str) -> bool:
        return self.abilities.get(action, False)

    def require(self, action: str) -> None:
        if not self.can("read"):
            raise NotFound
        if not self.can(action):
            self.blame_key(action)
            raise Forbidden(f"You cannot {RULES[action].refusal}." if action in RULES else None)

    @property
    def sees_versions(self) -> bool:
        """Not through a link, whose editor changes only what the link shows."""
        return self.can("update") and not self.principal.link

    def require_versions(self) -> None:
        self.require("update")
        if not self.sees_versions:
            raise Forbidden("A link shows only the newest version.")

    def blame_key(self, action: str) -> None:
        self.principal.blame_key(lambda wider: _abilities(wider, self.item, self.held).get(action, False))

    @property
    def role(self) -> ShareRole:
        """The role that the abilities add up to, whichever way they came."""
        for action, shown in ROLE_SHOWN_BY.items():
            if self.can(action):
                return shown
        return ShareRole.VIEWER

    @property
    def can_rename(self) -> bool:
        return self.can("manage" if self.item.name_locked else "update")

    @property
    def knows_place(self) -> bool:
        """Its owners are told of a parent that they cannot see, so that they can take the item out."""
        return self.item.sees_parent or self.can("manage")

    @property
    def shown_inherits(self) -> bool:
        return self.item.visibility != Visibility.PRIVATE and (self.item.inherits or not self.knows_place)

    @property
    def shown_held_back(self) -> bool:
        return self.item.held_back and self.knows_place

    @property
    def grantable_roles(self) -> list[ShareRole]:
        return [each for each in ShareRole if self.can("share") and each.rank <= self.role.rank]


def ways_to_read(principal: Principal) -> list[Q]:
    """One condition for each way of access. They judge a row; to find rows among many, see `listing.py`."""
    ways = [*_ways_of_member(principal, RULES["read"]), link.reaches(principal)]
    return [principal.in_tenant & Q(trashed_at=None) & ~_shut_out_of(principal) & way for way in ways if way]


def exportable(member: Member, readable: QuerySet[Entity]) -> QuerySet[Entity]:
    ways = _ways_of_member(member, RULES["export"])
    return readable.filter(reduce(operator.or_, ways)) if ways else readable.none()


def _ways_of_member(principal: Principal, rule: Rule) -> list[Q]:
    """For a rule that a viewer's role meets. The ways that take no look-up come first."""
    by_role = role.reaches(principal, str(rule.team))
    held = [owner.reaches(principal), *ways_shared_with(principal)] if principal.has(rule.own) else []
    return [by_role, *held] if by_role else held


def ways_shared_with(principal: Principal) -> list[Q]:
    return [way.reaches(principal) for way in GRANTED]


def access_to(principal: Principal, item: Entity) -> Access:
    return access_to_each(principal, [item])[0]


def access_to_each(principal: Principal, items: Sequence[Entity]) -> list[Access]:
    shares = _best_shares(principal, items)
    return [access_given(principal, item, shares.get(item.id)) for item in items]


def access_given(principal: Principal, item: Entity, best_share: ShareRole | None) -> Access:
    if item.tenant_id != principal.tenant_id or item.trashed_at or _is_shut_out(principal, item):
        return Access(item, dict.fromkeys(RULES, False))
    held = ShareRole.OWNER if owner.holds(principal, item) else best_share
    return Access(item, _abilities(principal, item, held), principal, held)


def can_create(principal: Principal, workspace_id: UUID | None) -> bool:
    return principal.has("entities.own.create", workspace_id)


def require_can_create(principal: Principal, workspace_id: UUID | None) -> None:
    if not can_create(principal, workspace_id):
        principal.blame_key(lambda wider: can_create(wider, workspace_id))
        raise Forbidden("Your role does not allow creating items here.")


def _abilities(principal: Principal, item: Entity, held: ShareRole | None) -> dict[str, bool]:
    # Through a link, a member is a visitor like any other.
    if principal.link:
        return {action: link.allows(principal, item, action, rule.role) for action, rule in RULES.items()}
    permissions = principal.permissions_in(item.workspace_id)
    return dict(_judged(permissions, held, role.goes_up_to(principal, item), item.editors_can_share))


# It remembers sums, not anyone's rights: all that the answer depends on is in the arguments.
@lru_cache(maxsize=1024)
def _judged(
    permissions: frozenset[str], held: ShareRole | None, by_team: ShareRole | None, editors_can_share: bool
) -> dict[str, bool]:
    def allows(action: str, rule: Rule) -> bool:
        needed = ShareRole.EDITOR if action == "share" and editors_can_share else rule.role
        if held and held.rank >= needed.rank and rule.own in permissions:
            return True
        return by_team is not None and by_team.rank >= rule.role.rank and rule.team in permissions

    return {action: allows(action, rule) for action, rule in RULES.items()}


def _is_shut_out(principal: Principal, item: Entity) -> bool:
    """Turning outside sharing off also suspends what guests could already reach."""
    if not principal.shut_out_by:
        return False
    tiers = (value for workspace, value in principal.shut_out_by.items() if workspace in (None, item.workspace_id))
    return any(mode_for(value, item.type.slug) == "off" for value in tiers)


def _shut_out_of(principal: Principal) -> Q:
    closed = Q()
    for workspace_id, value in principal.shut_out_by.items():
        named = list(value) if isinstance(value, dict) else []
        types = Q(type__slug__in=[slug for slug in named if value[slug] == "off"])
        if mode_for(value, ANY_TYPE) == "off":
            types |= ~Q(type__slug__in=named)
        closed |= types & Q(workspace_id=workspace_id) if workspace_id else types
    return closed


def _best_shares(principal: Principal, items: Sequence[Entity]) -> dict[UUID, ShareRole]:
    if principal.user_id is None or principal.link:
        return {}
    ids = [item.id for item in items]
    # Most items are in no folder, and that way is the slowest to ask.
    ways = GRANTED if any(item.parent_id for item in items) else DIRECT
    first, *others = (way.roles(principal).filter(item_id__in=ids) for way in ways)
    held = [(item_id, ShareRole.from_codename(codename)) for item_id, codename in first.union(*others)]
    return dict(sorted(held, key=lambda pair: pair[1].rank))
