from uuid import UUID

from django.db.models import QuerySet

from accounts import audit, named, people
from accounts.models import Team, TeamMember
from accounts.principal import Member, service
from accounts.signals import admin_joined_team, rights_lowered
from core.errors import NotFound

MANAGE_TEAMS = "teams.admin.manage"


def open_team(actor: Member, team_id: UUID) -> Team:
    if team := people.teams(actor).filter(id=team_id).first():
        return team
    raise NotFound


def members_of(actor: Member, team_id: UUID) -> QuerySet[TeamMember]:
    return TeamMember.objects.filter(team=open_team(actor, team_id)).select_related("user")


@service
def create_team(*, actor: Member, name: str) -> Team:
    actor.require(MANAGE_TEAMS)
    return named.save_name(actor, Team(tenant_id=actor.tenant_id), name)


@service
def rename_team(*, actor: Member, team_id: UUID, name: str) -> Team:
    return named.save_name(actor, _open_to_manage(actor, team_id), name)


@service
def delete_team(*, actor: Member, team_id: UUID) -> None:
    """Every share with the team ends."""
    team = _open_to_manage(actor, team_id)
    rights_lowered.send(Team, actor=actor, user_ids=[each.user_id for each in members_of(actor, team_id)])
    named.delete(actor, team)


@service
def add_to_team(*, actor: Member, team_id: UUID, user_id: UUID) -> TeamMember:
    team, user = _open_to_manage(actor, team_id), people.get_member(actor, user_id).user
    member, is_new = TeamMember.objects.get_or_create(tenant_id=actor.tenant_id, team=team, user=user)
    if is_new:
        _log(actor, member, "team.joined")
        if user_id == actor.user_id:
            admin_joined_team.send(Team, actor=actor, team=team)
    return member


@service
def remove_from_team(*, actor: Member, team_id: UUID, user_id: UUID) -> None:
    _open_to_manage(actor, team_id)
    member = members_of(actor, team_id).filter(user_id=user_id).first()
    if member is None:
        raise NotFound
    _log(actor, member, "team.left")
    member.delete()
    rights_lowered.send(Team, actor=actor, user_ids=[user_id])


def _open_to_manage(actor: Member, team_id: UUID) -> Team:
    team = open_team(actor, team_id)
    actor.require(MANAGE_TEAMS)
    return team


def _log(actor: Member, member: TeamMember, action: str) -> None:
    person = {"userId": member.user_id, "userName": member.user.display_name}
    audit.record(actor, action, subject={**named.subject_of(member.team), **person})
