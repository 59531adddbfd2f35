"""Changes to an item's own access. Each returns whether the rules allow it, and happens only if they do."""

from tests.access.model.parts import Link, outlasts, rank


class Sharing:
    def share(self, actor, item, grantee, role, expires_at):
        if not self._may_touch(actor, item, grantee) or rank(role) > rank(self.held_role(actor, item)):
            return False
        is_outsider, old = self.is_outsider(grantee, item.tenant), self.live_shares(item).get(grantee)
        if role == "owner" and is_outsider:
            return False
        if old == (role, expires_at):
            return True
        own_ends = [end for held, end in self.holdings(actor, item) if rank(held) >= rank(role)]
        if actor in self.teams.get(grantee, ()) and all(outlasts(expires_at, end) for end in own_ends):
            return False
        widens = old is None or rank(role) > rank(old[0]) or outlasts(expires_at, old[1])
        if is_outsider and widens and not self.is_open(item, with_files=True):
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
        return self.mode_with_contents(item, item.workspace, with_files=False) != "off" and self.adopt(
            actor, item, link
        )

    def unpublish(self, actor, item):
        return self.set_visibility(actor, item, self._visibility_after_public(item))

    def _visibility_after_public(self, item):
        target = item.earlier_visibility if item.visibility == "public" else item.visibility
        is_shared = len(item.links) > 1 or any(role != "owner" for role, _ in self.live_shares(item).values())
        return "shared" if target == "private" and is_shared else target

    def add_link(self, actor, item, link):
        if "share" not in self.abilities(actor, item) or not self.is_open(item, link.include_files):
            return False
        if link.takes_uploads and item.kind != "folder":
            return False
        link.pins = self._pinnable(actor, item)
        item.links.append(link)
        if item.visibility == "private":
            item.visibility = "shared"
        return True

    def change_link(self, item, link, include_files, upload_only):
        """As its maker."""
        if "share" not in self.abilities(link.maker, item):
            return False
        widens = include_files > link.include_files or upload_only < link.upload_only
        if widens and (link.suspended or not self.is_open(item, include_files)):
            return False
        link.include_files, link.upload_only = include_files, upload_only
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

    def adopt(self, actor, item, link):
        heir = actor if "manage" in self.abilities(actor, item) else item.owner if self.is_admin(actor, item) else None
        if heir and link.suspended and "share" in self.abilities(heir, item):
            link.maker, link.suspended = heir, False
        return heir is not None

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
