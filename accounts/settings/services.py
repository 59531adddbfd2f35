import json
import re
from difflib import SequenceMatcher
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from accounts import audit, people
from accounts.models import Setting
from accounts.principal import Member, service
from accounts.settings.catalogue import CATALOGUE, loosens
from accounts.settings.selectors import Resolved, most_specific, setting, tiers
from accounts.signals import setting_proposed
from accounts.workspaces.selectors import get_workspace
from core.db import lock_until_commit
from core.errors import Forbidden, invalid
from core.text import check_json

MANAGE_SETTINGS = "settings.admin.manage"
MOST_CHARACTERS = 20_000


def stored_settings(actor: Member) -> QuerySet[Setting]:
    actor.require(MANAGE_SETTINGS)
    return Setting.objects.filter(actor.in_tenant)


def read_tiers(actor: Member, key: str, workspace_id: UUID | None, user_id: UUID | None) -> list[Resolved]:
    """As they stand for the actor, or for someone else if the actor is an admin."""
    actor.require("settings.own.read")
    _check_target(actor, key, workspace_id, user_id)
    return tiers(actor, key, workspace_id, user_id or actor.user_id)


@service
def put_setting(
    *, actor: Member, key: str, value: Any, workspace_id: UUID | None = None, user_id: UUID | None = None
) -> Resolved:
    """Sets one tier, and returns what then holds there. None clears the tier."""
    _check_target(actor, key, workspace_id, user_id)
    if user_id:
        actor.require("settings.own.update")
    elif workspace_id:
        actor.require("settings.team.update", workspace_id)
    else:
        actor.require(MANAGE_SETTINGS)
    if value is not None:
        _check_value(actor, key, value, workspace_id, user_id)

    # There may be no row to lock yet.
    lock_until_commit(f"setting {actor.tenant_id} {key}")
    tier: dict[str, Any] = {"tenant_id": actor.tenant_id, "key": key, "workspace_id": workspace_id, "user_id": user_id}
    row = Setting.objects.filter(**tier).first() or Setting(**tier, value=None)
    before, row.value = row.value, value
    if value is not None:
        if before is None:
            _refuse_near_miss(key)
        setting_proposed.send(Setting, actor=actor, key=key, value=value, stored=before)
    if json.dumps(before, sort_keys=True) != json.dumps(value, sort_keys=True):
        subject = {"id": row.id, "name": key, "workspaceId": workspace_id, "userId": user_id}
        audit.record(actor, "setting.changed", subject=subject, before={"value": before}, after={"value": value})
        if value is None:
            row.delete()
        else:
            row.save(update_fields=None if before is None else ["value"])
    return most_specific(key, tiers(actor, key, workspace_id, user_id))


def _check_target(actor: Member, key: str, workspace_id: UUID | None, user_id: UUID | None) -> None:
    if not re.fullmatch(r"[\w.:-]{1,100}", key, re.ASCII):
        raise invalid("key", "Use up to 100 letters, digits, dots, hyphens and underscores.")
    if workspace_id:
        get_workspace(actor, workspace_id)
    if user_id not in (None, actor.user_id):
        actor.require(MANAGE_SETTINGS)
        people.get_member(actor, user_id)


def _refuse_near_miss(key: str) -> None:
    """Any other key is free for programs, so `externalSharing` would be stored and restrict nothing."""
    spelling = re.sub(r"[^a-z0-9]", "", key.lower())
    for known in CATALOGUE.keys() - {key}:
        meant = known.replace("_", "")
        if abs(len(spelling) - len(meant)) <= 1 and SequenceMatcher(None, spelling, meant).ratio() >= 0.9:
            raise invalid("key", f"There is no such setting. Did you mean {known}?")


def _check_value(actor: Member, key: str, value: Any, workspace_id: UUID | None, user_id: UUID | None) -> None:
    check_json(value, ("value",))
    if len(json.dumps(value, ensure_ascii=False)) > MOST_CHARACTERS:
        raise invalid("value", f"Must be at most {MOST_CHARACTERS:,} characters as JSON.")
    definition = CATALOGUE.get(key)
    if definition is None:
        return
    if not definition.accepts(value):
        raise invalid("value", f"Must be {definition.expects}.")
    if definition.is_for_organisation_only and (workspace_id or user_id):
        raise invalid("userId" if user_id else "workspaceId", "This setting is set for the whole organisation.")
    if definition.stricter and user_id:
        raise Forbidden(fields={"userId": ["A security setting is set for the organisation or a workspace."]})
    if workspace_id and loosens(key, setting(actor, key), value):
        raise Forbidden(fields={"value": ["A workspace can tighten this setting, but not loosen it."]})
