"""Reading a setting through its tiers: user in workspace, user, workspace, tenant, platform default."""

from collections.abc import Iterable
from functools import reduce
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q

from accounts.models import Setting
from accounts.principal import Principal
from accounts.settings.catalogue import CATALOGUE

WIDEST_FIRST = ("platform", "tenant", "workspace", "user", "userInWorkspace")


class Resolved(NamedTuple):
    value: Any
    tier: str


def tiers(principal: Principal, key: str, workspace_id: UUID | None, user_id: UUID | None) -> list[Resolved]:
    """Each tier that has a value, widest first, in one query."""
    return _tiers_in_each(principal, key, [workspace_id], user_id)[workspace_id]


def _tiers_in_each(
    principal: Principal, key: str, workspace_ids: list[UUID | None], user_id: UUID | None
) -> dict[UUID | None, list[Resolved]]:
    stored = Setting.objects.filter(
        principal.in_tenant,
        Q(workspace=None) | Q(workspace_id__in=workspace_ids),
        Q(user=None) | Q(user_id=user_id),
        key=key,
    )
    rows = sorted(stored, key=lambda row: WIDEST_FIRST.index(row.tier))
    platform = Resolved(CATALOGUE[key].default if key in CATALOGUE else None, "platform")
    return {
        each: [platform, *(Resolved(row.value, row.tier) for row in rows if row.workspace_id in (None, each))]
        for each in workspace_ids
    }


def most_specific(key: str, found: list[Resolved]) -> Resolved:
    definition = CATALOGUE.get(key)
    if definition is None or definition.stricter is None:
        return found[-1]
    # The tenant replaces the platform's default. Below it the strictest wins, whatever was stored first.
    binding = found[1:] if len(found) > 1 and found[1].tier == "tenant" else found
    return Resolved(reduce(definition.stricter, (each.value for each in binding)), found[-1].tier)


def merged(key: str, found: list[Resolved]) -> Resolved:
    """Objects are merged at every depth, the more specific tier winning. Other values replace."""
    if key in CATALOGUE:
        return most_specific(key, found)
    return Resolved(reduce(_merge, (each.value for each in found)), found[-1].tier)


def setting(principal: Principal, key: str, workspace_id: UUID | None = None) -> Any:
    return most_specific(key, tiers(principal, key, workspace_id, principal.user_id)).value


def setting_in_each(principal: Principal, key: str, workspace_ids: Iterable[UUID | None]) -> dict[UUID | None, Any]:
    found = _tiers_in_each(principal, key, list(workspace_ids), principal.user_id)
    return {workspace_id: most_specific(key, each).value for workspace_id, each in found.items()}


def _merge(wider: Any, narrower: Any) -> Any:
    if not (isinstance(wider, dict) and isinstance(narrower, dict)):
        return narrower
    return {**wider, **{name: _merge(wider.get(name), value) for name, value in narrower.items()}}
