"""Whatever reaches a folder or a record reaches what inherits from it, with the same role, up to editor."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce

from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When

from accounts.principal import Principal
from entities.access.ways.granted import Granted
from entities.models import Entity, ShareRole
from entities.models.inheritance import Inheritance
from entities.models.items import TeamAudience


@dataclass(frozen=True)
class Inherited(Granted):
    direct: Sequence[Granted] = ()

    def reaches(self, principal: Principal) -> Q:
        return Q(parent__isnull=False) & super().reaches(principal)

    def roles(self, principal: Principal) -> QuerySet:
        ranked = [
            When(_holds_source(self.direct, principal, least), Value(least.codename))
            for least in (ShareRole.EDITOR, ShareRole.COMMENTER)
        ]
        rows: QuerySet = self.rows(principal).annotate(held_as=Case(*ranked, default=Value(ShareRole.VIEWER.codename)))
        return rows.values_list("item_id", "held_as")


def passing_down(direct: Sequence[Granted]) -> Inherited:
    # History needs no table of it: `readers/past.sql` works the rows out from the items' own.
    return Inherited("folder", partial(_rows, direct), (), direct=direct)


def team_audiences(principal: Principal) -> tuple[str, ...]:
    """On items with one of these, the principal's role counts as it does on team-visible ones."""
    return (TeamAudience.GUESTS_TOO,) if principal.is_outsider else (TeamAudience.GUESTS_TOO, TeamAudience.COLLEAGUES)


def _rows(direct: Sequence[Granted], principal: Principal) -> QuerySet:
    rows = Inheritance.objects.filter(principal.in_tenant, _holds_source(direct, principal, ShareRole.VIEWER))
    return rows.filter(is_held_back=False) if principal.is_outsider else rows


def _holds_source(direct: Sequence[Granted], principal: Principal, least: ShareRole) -> Q:
    enough = [role.codename for role in ShareRole if role.rank >= least.rank]
    holdings: list[QuerySet] = [Entity.objects.filter(id=OuterRef("source_id"), owner_id=principal.user_id)]
    for way in direct:
        of_role = Q() if least == ShareRole.VIEWER else Q(**{f"{way.codename}__in": enough})
        holdings.append(way.rows(principal).filter(of_role, item_id=OuterRef("source_id")))
    return reduce(operator.or_, (Q(Exists(each)) for each in holdings))
