"""Finding the people and teams of the caller's own tenant."""

from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.models import Membership, Team
from accounts.principal import Member
from core.addresses import normalised, spellings
from core.errors import invalid

MOST_SUGGESTIONS = 10


def members(actor: Member) -> QuerySet[Membership]:
    return members_and_agents(actor).filter(user__is_agent=False)


def members_and_agents(actor: Member) -> QuerySet[Membership]:
    """Everyone who can own an item."""
    actor.require("members.team.read")
    return Membership.objects.filter(tenant_id=actor.tenant_id).select_related("user", "role")


def teams(actor: Member) -> QuerySet[Team]:
    actor.require("members.team.read")
    return Team.objects.filter(tenant_id=actor.tenant_id)


def active_members(actor: Member) -> QuerySet[Membership]:
    return members(actor).filter(user__is_active=True)


def search_members(actor: Member, text: str) -> QuerySet[Membership]:
    return matching(active_members(actor), text)


def matching(found: QuerySet[Membership], text: str) -> QuerySet[Membership]:
    for word in text.split()[:5]:
        in_address = Q(user__email__contains=word.lower()) | Q(user__email__contains=normalised(word))
        found = found.filter(Q(user__display_name__icontains=word) | in_address)
    return found.order_by("user__display_name", "user__email")


def get_member(actor: Member, user_id: UUID, *, field: str = "userId") -> Membership:
    if membership := active_members(actor).filter(user_id=user_id).first():
        return membership
    raise invalid(field, "There is no such person in this organisation.")


def member_with_email(actor: Member, email: str) -> Membership | None:
    membership = membership_at(actor, email)
    return membership if membership and membership.user.is_active else None


def membership_at(actor: Member, email: str) -> Membership | None:
    """Deactivated or not."""
    return next(filter(None, (members(actor).filter(user__email=each).first() for each in spellings(email))), None)


def get_team(actor: Member, team_id: UUID) -> Team:
    if team := teams(actor).filter(id=team_id).first():
        return team
    raise invalid("teamId", "There is no such team in this organisation.")


def guest_ids(actor: Member) -> set[UUID]:
    return set(members(actor).filter(role__is_outsider=True).values_list("user_id", flat=True))
