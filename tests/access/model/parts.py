"""Roles, links and items."""

from dataclasses import dataclass, field
from datetime import datetime

ACTIONS = ("read", "export", "comment", "respond", "update", "delete", "share", "manage")
SHARE_ROLES = ("viewer", "commenter", "editor", "owner")
VISIBILITIES = ("private", "shared", "tenant", "public")

READ = {"read", "export"}
DISCUSS = READ | {"comment", "respond"}
EDIT = DISCUSS | {"update"}
BY_SHARE = {None: set(), "viewer": READ, "commenter": DISCUSS, "editor": EDIT, "owner": set(ACTIONS)}
ON_TEAM_ITEMS = {
    None: set(),
    "guest": set(),
    "viewer": READ,
    "member": DISCUSS,
    "editor": EDIT,
    "tenant_admin": EDIT | {"delete"},
    "system_admin": EDIT | {"delete"},
}
TENANT_ROLES = tuple(role for role in ON_TEAM_ITEMS if role)


def rank(role):
    return SHARE_ROLES.index(role) if role else -1


HOLDS = {"folder": ("folder", "deal", "document"), "deal": ("document",), "document": (), "view": ()}
MODES = ("allowed", "approval", "off")
BY_SCOPE = {"entities:read": READ, "entities:write": EDIT | {"delete"}, "audit:read": set(), "*": set(ACTIONS)}
BY_LINK = {"viewer": {"read"}, "commenter": {"read", "comment", "respond"}, "editor": EDIT - {"export"}}


def outlasts(end, other):
    return other is not None and (end is None or end > other)


def holds(expires_at, now):
    return expires_at is None or now < expires_at


@dataclass(eq=False)
class Link:
    maker: str
    is_public: bool = False
    role: str = "viewer"
    expires_at: datetime | None = None
    downloads: bool = True
    include_files: bool = False
    upload_only: bool = False
    takes_uploads: bool = False
    suspended: bool = False
    id: object = None
    token: str = ""
    pins: list = field(default_factory=list)
    known_to: set = field(default_factory=set)  # who could have copied its present address


@dataclass(eq=False)
class Item:
    tenant: str
    owner: str
    workspace: str | None
    visibility: str
    kind: str = "deal"
    earlier_visibility: str = "tenant"
    editors_can_share: bool = False
    shares: dict = field(default_factory=dict)  # person or team -> (role, expires_at)
    links: list = field(default_factory=list)
    parent: "Item | None" = field(default=None, repr=False)
    inherits: bool = True
    held_back: bool = False
    trashed_at: datetime | None = None
    parents_audience: set = field(default_factory=set, repr=False)  # as it was on going into the trash

    @property
    def is_team_visible(self):
        return self.visibility in ("tenant", "public")

    @property
    def is_attachment(self):
        return self.parent is not None and self.parent.kind != "folder"

    @property
    def path(self):
        """Itself and all above it."""
        return [self, *self.parent.path] if self.parent else [self]

    def sources(self, for_outsider=False):
        """What it inherits from, nearest first."""
        if self.parent is None or not self.inherits or (for_outsider and self.held_back):
            return []
        return [self.parent, *self.parent.sources(for_outsider)]

    def take_out(self):
        self.parent, self.inherits, self.held_back = None, True, False

    @property
    def public_link(self):
        return next((link for link in self.links if link.is_public), None)
