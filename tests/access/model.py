"""The sharing rules in plain Python, written from the docs. It imports nothing of the product."""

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

    @property
    def public_link(self):
        return next((link for link in self.links if link.is_public), None)


@dataclass
class World:
    now: datetime
    roles: dict = field(default_factory=dict)  # (person, tenant) -> role
    places: dict = field(default_factory=dict)  # (person, workspace) -> (role, expires_at, downloads)
    teams: dict = field(default_factory=dict)  # team -> people
    team_tenants: dict = field(default_factory=dict)
    modes: dict = field(default_factory=dict)  # tenant or workspace -> kind -> mode
    items: dict = field(default_factory=dict)
    trash: dict = field(default_factory=dict)

    def place(self, person, workspace):
        role, expires_at, downloads = self.places.get((person, workspace), (None, None, False))
        return (role, downloads) if holds(expires_at, self.now) else (None, False)

    def mode_at(self, tenant, workspace, kind="deal"):
        return max((self.modes.get(tier, {}).get(kind, "allowed") for tier in (tenant, workspace)), key=MODES.index)

    def mode(self, item):
        return self.mode_at(item.tenant, item.workspace, item.kind)

    def is_open(self, item):
        return self.mode(item) == "allowed"

    def people_of(self, tenant):
        return [person for person, each in self.roles if each == tenant]

    def guests_of(self, tenant):
        return [person for person in self.people_of(tenant) if self.roles[person, tenant] == "guest"]

    def is_outsider(self, who, tenant):
        return any(self.roles.get((person, tenant)) == "guest" for person in self.teams.get(who, {who}))

    def live_shares(self, item):
        return {who: share for who, share in item.shares.items() if holds(share[1], self.now)}

    def shares_of(self, person, item):
        return [share for who, share in self.live_shares(item).items() if person in self.teams.get(who, {who})]

    def held_role(self, person, item):
        if person == item.owner:
            return "owner"
        return max((role for role, _ in self.shares_of(person, item)), key=rank, default=None)

    def most_allowed(self, person, tenant, workspace, kind="deal"):
        role = self.roles.get((person, tenant))
        if role is None:
            return set()
        if role == "guest":
            return set() if self.mode_at(tenant, workspace, kind) == "off" else EDIT
        if role == "viewer" and self.place(person, workspace)[0] in (None, "viewer"):
            return READ
        return set(ACTIONS)

    def abilities(self, person, item):
        held = self.held_role(person, item)
        allowed = set(BY_SHARE[held])
        if held == "editor" and item.editors_can_share:
            allowed.add("share")
        if item.visibility in ("tenant", "public"):
            workspace_role, downloads = self.place(person, item.workspace)
            allowed |= ON_TEAM_ITEMS[self.roles.get((person, item.tenant))]
            allowed |= ON_TEAM_ITEMS[workspace_role] - (set() if downloads else {"export"})
        return allowed & self.most_allowed(person, item.tenant, item.workspace, item.kind)

    def link_abilities(self, item, link):
        """For a visitor who is signed in, and no viewer of the tenant."""
        if link.suspended or not holds(link.expires_at, self.now) or self.mode(item) == "off":
            return set()
        return BY_LINK[link.role] | ({"export"} if link.downloads else set())

    def listed_by(self, holder, link):
        """The further items that a link to `holder` shows."""
        if not self.link_abilities(holder, link):
            return []
        return [item for item in link.pins if "share" in self.abilities(link.maker, item) and self.mode(item) != "off"]

    def links_listing(self, item):
        """Each with the item that it is a link to."""
        links = [(holder, link) for holder in self.items.values() for link in holder.links]
        return [(holder, link) for holder, link in links if item in self.listed_by(holder, link)]

    def can_create(self, person, tenant, workspace):
        return "manage" in self.most_allowed(person, tenant, workspace)

    def settle(self):
        for item in self.items.values():
            for link in item.links:
                link.suspended |= "share" not in self.abilities(link.maker, item)
                link.pins = [each for each in link.pins if each.visibility != "private" and each in self.items.values()]
                owners = {person for person in self.people_of(item.tenant) if "manage" in self.abilities(person, item)}
                link.known_to |= {link.maker, *owners}

    # Each change returns whether the rules allow it, and happens only if they do.

    def share(self, actor, item, grantee, role, expires_at):
        if not self._may_touch(actor, item, grantee) or rank(role) > rank(self.held_role(actor, item)):
            return False
        is_outsider, old = self.is_outsider(grantee, item.tenant), self.live_shares(item).get(grantee)
        if role == "owner" and is_outsider:
            return False
        if old == (role, expires_at):
            return True
        own_ends = [end for held, end in self.shares_of(actor, item) if rank(held) >= rank(role)]
        if (
            actor in self.teams.get(grantee, ())
            and actor != item.owner
            and all(outlasts(expires_at, end) for end in own_ends)
        ):
            return False
        widens = old is None or rank(role) > rank(old[0]) or outlasts(expires_at, old[1])
        if is_outsider and widens and not self.is_open(item):
            return False
        if not self._replace_shares(actor, item, {**item.shares, grantee: (role, expires_at)}):
            return False
        if item.visibility == "private":
            item.visibility = "shared"
        return True

    def unshare(self, actor, item, grantee):
        if not self._may_touch(actor, item, grantee) or grantee not in self.live_shares(item):
            return False
        return self._replace_shares(actor, item, {who: share for who, share in item.shares.items() if who != grantee})

    def set_visibility(self, actor, item, visibility):
        if "manage" not in self.abilities(actor, item):
            return False
        if visibility == item.visibility:
            return True
        if visibility == "public" and not self.is_open(item):
            return False
        self._set_visibility(actor, item, visibility)
        return True

    def _set_visibility(self, actor, item, visibility):
        item.links = [link for link in item.links if not link.is_public and visibility != "private"]
        if visibility == "public":
            item.earlier_visibility = item.visibility
            item.links.append(Link(actor, is_public=True, pins=self._pinnable(actor, item)))
        if visibility == "private":
            item.shares = {who: share for who, share in item.shares.items() if share[0] == "owner"}
        item.visibility = visibility

    def publish(self, actor, item):
        link = item.public_link
        if link is None:
            return self.set_visibility(actor, item, "public")
        if self.link_abilities(item, link):
            return "share" in self.abilities(actor, item)
        return self.mode(item) != "off" and self.adopt(actor, item, link)

    def unpublish(self, actor, item):
        return self.set_visibility(actor, item, self._visibility_after_public(item))

    def _visibility_after_public(self, item):
        target = item.earlier_visibility if item.visibility == "public" else item.visibility
        is_shared = len(item.links) > 1 or any(role != "owner" for role, _ in self.live_shares(item).values())
        return "shared" if target == "private" and is_shared else target

    def add_link(self, actor, item, link):
        if "share" not in self.abilities(actor, item) or not self.is_open(item):
            return False
        link.pins = self._pinnable(actor, item)
        item.links.append(link)
        if item.visibility == "private":
            item.visibility = "shared"
        return True

    def revoke(self, actor, item, link):
        if "share" not in self.abilities(actor, item) and not self.is_admin(actor, item):
            return False
        item.links.remove(link)
        return True

    def revoke_public_link(self, actor, item):
        """An admin's leaves the item as its owner's would."""
        if "manage" not in self.abilities(actor, item) and not self.is_admin(actor, item):
            return False
        self._set_visibility(actor, item, self._visibility_after_public(item))
        return True

    def rotate(self, actor, item, link):
        if ("manage" if link.is_public or link.suspended else "share") not in self.abilities(actor, item):
            return False
        takes_over = actor != link.maker and "manage" not in self.abilities(actor, item)
        if takes_over and not all(self.abilities(actor, each) for each in link.pins):
            return False
        link.maker, link.suspended, link.token, link.known_to = actor, False, "", set()
        return True

    def transfer(self, actor, item, heir):
        """An admin gives a reason."""
        hands_over = actor == item.owner and "manage" in self.abilities(actor, item)
        if not (hands_over or self.is_admin(actor, item)):
            return False
        if heir == item.owner or not self.can_create(heir, item.tenant, None):
            return False
        for link in item.links:
            link.maker = heir if link.maker == item.owner else link.maker
        item.shares = {who: share for who, share in item.shares.items() if who != heir} | {item.owner: ("editor", None)}
        item.owner, item.visibility = heir, "shared" if item.visibility == "private" else item.visibility
        return True

    def delete(self, actor, key):
        item = self.items[key]
        if "delete" not in self.abilities(actor, item):
            return False
        if item.visibility == "public":
            is_shared = item.earlier_visibility == "private" and item.shares
            item.visibility = "shared" if is_shared else item.earlier_visibility
        item.links, self.trash[key] = [], self.items.pop(key)
        return True

    def restore(self, actor, key):
        item = self.trash[key]
        if actor != item.owner or "read" not in self.abilities(actor, item):
            return False
        self.items[key], waiting, level = self.trash.pop(key), self.live_shares(item), item.visibility
        item.shares = {}
        for grantee, terms in waiting.items():
            if not self.is_outsider(grantee, item.tenant):
                self.share(actor, item, grantee, *terms)
        item.visibility = level
        return True

    def adopt(self, actor, item, link):
        heir = actor if "manage" in self.abilities(actor, item) else item.owner if self.is_admin(actor, item) else None
        if heir and link.suspended and "share" in self.abilities(heir, item):
            link.maker, link.suspended = heir, False
        return heir is not None

    def move(self, actor, item, workspace):
        if "manage" not in self.abilities(actor, item) or not self.can_create(actor, item.tenant, workspace):
            return False
        has_guests = any(self.place(person, workspace)[0] for person in self.guests_of(item.tenant))
        here, there = (MODES.index(self.mode_at(item.tenant, each, item.kind)) for each in (item.workspace, workspace))
        if (there < here or (has_guests and there)) and not self.is_admin(actor, item):
            return False
        item.workspace = workspace
        return True

    def is_admin(self, person, item):
        return self.roles.get((person, item.tenant)) in ("tenant_admin", "system_admin")

    def set_resharing(self, actor, item, allowed):
        if "manage" not in self.abilities(actor, item):
            return False
        item.editors_can_share = allowed
        return True

    def _pinnable(self, actor, holder):
        """The view lists every deal."""
        deals = [item for item in self.items.values() if (item.kind, item.tenant) == ("deal", holder.tenant)]
        offered = [item for item in deals if item.visibility != "private" and self.is_open(item)]
        return [item for item in offered if "share" in self.abilities(actor, item)] if holder.kind == "view" else []

    def _may_touch(self, actor, item, grantee):
        in_tenant = (grantee, item.tenant) in self.roles or self.team_tenants.get(grantee) == item.tenant
        current = self.live_shares(item).get(grantee, (None, None))[0]
        return (
            "share" in self.abilities(actor, item)
            and in_tenant
            and grantee not in (actor, item.owner)
            and rank(current) <= rank(self.held_role(actor, item))
        )

    def _replace_shares(self, actor, item, shares):
        before, held = item.shares, self.held_role(actor, item)
        item.shares = shares
        if self.held_role(actor, item) != held:
            item.shares = before
            return False
        return True
