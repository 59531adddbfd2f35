from dataclasses import dataclass
from datetime import datetime
from uuid import UUID

from accounts import people
from accounts.principal import Member
from entities.access.rule import Access
from entities.models import Grant, PendingShare, ShareRole, TeamGrant, UserGrant
from sharing.shares.grantees import Grantee, of_teams, read_only_among


@dataclass(frozen=True)
class Share:
    """A grant to a person or a team, or a pending share, in one shape."""

    row: Grant | PendingShare
    grantee: Grantee
    # Their role in the organisation, and in the item's workspace, overrules the share.
    is_read_only: bool = False

    @property
    def id(self) -> UUID:
        return self.row.id

    @property
    def name(self) -> str:
        return self.grantee.name

    @property
    def role(self) -> ShareRole:
        return ShareRole(self.row.role)

    @property
    def expires_at(self) -> datetime | None:
        return self.row.expires_at

    def is_above(self, role: str) -> bool:
        return role in ShareRole.values and self.role.rank > ShareRole(role).rank

    def is_live(self, now: datetime) -> bool:
        return self.expires_at is None or now < self.expires_at


def all_shares(actor: Member, access: Access) -> list[Share]:
    """Oldest first, expired ones included."""
    access.require("share")
    direct = list(UserGrant.objects.filter(content_object=access.item).select_related("permission"))
    by_team = list(TeamGrant.objects.filter(content_object=access.item).select_related("permission", "group"))
    members = people.members(actor).filter(user_id__in=[grant.user_id for grant in direct])
    by_user = {membership.user_id: Grantee.of_member(membership) for membership in members}
    read_only = read_only_among(actor, access.item, list(members))
    shares = [
        Share(grant, by_user[grant.user_id], grant.user_id in read_only) for grant in direct if grant.user_id in by_user
    ]
    shares += map(Share, by_team, of_teams(actor, (grant.group for grant in by_team)))
    shares += [Share(row, Grantee.of_address(row.email)) for row in PendingShare.objects.filter(entity=access.item)]
    return sorted(shares, key=lambda share: (share.row.created_at, share.id))


def live_shares(actor: Member, access: Access) -> list[Share]:
    return [share for share in all_shares(actor, access) if share.is_live(actor.now)]


def share_held_by(actor: Member, access: Access, grantee: Grantee) -> Share | None:
    return next((share for share in live_shares(actor, access) if share.grantee.key == grantee.key), None)
