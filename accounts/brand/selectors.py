from uuid import UUID

from accounts.brand.look import Look
from accounts.principal import Member
from core.db import fetch_value


def look_of(tenant_id: UUID) -> Look | None:
    """Call while acting as one of its members. None if it has no brand."""
    return Look.from_json(fetch_value("SELECT latchkey.look_for_member(%s)", [tenant_id]))


def sign_up_look() -> Look | None:
    return Look.from_json(fetch_value("SELECT latchkey.sign_up_look()"))


def read_brand(actor: Member) -> Look:
    actor.require("settings.own.read")
    return look_of(actor.tenant_id) or Look(actor.tenant.name)
