"""Who is asking, and how the database is told."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import wraps
from typing import Any, ParamSpec, Self, TypeVar, cast
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.keys.scopes import require_wide_enough
from accounts.models import ApiKey, Role, Tenant, User
from accounts.roles import OUTSIDE_ITS_WORKSPACE
from core.db import fetch_row, fetch_rows, fetch_value, races_as_conflicts
from core.errors import Forbidden
from core.rows import from_json

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# All local to the transaction, so nothing outlives it on a pooled connection.
TELL_DATABASE = """
SELECT set_config('latchkey.user_id', %s, true), set_config('latchkey.tenant_id', %s, true),
       set_config('latchkey.link_id', %s, true), set_config('latchkey.now', %s, true),
       set_config('latchkey.limit', %s, true), set_config('jit', 'off', true)
"""


@dataclass(frozen=True)
class HeldLink:
    id: UUID
    item_id: UUID | None = None
    pinned: frozenset[UUID] = frozenset()
    role: str = "viewer"
    allows_download: bool = False
    # The folders and records whose contents it has been found to show, from its own item down.
    opened: frozenset[UUID] = frozenset()

    @property
    def items(self) -> frozenset[UUID]:
        return self.pinned | {self.item_id} if self.item_id else frozenset()


@dataclass(frozen=True, kw_only=True)
class Principal:
    """With no arguments, nobody. With a user alone, that person's own account and nothing of any tenant."""

    user_id: UUID | None = None
    tenant_id: UUID | None = None
    link: HeldLink | None = None
    permissions: frozenset[str] = frozenset()
    workspace_permissions: Mapping[UUID, frozenset[str]] = field(default_factory=dict)
    # An API key's scopes, as permissions. They are already taken out of the two above.
    limit: frozenset[str] | None = None
    # For a guest: the `external_sharing` values that turn something off, by workspace. None is the tenant.
    shut_out_by: Mapping[UUID | None, Any] = field(default_factory=dict)
    now: datetime = field(default_factory=timezone.now)

    @property
    def in_tenant(self) -> Q:
        return Q(tenant_id=self.tenant_id)

    @property
    def is_outsider(self) -> bool:
        return True

    def has(self, permission: str, workspace_id: UUID | None = None) -> bool:
        in_workspace = self.workspace_permissions.get(workspace_id, ()) if workspace_id else ()
        return permission in self.permissions or permission in in_workspace

    def permissions_in(self, workspace_id: UUID | None) -> frozenset[str]:
        in_workspace = self.workspace_permissions.get(workspace_id) if workspace_id else None
        return self.permissions | in_workspace if in_workspace else self.permissions

    def within_limit(self, permission: str) -> bool:
        """Whether an API key's scopes allow it, whatever the role does."""
        return self.limit is None or permission in self.limit

    def require(self, permission: str, workspace_id: UUID | None = None) -> None:
        if not self.has(permission, workspace_id):
            self.blame_key(lambda wider: wider.has(permission, workspace_id))
            raise Forbidden(f"Your role does not allow this. It takes the permission {permission}.")

    def blame_key(self, is_allowed: Callable[[Self], bool]) -> None:
        """Call before refusing. If only an API key's scopes are in the way, this refuses first and names them."""

    def workspaces_with(self, permission: str) -> list[UUID]:
        return [workspace for workspace, held in self.workspace_permissions.items() if permission in held]


@dataclass(frozen=True, kw_only=True)
class Actor(Principal):
    """A signed-in person in a tenant: as its member, or through one of its links."""

    user_id: UUID
    tenant_id: UUID
    user: User
    key: ApiKey | None = None


@dataclass(frozen=True, kw_only=True)
class Member(Actor):
    tenant: Tenant
    role: Role
    tenants: Sequence[Tenant]
    confined_to: UUID | None = None
    # With a key: the same person without it.
    key_maker: Self | None = None

    @property
    def is_outsider(self) -> bool:
        return self.role.is_outsider

    def within(self, limit: frozenset[str]) -> Self:
        by_workspace = {workspace: held & limit for workspace, held in self.workspace_permissions.items()}
        return replace(self, limit=limit, permissions=self.permissions & limit, workspace_permissions=by_workspace)

    def blame_key(self, is_allowed: Callable[[Self], bool]) -> None:
        if self.key and (maker := self.key_maker):
            require_wide_enough(self.key.scopes, lambda limit: is_allowed(maker.within(limit)))


# Nobody, until `bind` or `enter` says who. A new transaction has no claims, so the database need not be told of it.
UNIDENTIFIED = Principal()
_bound: ContextVar[Principal | None] = ContextVar("principal", default=None)


def bind(principal: Principal) -> None:
    """Become `principal` until the enclosing `acting_as` ends."""
    if _bound.get() is None:
        raise RuntimeError("bind() needs an enclosing acting_as().")
    _tell_database(principal)
    _bound.set(principal)


