"""What each link reaches, against the plain model."""

from dataclasses import replace

from accounts.principal import HeldLink, Principal, acting_as
from core.errors import NotFound
from entities.models import Link
from sharing.visits.door import Door
from sharing.visits.inside import paths_to
from sharing.visits.visiting import enter
from tests.access import model
from tests.access.raw_sql import rows_touched
from tests.support.database import as_operator, sql


class LinkComparison:
    def match_links(self, links):
        """Gives the model's links their ids and addresses."""
        with as_operator():
            rows = list(Link.objects.filter(revoked_at=None).order_by("created_at"))
        for item_id, _, link in links:
            if link.id is None:
                known = {each.id for _, _, each in links}
                row = next(
                    row
                    for row in rows
                    if (row.entity_id, row.is_public, row.role, row.allow_download, row.expires_at)
                    == (item_id, link.is_public, link.role, link.downloads, link.expires_at)
                    and (row.include_files, row.upload_only) == (link.include_files, link.upload_only)
                    and row.maker_id == self.users[link.maker].id
                    and row.id not in known
                )
                link.id = row.id
            if not link.token:
                link.token = next(row.token for row in rows if row.id == link.id)
                assert link.token not in self.tokens
        assert {(row.id, row.token, row.maker_id) for row in rows} == {
            (link.id, link.token, self.users[link.maker].id) for _, _, link in links
        }

    def check_links(self):
        links = [(item_id, item, link) for item_id, item in self.world.items.items() for link in item.links]
        self.match_links(links)
        visitor, working = self.outsider, {}
        for item_id, item, link in links:
            expected = working[link.token] = self.world.link_abilities(item, link)
            principal = Principal(link=HeldLink(link.id), tenant_id=self.tenants[item.tenant].id, limit=frozenset())
            listed = {key for key, each in self.world.items.items() if each in self.world.listed_by(item, link)}
            self.seen["listed"] += len(listed)
            reached = {key for key, each in self.world.items.items() if self.world.shows(item, link, each)}
            if expected and model.HOLDS[item.kind]:
                self.check_contents(link, reached - {item_id}, expected)
            for user_id in (None, visitor.id):
                allowed = expected if user_id or link.role == "viewer" else set()
                with acting_as(replace(principal, user_id=user_id)):
                    shown = {key for (key,) in sql("SELECT id FROM entities_entity")}
                    assert shown == (reached | listed if allowed else set())
                    changed = rows_touched("UPDATE entities_entity SET title = 'x' RETURNING id")
                    assert changed == (reached if "update" in allowed else set())
        self.tokens |= working.keys()
        for token in self.tokens:
            assert abilities_through(token, visitor) == working.get(token, set())

    def check_contents(self, link, inside, allowed):
        """As the room's pages, its lists and the policies on writing judge them."""
        visit, keys = enter(Door.at(link.token, user=self.outsider)), [*self.world.items, *self.world.trash]
        with acting_as(visit.principal):
            found = [path[-1] for path in paths_to(visit.door.link, visit.principal, keys)]
            listed = {key for (key,) in sql("SELECT item_id FROM latchkey.linked_contents")}
            exported = sql("SELECT item FROM unnest(%s::uuid[]) item WHERE latchkey.can(item, 'export')", keys)
        assert {
            each.item.id: {action for action in model.ACTIONS if each.can(action)} for each in found
        } == dict.fromkeys(inside, allowed)
        assert listed == inside
        assert {key for (key,) in exported} == ({visit.access.item.id, *inside} if link.downloads else set())
        self.seen.update(
            "linked attachment" if self.world.items[key].is_attachment else "linked content" for key in inside
        )
        self.seen.update(["upload only"] * link.upload_only)


def abilities_through(token, user):
    try:
        return {action for action, can in enter(Door.at(token, user=user)).access.abilities.items() if can}
    except NotFound:
        return set()
