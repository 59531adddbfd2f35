"""Changes to where an item is. Each returns whether the rules allow it, and happens only if they do."""

from tests.access.model.parts import HOLDS, MODES, holds


class Placing:
    def children(self, parent):
        return [item for item in self.items.values() if item.parent is parent]

    def can_add(self, actor, parent, kind):
        return "update" in self.abilities(actor, parent) and kind in HOLDS[parent.kind]

    def reaches_outside(self, parent):
        """What is suspended counts, since it may work again. A guest reviewer was approved on being placed."""
        sources = [parent, *parent.sources(for_outsider=True)]
        return any(self.holdings(guest, parent) for guest in self.guests_of(parent.tenant)) or any(
            holds(link.expires_at, self.now)
            and not link.upload_only
            and (link.include_files or parent.kind == "folder")
            for source in sources
            for link in source.links
        )

    def may_expose_under(self, parent, item):
        return not self.reaches_outside(parent) or self.mode_with_contents(item, parent.workspace) == "allowed"

    def may_make(self, item):
        if not self.can_create(item.owner, item.tenant, item.workspace):
            return False
        if item.visibility == "public" and not self.is_open(item):
            return False
        if item.parent and not self.can_add(item.owner, item.parent, item.kind):
            return False
        return not item.sources(for_outsider=True) or self.may_expose_under(item.parent, item)

    def put(self, actor, item, parent):
        """As one of its owners. No parent takes it out."""
        if "manage" not in self.abilities(actor, item):
            return False
        if parent is None:
            item.take_out()
            return True
        if not self.can_add(actor, parent, item.kind) or item in parent.path:
            return False
        inherits = item.inherits and item.visibility != "private"
        if inherits and not item.held_back and not self.may_expose_under(parent, item):
            return False
        if parent.workspace != item.workspace and not self._change_workspace(actor, item, parent.workspace):
            return False
        item.parent, item.inherits = parent, inherits
        return True

    def set_inheritance(self, actor, item, inherits, held_back):
        if "manage" not in self.abilities(actor, item) or (inherits and item.visibility == "private"):
            return False
        if inherits and not held_back and not self.may_expose_under(item.parent, item):
            return False
        item.inherits, item.held_back = inherits, held_back
        return True

    def may_refile(self, actor, item, parent):
        """Whether an editor's move would change nobody's access. The product may be more careful than this."""
        if not (item.parent and parent and self.can_add(actor, parent, item.kind)) or item in parent.path:
            return False
        if "update" not in self.abilities(actor, item) or parent.path[-1] is not item.parent.path[-1]:
            return False
        before, origin, item.parent = self._all_access(), item.parent, parent
        after, item.parent = self._all_access(), origin
        return before == after

    def must_refile(self, actor, item, parent):
        """The plain case: the folders that it leaves and enters have nothing of their own."""
        if not (item.inherits and self.may_refile(actor, item, parent) and self.can_add(actor, item.parent, item.kind)):
            return False
        was, will = set(item.sources()), {parent, *parent.sources()}
        owners = {each.owner for each in was & will if "manage" in self.abilities(each.owner, each)}
        return all(
            (each.kind, each.visibility) == ("folder", "shared")
            and each.owner in owners
            and not (self.live_shares(each) or each.links or each.held_back or each.editors_can_share)
            for each in was ^ will
        )

    def _all_access(self):
        return [
            (set(self.links_to(item)), [self.abilities(person, item) for person in self.people_of(item.tenant)])
            for item in self.items.values()
        ]

    def move(self, actor, item, workspace):
        if item.parent or "manage" not in self.abilities(actor, item):
            return False
        return self._change_workspace(actor, item, workspace)

    def _change_workspace(self, actor, item, workspace):
        if not self.can_create(actor, item.tenant, workspace):
            return False
        going, staying = self.divide(
            item, lambda each: (each.inherits and not each.is_team_visible) or "manage" in self.abilities(actor, each)
        )
        has_guests = any(self.place(person, workspace)[0] for person in self.guests_of(item.tenant))
        for kind in {each.kind for each in going}:
            here, there = (MODES.index(self.mode_at(item.tenant, each, kind)) for each in (item.workspace, workspace))
            if (there < here or (has_guests and there)) and not self.is_admin(actor, item):
                return False
        for each in staying:
            each.take_out()
        for each in going:
            each.workspace = workspace
        return True

    def divide(self, item, goes):
        """The item with all that goes along, and the tops of the trees that stay."""
        going, staying = [item], []
        for holder in going:
            for child in self.children(holder):
                (going if goes(child) else staying).append(child)
        return going, staying
