from contextlib import AbstractContextManager
from uuid import UUID

from accounts import audit, people
from accounts.models import Membership, Role
from accounts.principal import Member, member_of, service
from accounts.roles import get_role
from accounts.signals import rights_lowered
from core.db import lock_until_commit, on_violation
from core.errors import Conflict, Forbidden, NotFound

MANAGE_MEMBERS = "members.admin.manage"


def can_assign(actor: Member, role: Role) -> bool:
    """Also decides whether someone who holds `role` may be changed or removed."""
    makes_an_admin = "admin.tenant.manage" in role.permissions
    return actor.has("admins.admin.manage" if makes_an_admin else MANAGE_MEMBERS)


def assignable_roles(actor: Member) -> list[Role]:
    return [role for role in Role.objects.all() if can_assign(actor, role)]


def can_manage(actor: Member, membership: Membership) -> bool:
    return actor.has(MANAGE_MEMBERS) and (membership.user_id == actor.user_id or can_assign(actor, membership.role))


def require_can_assign(actor: Member, role: Role) -> None:
    actor.require(MANAGE_MEMBERS)
    if not can_assign(actor, role):
        raise Forbidden(fields={"role": ["Only an owner can give or change the roles Admin and Owner."]})


def take_turn(actor: Member) -> None:
    """Changes of role in one tenant run one at a time, each judged by the roles that the last one left."""
    lock_until_commit(f"roles {actor.tenant_id}")
    now = member_of(actor.user, actor.tenant)
    lost_in_a_workspace = any(
        held - now.workspace_permissions.get(workspace, frozenset())
        for workspace, held in actor.workspace_permissions.items()
    )
    if now.role != actor.role or lost_in_a_workspace:
        raise Forbidden("Your own role has just changed.")


def open_membership(actor: Member, user_id: UUID) -> Membership:
    if membership := people.members(actor).filter(user_id=user_id).first():
        return membership
    raise NotFound


def lock_membership(actor: Member, user_id: UUID) -> Membership:
    actor.require(MANAGE_MEMBERS)
    take_turn(actor)
    membership = open_membership(actor, user_id)
    if not can_manage(actor, membership):
        raise Forbidden("Only an owner can change or remove an admin or an owner.")
    return membership


def keeping_an_owner() -> AbstractContextManager[None]:
    return on_violation("keep_an_owner", Conflict("An organisation must keep an owner. Make another owner first."))


def subject_of(membership: Membership) -> audit.Details:
    return {"id": membership.user_id, "name": membership.user.display_name, "email": membership.user.email}


@service
def change_role(*, actor: Member, user_id: UUID, role: str) -> Membership:
    membership, new_role = lock_membership(actor, user_id), get_role(role)
    if new_role == membership.role:
        return membership
    require_can_assign(actor, new_role)
    if new_role.rank < membership.role.rank:
        rights_lowered.send(Membership, actor=actor, user_ids=[user_id])
    before, membership.role = {"role": membership.role_id}, new_role
    with keeping_an_owner():
        membership.save(update_fields=["role"])
    audit.record(actor, "member.role_changed", subject=subject_of(membership), before=before, after={"role": role})
    return membership


@service
def lift_confinement(*, actor: Member, user_id: UUID) -> Membership:
    """They stay a guest, and can then open whatever is shared with them."""
    membership = lock_membership(actor, user_id)
    if membership.confined_to:
        before, membership.confined_to = {"confinedTo": membership.confined_to}, None
        membership.save(update_fields=["confined_to"])
        audit.record(
            actor, "member.unconfined", subject=subject_of(membership), before=before, after={"confinedTo": None}
        )
    return membership
