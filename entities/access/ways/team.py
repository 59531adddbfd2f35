from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import BooleanField, Func, Q, QuerySet

from accounts.models import TeamMember
from accounts.principal import Principal
from entities.access.ways.granted import Granted, Table
from entities.access.ways.share import COPIES, live_grants
from entities.models import TeamGrant


class IsAmong(Func):
    template, arg_joiner = "%(expressions)s)", " = ANY ("
    output_field = BooleanField()


def rows(principal: Principal) -> QuerySet:
    teams = TeamMember.objects.filter(Q(user_id=principal.user_id)).values("team_id")
    # A join would be tried after the grants' policy, which asks the whole rule about each grant to another team.
    return live_grants(TeamGrant, principal).filter(IsAmong("group_id", ArraySubquery(teams)))


GRANTS = Table("entities_teamgrant", "content_object_id", "", "UPDATE OF group_id, permission_id, expires_at", COPIES)
WAY = Granted("team", rows, (GRANTS, Table("accounts_teammember", person_column="user_id")))
