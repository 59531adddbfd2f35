"""Reading and managing criteria sets."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from accounts import audit
from accounts.principal import Member, service
from accounts.workspaces.selectors import get_workspace
from core.db import fetch_rows
from core.errors import Conflict, NotFound
from core.rows import columns_of, from_columns
from core.text import clean_line
from entities.access.rule import Access
from entities.criteria.scoring import Criterion, clean_criteria
from entities.models.criteria import CriteriaSet

READ_SETS = "criteria_sets.team.read"
MANAGE_SETS = "criteria_sets.team.manage"
FOR_ITEM = f"SELECT {columns_of(CriteriaSet, 'each')} FROM latchkey.criteria_sets_for(%s) each ORDER BY name, id"  # noqa: S608


class SetChanged(Conflict):
    code = "stale_version"
    message = "This set was edited after you opened it. Check it again, then send it once more."


def visible_sets(reader: Member) -> QuerySet[CriteriaSet]:
    reader.require(READ_SETS)
    return CriteriaSet.objects.filter(reader.in_tenant)


def open_set(reader: Member, set_id: UUID) -> CriteriaSet:
    if found := visible_sets(reader).filter(id=set_id).first():
        return found
    raise NotFound


def sets_to_answer(access: Access) -> list[CriteriaSet]:
    """The sets that apply to an item, for whoever may respond to it. A guest learns of no others."""
    if not access.can("respond"):
        return []
    found = (from_columns(CriteriaSet, row) for row in fetch_rows(FOR_ITEM, [access.item.id]))
    return [each for each in found if each.workspace_id in (None, access.item.workspace_id) and not each.lost_workspace]


def manages_any(person: Member) -> bool:
    return person.has(MANAGE_SETS) or bool(person.workspaces_with(MANAGE_SETS))


@service
def create_set(
    *, actor: Member, name: str, criteria: Sequence[Criterion], workspace_id: UUID | None = None
) -> CriteriaSet:
    actor.require(MANAGE_SETS, workspace_id)
    row = CriteriaSet.objects.create(
        tenant_id=actor.tenant_id,
        workspace=get_workspace(actor, workspace_id) if workspace_id else None,
        name=clean_line("name", name, most=100),
        criteria=clean_criteria(criteria),
    )
    _log(actor, "criteria_set.created", row)
    return row


@service
def update_set(
    *,
    actor: Member,
    set_id: UUID,
    name: str | None = None,
    criteria: Sequence[Criterion] | None = None,
    version: int | None = None,
) -> CriteriaSet:
    row = _lock(actor, set_id)
    if version not in (None, row.version):
        raise SetChanged
    name = row.name if name is None else clean_line("name", name, most=100)
    criteria = row.criteria if criteria is None else clean_criteria(criteria)
    if (name, criteria) != (row.name, row.criteria):
        row.name, row.criteria, row.version, row.updated_at = name, criteria, row.version + 1, timezone.now()
        row.save(update_fields=["name", "criteria", "version", "updated_at"])
        _log(actor, "criteria_set.changed", row)
    return row


@service
def delete_set(*, actor: Member, set_id: UUID) -> None:
    """Its responses stay, each with its own copy of the criteria."""
    row = _lock(actor, set_id)
    _log(actor, "criteria_set.deleted", row)
    row.delete()


def _lock(actor: Member, set_id: UUID) -> CriteriaSet:
    actor.require(MANAGE_SETS, open_set(actor, set_id).workspace_id)
    if row := visible_sets(actor).select_for_update().filter(id=set_id).first():
        return row
    raise NotFound


def _log(actor: Member, action: str, row: CriteriaSet) -> None:
    audit.record(actor, action, subject={"id": row.id, "name": row.name, "workspaceId": row.workspace_id})
