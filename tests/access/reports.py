"""What the product says about access, against the plain model: badges, the exposure report, look-ups and links."""

from collections import Counter

from accounts.principal import acting_as, find_member
from entities.access.exposure import exposure_of
from entities.access.selectors import open_item
from sharing.links.selectors import link_reports
from tests.support.database import sql, sql_as


class Reports:
    def check_reports(self):
        for item_id, item in self.world.items.items():
            readers = [each for each in self.model_readers(item_id) if each not in self.world.guests_of(item.tenant)]
            if readers:
                self.check_item_as(self.spot_checks.choice(readers), item_id, item)
        for slug, tenant in self.tenants.items():
            admin = find_member(self.founder, tenant.id)
            reported = sql_as(admin, "SELECT kind, status, item_id, who FROM latchkey.exposure_report(NULL)")
            assert Counter(reported) == Counter(self.ways_out(slug))
            self.seen.update(f"reported {kind}" for kind, *_ in reported)
            self.check_look_ups(admin, slug)

    def check_item_as(self, person, item_id, item):
        world, actor = self.world, self.member(person, item.tenant)
        scoped = [link for link in item.links if not link.is_public]
        with acting_as(actor):
            access = open_item(actor, item_id)
            badge, reports = exposure_of(access.item), link_reports(access) if access.can("share") else None
        assert badge == (
            len(world.live_shares(item)) + len(self.inherited_shares(item)),
            len(self.guests_reading(item)),
            sum(link is not item.public_link for link in world.links_to(item)),
        )
        for link in scoped if reports else ():
            report = next(each for each in reports if each.link.id == link.id)
            is_entitled = person == link.maker or "manage" in world.abilities(person, item)
            assert report.token == (link.token if is_entitled else None)
            cut_off = {each for each in link.known_to if "share" not in world.abilities(each, item)}
            assert cut_off <= {holder.name for holder in report.past_holders}
            self.seen["cut off"] += len(cut_off)

    def inherited_shares(self, item):
        guests = self.world.guests_of(item.tenant)
        shares = [(source, who) for source in item.sources() for who in self.world.live_shares(source)]
        return [who for source, who in shares if source in item.sources(for_outsider=who in guests)]

    def guests_reading(self, item):
        return [guest for guest in self.world.guests_of(item.tenant) if self.world.abilities(guest, item)]

    def ways_out(self, tenant):
        for item_id, item in self.world.items.items():
            if item.tenant == tenant:
                for kind, status, people in self.ways_out_of(item):
                    yield kind, status, item_id, ", ".join(sorted(self.users[each].email for each in people))
        for guest in self.world.guests_of(tenant):
            if tenant == "acme" and self.world.place(guest, "north")[0]:
                yield "reviewer", "live", None, self.users[guest].email

    def ways_out_of(self, item):
        world, guests = self.world, self.guests_reading(item)
        for link in item.links:
            if link.suspended or world.link_abilities(item, link):
                yield "public_link" if link.is_public else "link", "suspended" if link.suspended else "live", []
        yield from (("pin", "live", []) for holder, _ in world.links_listing(item) if holder.owner != item.owner)
        yield from ((kind, "live", people) for kind, people in self.guests_holding(item, guests))
        yield from (("inherited", "live", []) for holder, _ in world.links_above(item) if holder.owner != item.owner)
        for source in item.sources(for_outsider=True):
            # A folder's row, if it has one, stands for its owner's own contents.
            if source.owner != item.owner or not self.guests_reading(source):
                yield from (("inherited", "live", people) for _, people in self.guests_holding(source, guests))

    def guests_holding(self, item, guests):
        if item.owner in guests:
            yield "guest_owner", [item.owner]
        for grantee in self.world.live_shares(item):
            if reached := [guest for guest in guests if guest in self.world.teams.get(grantee, {grantee})]:
                yield "team" if grantee in self.world.teams else "guest", reached

    def check_look_ups(self, admin, tenant):
        items = [key for key, item in self.world.items.items() if item.tenant == tenant]
        readers = {key: self.model_readers(key) for key in items}
        with acting_as(admin):
            for person in self.world.people_of(tenant):
                found = sql("SELECT item_id, role FROM latchkey.reach_of(%s, NULL, NULL, 50)", self.users[person].id)
                assert dict(found) == {key: readers[key][person] for key in items if person in readers[key]}
