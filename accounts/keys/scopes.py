from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from accounts.roles import ALL_PERMISSIONS
from core.errors import Forbidden


class Scope(NamedTuple):
    meaning: str
    permissions: set[str]


EVERYTHING = "*"
_READ = {
    "tools.team.execute",
    "entities.own.read",
    "entities.team.read",
    "entities.team.export",
    "entity_types.team.read",
    "workspaces.team.read",
    "criteria_sets.team.read",
    "custom_pages.team.read",
}
_WRITE = _READ | {
    *("access_requests.own.create", "bookmarks.own.manage", "documents.own.create"),
    *("views.own.create", "chats.own.create"),
    *("entities.own.create", "entities.own.update", "entities.own.delete"),
    *("entities.team.update", "entities.team.delete"),
    *("comments.own.create", "comments.team.create", "responses.own.create", "responses.team.create"),
}
_PEOPLE = {"members.team.read", "workspaces.team.read"}

SCOPES = {
    "entities:read": Scope("Read items", _READ),
    "entities:write": Scope("Read, create, edit and delete items", _WRITE),
    "shares:write": Scope("Read, create, edit, delete and share items", _WRITE | _PEOPLE | {"entities.own.share"}),
    "agents:read": Scope("Read items, and read and chat with agents", _READ | {"agents.team.read"}),
    # Includes writing, since whoever instructs an agent can have it write.
    "agents:write": Scope(
        "Read, create, edit and delete items, and manage and run agents",
        _WRITE | {"agents.team.read", "agents.team.manage"},
    ),
    "entity_types:write": Scope("Manage record types", {"entity_types.team.read", "entity_types.team.update"}),
    "members:read": Scope("List people, teams and workspaces", _PEOPLE),
    "members:write": Scope(
        "Manage people, teams and workspaces",
        _PEOPLE
        | {"members.admin.manage", "admins.admin.manage", "teams.admin.manage"}
        | {"workspaces.admin.manage", "workspaces.team.manage"},
    ),
    "settings:read": Scope("Read settings", {"settings.own.read", "workspaces.team.read"}),
    "settings:write": Scope(
        "Change settings",
        _PEOPLE | {"settings.own.read", "settings.own.update", "settings.team.update", "settings.admin.manage"},
    ),
    "audit:read": Scope("Read the audit log", {"audit.admin.read"}),
    "keys:write": Scope("Make and revoke your own keys", {"keys.own.manage"}),
    EVERYTHING: Scope("Everything that you can do", set(ALL_PERMISSIONS)),
}


def permissions_of(scopes: Iterable[str]) -> frozenset[str]:
    return frozenset(permission for scope in scopes for permission in SCOPES[scope].permissions)


def require_wide_enough(held: Sequence[str], is_allowed_within: Callable[[frozenset[str]], bool]) -> None:
    """Refuses if one more scope would turn a no into a yes, and names the narrowest that would."""
    if is_allowed_within(permissions_of(held)):
        return
    for name in sorted(SCOPES, key=lambda each: len(SCOPES[each].permissions)):
        if is_allowed_within(permissions_of([*held, name])):
            noun, verb = ("scope", "does") if len(held) == 1 else ("scopes", "do")
            wanted = f"the scope {name}" if name == EVERYTHING else name
            raise Forbidden(f"This key's {noun} ({', '.join(held)}) {verb} not allow this. It takes {wanted}.")