def enter(user_id: UUID, tenant_slug: str, token_family: str | None = None) -> User | None:
    """Like `bind`, to a person in the tenant of that slug or else in their first. None if they cannot sign in."""
    if _bound.get() is None:
        raise RuntimeError("enter() needs an enclosing acting_as().")
    now = timezone.now()
    text = fetch_value("SELECT latchkey.enter(%s, %s, %s, %s)", [user_id, token_family, tenant_slug, now])
    if text is None:
        bind(Principal())
        return None
    found = json.loads(text)
    user = from_json(User, found["account"])
    members = {str(member.tenant_id): member for member in _members(user, found["standings"], now)}
    _bound.set(members.get(found["tenant"]) or Principal(user_id=user_id, now=now))
    return user


def acting() -> Principal:
    return _bound.get() or Principal()


@contextmanager
def acting_as(principal: Principal) -> Iterator[None]:
    """A transaction, or a savepoint within one, in which row security sees `principal`."""
    outer = _bound.get()
    is_nested = transaction.get_connection().in_atomic_block
    token = _bound.set(principal)
    try:
        with transaction.atomic():
            if principal is not outer and (is_nested or principal is not UNIDENTIFIED):
                _tell_database(principal)
            yield
            # A rollback restores the settings by itself; a released savepoint does not.
            if is_nested and _bound.get() is not outer and not transaction.get_rollback():
                _tell_database(outer or Principal())
    finally:
        _bound.reset(token)


def is_acting(user_id: UUID | None) -> bool:
    bound = _bound.get()
    return bound is not None and bound.user_id == user_id


def reading_as(principal: Principal) -> AbstractContextManager[None]:
    """For a block with nothing to undo, which needs no savepoint if `principal` is acting already."""
    return nullcontext() if _bound.get() is principal else acting_as(principal)


def service(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Makes a write all-or-nothing, and runs it under the row security of its `actor`."""

    @wraps(function)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with races_as_conflicts(), acting_as(cast(Principal, kwargs["actor"])):
            return function(*args, **kwargs)

    return run


def members_of(user: User) -> list[Member]:
    """The person in each of their tenants, oldest first. The caller must be acting as `user`."""
    if not user.is_active:
        return []
    now = timezone.now()
    standings = [json.loads(text) for (text,) in fetch_rows("SELECT latchkey.standings(%s, %s)", [user.id, now])]
    return _members(user, standings, now)


def find_member(user: User, tenant_id: UUID) -> Member | None:
    with acting_as(Principal(user_id=user.id)):
        return next((member for member in members_of(user) if member.tenant_id == tenant_id), None)


def member_with_id(user_id: UUID | None, tenant_id: UUID) -> Member | None:
    """For work in someone's name, with the rights of this moment. None if they have left, or their account is gone."""
    with acting_as(Principal(user_id=user_id)):
        user = User.objects.filter(id=user_id).first() if user_id else None
        return find_member(user, tenant_id) if user else None


def member_of(user: User, tenant: Tenant) -> Member:
    if member := find_member(user, tenant.id):
        return member
    raise Forbidden("You are not a member of that organisation.")


def _members(user: User, standings: list[dict[str, Any]], now: datetime) -> list[Member]:
    tenants = [from_json(Tenant, standing["tenant"]) for standing in standings]
    return [_member(user, standing, tenant, tenants, now) for standing, tenant in zip(standings, tenants, strict=True)]


def _member(user: User, standing: dict[str, Any], tenant: Tenant, tenants: list[Tenant], now: datetime) -> Member:
    membership, role = standing["membership"], from_json(Role, standing["role"])
    return Member(
        user_id=user.id,
        tenant_id=tenant.id,
        user=user,
        tenant=tenant,
        role=role,
        tenants=tenants,
        confined_to=membership["confined_to"] and UUID(membership["confined_to"]),
        permissions=OUTSIDE_ITS_WORKSPACE if membership["workspace_only"] else frozenset(role.permissions),
        workspace_permissions={
            UUID(workspace): frozenset(permissions) - {*role.withheld, *([] if downloads else ["entities.team.export"])}
            for workspace, permissions, downloads in standing["places"]
        },
        shut_out_by={
            workspace and UUID(workspace): value
            for workspace, value in standing["sharing"]
            if "off" in (value.values() if isinstance(value, dict) else [value])
        },
        now=now,
    )


def _tell_database(principal: Principal) -> None:
    values = (principal.user_id, principal.tenant_id, principal.link and principal.link.id, principal.now.isoformat())
    limit = "" if principal.limit is None else "{" + ",".join(sorted(principal.limit)) + "}"
    fetch_row(TELL_DATABASE, [*(str(value or "") for value in values), limit])
