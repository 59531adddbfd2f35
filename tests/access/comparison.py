"""The answers that must be equal after every step of the state machine."""

from dataclasses import replace

import pytest
from django.db import ProgrammingError, transaction

from accounts.keys.authentication import accept_key
from accounts.principal import HeldLink, Principal, acting_as, find_member
from core.errors import NotFound, NotSignedIn
from core.paging import Span, Window
from entities.access.backend import ACTION_OF_PERMISSION
from entities.access.listing import newest_visible
from entities.access.rule import access_to_each
from entities.access.selection import Selection
from entities.access.selectors import open_item
from entities.models import Entity, Link
from sharing.readers.selectors import readers_now, readers_then
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from tests.access import model
from tests.support.database import as_operator, sql, sql_as


def rows_touched(statement, *parameters):
    """Tries a write in raw SQL, and takes it back."""
    try:
        with transaction.atomic():
            touched = {row_id for (row_id,) in sql(statement, *parameters)}
            transaction.set_rollback(True)
    except ProgrammingError as error:
        assert error.__cause__.sqlstate == "42501"
        return set()
    return touched


class Comparison:
    def compare(self):
        with as_operator():
            items = list(Entity.objects.filter(trashed_at=None))
        assert {item.id: item.visibility for item in items} == {
            key: item.visibility for key, item in self.world.items.items()
        }
        for person, tenant in self.world.roles:
            expected = {
                key: self.world.abilities(person, item) if item.tenant == tenant else set()
                for key, item in self.world.items.items()
            }
            member = self.member(person, tenant)
            self.check_application(member, items, expected)
            self.check_raw_sql(member, expected)
        self.check_per_user_answers(items)
        self.check_keys(items)
        self.check_links()
        self.check_listed_readers()
        self.check_reports()

    def check_application(self, member, items, expected):
        readable = {key for key, allowed in expected.items() if "read" in allowed}
        # With row security out of the way, so that it cannot cover for a fault here.
        with as_operator():
            assert set(Entity.objects.visible_to(member).values_list("id", flat=True)) == readable
            maps = access_to_each(member, items)
        assert {each.item.id: {action for action in model.ACTIONS if each.can(action)} for each in maps} == expected
        with acting_as(member):
            listed = newest_visible(member, Selection(), Window()).rows
            found = sql("SELECT item FROM latchkey.newest_items(%s, %s, %s, %s, NULL, NULL, NULL)", *Selection().reach)
        assert sorted(key for (key,) in found) == sorted(readable)
        assert {each.item.id: each.abilities for each in listed} == {
            each.item.id: each.abilities for each in maps if each.can("read")
        }

    def check_raw_sql(self, member, expected):
        def allowed_to(action):
            return {key for key, allowed in expected.items() if action in allowed}

        with acting_as(member):
            assert {key for (key,) in sql("SELECT id FROM entities_entity")} == allowed_to("read")
            assert rows_touched("UPDATE entities_entity SET title = 'x' RETURNING id") == allowed_to("update")
            assert rows_touched("DELETE FROM entities_entity RETURNING id") == allowed_to("delete")
            change = "UPDATE entities_entity SET editors_can_share = true WHERE id = %s RETURNING id"
            assert {key for key in allowed_to("update") if rows_touched(change, key)} == allowed_to("manage")

    def check_per_user_answers(self, items):
        permissions = list(ACTION_OF_PERMISSION.items())
        for person, user in self.users.items():
            expected = {key: self.world.abilities(person, item) for key, item in self.world.items.items()}
            answers = sql_as(
                Principal(),
                "SELECT item, action FROM unnest(%s::uuid[]) item, unnest(%s::text[]) action "
                "WHERE can_access_entity(item, action, %s)",
                *(list(expected), [*model.ACTIONS, "unknown"], user.id),
            )
            assert set(answers) == {(key, action) for key, allowed in expected.items() for action in allowed}
            # Each call is several queries, so each step tries one item and permission at random.
            item, (codename, action) = self.dice.choice(items), self.dice.choice(permissions)
            assert user.has_perm(f"entities.{codename}", item) == (action in expected[item.id])

    def model_readers(self, item_id):
        item, shown_by = self.world.items[item_id], {"manage": "owner", "update": "editor", "comment": "commenter"}
        held = {person: self.world.abilities(person, item) for person in self.users}
        return {
            person: next((role for action, role in shown_by.items() if action in allowed), "viewer")
            for person, allowed in held.items()
            if allowed
        }

    def as_listed(self, readers):
        assert all(row["reasons"] for row in readers.people.rows)
        people = {row["name"]: row["role"] for row in readers.people.rows if row["name"] in self.users}
        return people, {link["id"] for link in readers.links}

    def check_listed_readers(self):
        for item_id, item in self.world.items.items():
            people = self.model_readers(item_id)
            links = {str(link.id) for link in item.links if self.world.link_abilities(item, link)}
            links |= {str(link.id) for _, link in self.world.links_listing(item)}
            self.past.append((self.world.now, item.tenant, item_id, (people, links)))
            if manager := next((person for person, role in people.items() if role == "owner"), None):
                actor = self.member(manager, item.tenant)
                with acting_as(actor):
                    assert self.as_listed(readers_now(actor, open_item(actor, item_id), Span())) == (people, links)

    def check_history(self):
        admins = {slug: find_member(self.founder, tenant.id) for slug, tenant in self.tenants.items()}
        for instant, tenant, item_id, recorded in self.past:
            assert self.as_listed(readers_then(admins[tenant], item_id, instant, None, Span())) == recorded

    def check_keys(self, items):
        for secret, (person, scope, _) in self.keys.items():
            with acting_as(Principal()):
                key = accept_key(secret)
            expected = {
                item_id: self.world.abilities(person, item) & model.BY_SCOPE[scope] if item.tenant == "acme" else set()
                for item_id, item in self.world.items.items()
            }
            self.check_application(key, items, expected)
            self.check_raw_sql(key, expected)
        for secret in self.revoked_keys[-1:]:
            with pytest.raises(NotSignedIn), acting_as(Principal()):
                accept_key(secret)

    def check_links(self):
        with as_operator():
            rows = list(Link.objects.filter(revoked_at=None).order_by("created_at"))
        links = [(item_id, item, link) for item_id, item in self.world.items.items() for link in item.links]
        for item_id, _, link in links:
            if link.id is None:
                known = {each.id for _, _, each in links}
                row = next(
                    row
                    for row in rows
                    if (row.entity_id, row.is_public, row.role, row.allow_download, row.expires_at)
                    == (item_id, link.is_public, link.role, link.downloads, link.expires_at)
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

        visitor, working = self.outsider, {}
        for item_id, item, link in links:
            expected = working[link.token] = self.world.link_abilities(item, link)
            principal = Principal(link=HeldLink(link.id), tenant_id=self.tenants[item.tenant].id, limit=frozenset())
            listed = {key for key, each in self.world.items.items() if each in self.world.listed_by(item, link)}
            self.seen["listed"] += len(listed)
            for user_id in (None, visitor.id):
                allowed = expected if user_id or link.role == "viewer" else set()
                with acting_as(replace(principal, user_id=user_id)):
                    shown = {key for (key,) in sql("SELECT id FROM entities_entity")}
                    assert shown == ({item_id, *listed} if allowed else set())
                    changed = rows_touched("UPDATE entities_entity SET title = 'x' RETURNING id")
                    assert changed == ({item_id} if "update" in allowed else set())
        self.tokens |= working.keys()
        for token in self.tokens:
            assert abilities_through(token, visitor) == working.get(token, set())


def abilities_through(token, user):
    try:
        return {action for action, can in enter(Door.at(token, user=user)).access.abilities.items() if can}
    except NotFound:
        return set()
