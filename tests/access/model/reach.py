"""Who and what reaches an item."""

from dataclasses import dataclass, field
from datetime import datetime

from tests.access.model.parts import ACTIONS, BY_LINK, BY_SHARE, EDIT, MODES, ON_TEAM_ITEMS, READ, holds, rank


@dataclass
class Reach:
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

    def mode_with_contents(self, item, workspace, with_files=True):
        """The strictest for all that would go outside with it."""
        inside = [each for each in self.items.values() if item in each.sources(for_outsider=True)]
        kinds = {item.kind, *(each.kind for each in inside if with_files or not each.is_attachment)}
        return max((self.mode_at(item.tenant, workspace, kind) for kind in kinds), key=MODES.index)

    def is_open(self, item, with_files=False):
        return self.mode_with_contents(item, item.workspace, with_files) == "allowed"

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

    def sources_for(self, person, item):
        return item.sources(self.is_outsider(person, item.tenant))

    def own_holdings(self, person, item):
        return self.shares_of(person, item) + ([("owner", None)] if person == item.owner else [])

    def holdings(self, person, item):
        """Each role with its end."""
        above = [each for source in self.sources_for(person, item) for each in self.own_holdings(person, source)]
        return self.own_holdings(person, item) + [(min(role, "editor", key=rank), end) for role, end in above]

    def held_role(self, person, item):
        return max((role for role, _ in self.holdings(person, item)), key=rank, default=None)

    def by_role(self, person, item):
        workspace_role, downloads = self.place(person, item.workspace)
        in_workspace = ON_TEAM_ITEMS[workspace_role] - (set() if downloads else {"export"})
        return ON_TEAM_ITEMS[self.roles.get((person, item.tenant))] | in_workspace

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
        if item.is_team_visible:
            allowed |= self.by_role(person, item)
        if any(source.is_team_visible for source in self.sources_for(person, item)):
            allowed |= self.by_role(person, item) & EDIT
        return allowed & self.most_allowed(person, item.tenant, item.workspace, item.kind)

    def reasons(self, person, item):
        """Each with the item that it stands on."""
        for source in (item, *self.sources_for(person, item)):
            if person == source.owner:
                yield "owner", source
            for who in self.live_shares(source):
                if person in self.teams.get(who, {who}):
                    yield "team" if who in self.teams else "share", source
            if source.is_team_visible and ON_TEAM_ITEMS[self.roles[person, item.tenant]]:
                yield "tenant_role", source
            if source.is_team_visible and self.place(person, item.workspace)[0]:
                yield "workspace_role", source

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

    def shows(self, holder, link, item):
        """Whether a link to `holder` gives its role on `item`."""
        if item is holder:
            return bool(self.link_abilities(holder, link))
        if link.upload_only or (item.is_attachment and not link.include_files) or self.mode(item) == "off":
            return False
        return bool(item.sources(for_outsider=True)) and self.shows(holder, link, item.parent)

    def links_above(self, item):
        links = [(holder, link) for holder in item.path[1:] for link in holder.links]
        return [(holder, link) for holder, link in links if self.shows(holder, link, item)]

    def links_to(self, item):
        own = [link for link in item.links if self.link_abilities(item, link)]
        return own + [link for _, link in self.links_above(item) + self.links_listing(item)]

    def audience(self, item):
        """The people and links that can read it."""
        return {*(each for each in self.people_of(item.tenant) if self.abilities(each, item)), *self.links_to(item)}

    def can_create(self, person, tenant, workspace):
        return "manage" in self.most_allowed(person, tenant, workspace)

    def settle(self):
        for item in self.items.values():
            if item.parent and item.visibility == "private":
                item.inherits = False
        for item in self.items.values():
            for link in item.links:
                link.suspended |= "share" not in self.abilities(link.maker, item)
                link.pins = [each for each in link.pins if each.visibility != "private" and each in self.items.values()]
                owners = {person for person in self.people_of(item.tenant) if "manage" in self.abilities(person, item)}
                link.known_to |= {link.maker, *owners}
