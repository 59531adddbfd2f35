"""Whom a share is for: a member, a team, or an address from outside."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from accounts import people
from accounts.models import Membership, Team, TeamMember
from accounts.principal import Member
from accounts.tenants import clean_email
from accounts.workspaces.selectors import places_in
from core.errors import invalid
from entities.models import Entity, ShareRole


@dataclass(frozen=True)
class Grantee:
    name: str
    email: str | None = None
    membership: Membership | None = None
    team: Team | None = None
    # A guest, an outside address, or a team with a guest in it.
    is_outsider: bool = True

    @classmethod
    def of_member(cls, membership: Membership) -> "Grantee":
        user = membership.user
        return cls(user.display_name, user.email, membership, is_outsider=membership.role.is_outsider)

    @classmethod
    def of_address(cls, email: str) -> "Grantee":
        return cls(email, email)

    @property
    def user_id(self) -> UUID | None:
        return self.membership.user_id if self.membership else None

    @property
    def team_id(self) -> UUID | None:
        return self.team.id if self.team else None

    @property
    def is_pending(self) -> bool:
        return not (self.membership or self.team)

    @property
    def key(self) -> object:
        return self.user_id or self.team_id or self.email

    def people(self, actor: Member) -> list[Membership]:
        """The members whom a share with this grantee reaches."""
        if self.team is None:
            return [self.membership] if self.membership else []
        in_team = TeamMember.objects.filter(team=self.team, user__is_active=True).values("user_id")
        return list(people.members(actor).filter(user_id__in=in_team))

    def for_log(self) -> dict[str, Any]:
        ids = {"teamId": self.team_id} if self.team else {"userId": self.user_id, "email": self.email}
        return {"name": self.name, **ids}


def of_teams(actor: Member, teams: Iterable[Team]) -> list[Grantee]:
    teams = list(teams)
    guests = people.members(actor).filter(role__is_outsider=True).values("user_id")
    with_guests = set(TeamMember.objects.filter(team__in=teams, user_id__in=guests).values_list("team_id", flat=True))
    return [Grantee(team.name, team=team, is_outsider=team.id in with_guests) for team in teams]


def find_grantee(
    actor: Member, user_id: UUID | None = None, team_id: UUID | None = None, email: str | None = None
) -> Grantee:
    if [user_id, team_id, email].count(None) != 2:
        raise invalid("userId", "Give exactly one of userId, teamId and email.")
    if team_id:
        return of_teams(actor, [people.get_team(actor, team_id)])[0]
    if user_id:
        return Grantee.of_member(people.get_member(actor, user_id))
    address = clean_email(email or "")
    membership = people.membership_at(actor, email or "")
    return Grantee.of_member(membership) if membership else Grantee.of_address(address)


def read_only_among(actor: Member, item: Entity, members: list[Membership]) -> set[UUID]:
    """Their role in the organisation, and in the item's workspace, overrules any share."""
    writes = "entities.own.update"
    readers = {membership.user_id for membership in members if writes not in membership.role.permissions}
    if readers and item.workspace:
        readers -= {place.user_id for place in places_in(actor, item.workspace) if writes in place.role.permissions}
    return readers


def role_in_effect(actor: Member, item: Entity, email: str, role: str) -> str:
    """What a share of that role lets the person at this address do."""
    member = people.member_with_email(actor, email)
    if member and read_only_among(actor, item, [member]):
        return ShareRole.VIEWER
    is_guest = member is not None and member.role.is_outsider
    return ShareRole.EDITOR if is_guest and role == ShareRole.OWNER else role
