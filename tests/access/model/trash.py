"""Into the trash and out. Each change returns whether the rules allow it, and happens only if they do."""


class Trash:
    def delete(self, actor, key):
        item = self.items[key]
        if "delete" not in self.abilities(actor, item):
            return False
        going, staying = self.divide(item, lambda each: "delete" in self.abilities(actor, each))
        for each in going:
            each.trashed_at, each.parents_audience = self.now, self._audience_of_parent(each)
        for each in staying:
            each.take_out()
        for each_key, each in list(self.items.items()):
            if each in going:
                self._end_links(each)
                self.trash[each_key] = self.items.pop(each_key)
        return True

    def _end_links(self, item):
        if item.visibility == "public":
            is_shared = item.earlier_visibility == "private" and item.shares
            item.visibility = "shared" if is_shared else item.earlier_visibility
        item.links = []

    def _audience_of_parent(self, item):
        """A link counts once for each sort of thing that it shows inside."""
        if item.parent is None:
            return set()
        links = [link for link in self.links_to(item.parent) if not link.upload_only]
        sorts = [(link, "contents") for link in links] + [(link, "files") for link in links if link.include_files]
        return self.audience(item.parent) | set(sorts)

    def _trashed_with(self, item, goes=lambda each: True):
        tree = [item]
        for holder in tree:
            children = [each for each in self.trash.values() if each.parent is holder and goes(each)]
            tree += [each for each in children if each.trashed_at == item.trashed_at]
        return {key: each for key, each in self.trash.items() if each in tree}

    def restore(self, actor, key):
        item = self.trash[key]
        if actor != item.owner or not self.most_allowed(actor, item.tenant, item.workspace, item.kind):
            return False
        tree, parent = self._trashed_with(item), item.parent
        if (
            parent not in self.items.values()
            or parent.workspace != item.workspace
            or not self.can_add(actor, parent, item.kind)
        ):
            item.take_out()
        elif self._has_new_outsiders(item) or (
            self.reaches_outside(parent) and any(self.mode(each) != "allowed" for each in tree.values())
        ):
            item.held_back = True
        for each_key in tree:
            self.items[each_key] = self.trash.pop(each_key)
        waiting = {each: self.live_shares(each) for each in tree.values()}
        for each in waiting:
            each.shares = {}
        for each, shares in waiting.items():
            self._share_again(each, shares)
        return True

    def _has_new_outsiders(self, item):
        """A guest whom the settings shut out counts, since they may come back."""
        people, guests = self.people_of(item.tenant), self.guests_of(item.tenant)
        outside = {each for each in self._audience_of_parent(item) if each not in people}
        outside |= {guest for guest in guests if any(self.reasons(guest, item.parent))}
        return bool(outside - item.parents_audience)

    def _share_again(self, item, shares):
        level = item.visibility
        for grantee, terms in shares.items():
            if not self.is_outsider(grantee, item.tenant):
                self.share(item.owner, item, grantee, *terms)
        item.visibility = level

    def purge(self, actor, key):
        item = self.trash[key]
        if actor != item.owner or "delete" not in self.most_allowed(actor, item.tenant, item.workspace, item.kind):
            return False
        gone = [self.trash.pop(each) for each in self._trashed_with(item, lambda each: each.owner == actor)]
        for each in self.trash.values():
            if each.parent in gone:
                each.take_out()
        return True
