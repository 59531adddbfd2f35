"""Drives the product and the plain model with the same random steps."""

from collections import Counter
from datetime import timedelta
from functools import partial
from random import Random

import time_machine
from django.utils import timezone

from accounts.keys.services import create_key, revoke_key
from accounts.members.services import change_role
from accounts.models import AuditEvent
from accounts.principal import acting_as, find_member
from accounts.settings.services import put_setting
from accounts.teams.services import add_to_team, remove_from_team
from accounts.workspaces.services import remove_place, set_place
from core.db import Overruled
from core.errors import Problem
from entities.access.selectors import open_item
from entities.records.services import delete_record
from entities.saved_views.services import create_view
from sharing import visibility
from sharing.items.moving import move_item
from sharing.items.services import create_item
from sharing.links.services import adopt_link, create_link, revoke_link, rotate_link
from sharing.ownership.services import transfer_item
from sharing.readers.forecast import forecast
from sharing.shares.services import share_item, stop_sharing_with
from sharing.trash.services import restore
from tests.access import model
from tests.access.comparison import Comparison
from tests.access.entries import every_change_logged
from tests.access.reports import Reports
from tests.support import factories
from tests.support.database import as_operator, empty_database

ROLES = {
    ("ann", "acme"): "member",
    ("bob", "acme"): "editor",
    ("cat", "acme"): "tenant_admin",
    ("dan", "acme"): "viewer",
    ("eve", "acme"): "guest",
    ("eve", "globex"): "member",
    ("fay", "globex"): "system_admin",
}
PEOPLE = sorted({person for person, _ in ROLES})
MOST_ITEMS = 5
FORETOLD = (visibility.set_visibility, move_item, stop_sharing_with)
STEPS = (
    *("share", "unshare", "set_visibility", "public_link", "flip_resharing", "create_or_delete"),
    *("change_role", "change_workspace_role", "join_or_leave_team", "move_clock"),
    *("scoped_link", "revoke_or_adopt_link", "move", "make_or_revoke_key", "change_sharing_mode"),
    *("link_the_view", "rotate_link", "transfer", "restore", "hide_a_listed_item"),
)


class SharingMachine(Comparison, Reports):
    """Seeded dice shuffle the steps, and choose arguments weighted by the state: drawn blindly, nearly every step would
    be a refusal."""

    def __init__(self, seed):
        self.dice, self.seen = Random(seed), Counter()
        # Ahead of the database's clock, so that both use this one and an expiry can be hit exactly.
        self.travel = time_machine.travel(timezone.now().replace(microsecond=0) + timedelta(days=1), tick=False)
        self.clock = self.travel.start()
        self.world = model.World(timezone.now(), dict(ROLES), teams={"sales": set()}, team_tenants={"sales": "acme"})
        self.tenants = {slug: factories.TenantFactory(slug=slug) for slug in ("acme", "globex")}
        self.users = {
            name: factories.UserFactory(email=f"{name}@example.com", display_name=name, is_superuser=name == "cat")
            for name in PEOPLE
        }
        for (person, tenant), role in ROLES.items():
            factories.MembershipFactory(user=self.users[person], tenant=self.tenants[tenant], role_id=role)
        self.founder = factories.UserFactory(email="founder@example.com")
        self.outsider = factories.UserFactory(email="outsider@example.com")
        # Outside the model: a tenant keeps an owner, whatever roles the steps give the others.
        for tenant in self.tenants.values():
            factories.MembershipFactory(user=self.founder, tenant=tenant, role_id="system_admin")
        for tenant in self.tenants.values():
            factories.TypeFactory(tenant=tenant)
        self.workspace = factories.WorkspaceFactory(tenant=self.tenants["acme"])
        self.team = factories.TeamFactory(tenant=self.tenants["acme"])
        self.tokens, self.keys, self.revoked_keys = set(), {}, []
        self.past = []

    def run(self, rounds):
        """Each round takes every step once. Returns how often each thing worth reaching was reached."""
        try:
            self.start()
            self.compare()
            for _ in range(rounds):
                for step in self.dice.sample(STEPS, len(STEPS)):
                    self.tick()
                    getattr(self, step)()
                    self.compare()
            self.check_history()
            with as_operator():
                return self.seen + Counter(AuditEvent.objects.values_list("action", flat=True))
        finally:
            self.travel.stop()
            empty_database()

    def member(self, person, tenant):
        return find_member(self.users[person], self.tenants[tenant].id)

    def some_expiry(self):
        return self.dice.choice([None, None, *(self.world.now + timedelta(hours=n) for n in (1, 2))])

    def some_person(self):
        """Of acme; often one who has made a link, so that makers lose their right."""
        makers = [link.maker for item in self.world.items.values() if item.tenant == "acme" for link in item.links]
        return self.dice.choice([*makers * 2, *(person for person, tenant in ROLES if tenant == "acme")])

    def listed_items(self):
        return [(key, item) for key, item in self.world.items.items() if self.world.links_listing(item)]

    def note_readers(self):
        self.readers_before = {key: self.model_readers(key).keys() for key in self.world.items}

    def some_item_and_actor(self):
        self.note_readers()
        items = list(self.world.items.items())
        item_id, item = self.dice.choices(items, [4 if item.tenant == "acme" else 1 for _, item in items])[0]
        sharers = [person for person in PEOPLE if "share" in self.world.abilities(person, item)]
        return item_id, item, self.dice.choice([*sharers * 12, *PEOPLE])

    def attempt(self, allowed, service, person, tenant, /, **arguments):
        actor = self.member(person, tenant) or self.member(person, "globex" if tenant == "acme" else "acme")
        foretold = allowed and service in FORETOLD and self.foretell(actor, service, arguments)
        try:
            with every_change_logged():
                result, succeeded = service(actor=actor, **arguments), True
        except Overruled:
            raise
        except Problem:
            result, succeeded = None, False
        assert succeeded == allowed, (service.__name__, person, arguments, self.world)
        self.seen["refused"] += not succeeded
        self.world.settle()
        if foretold:
            before, after = self.readers_before, self.model_readers(arguments["item_id"]).keys()
            assert foretold == (after - before[arguments["item_id"]], before[arguments["item_id"]] - after)
            self.seen["foretold"] += any(foretold)
        return result

    def foretell(self, actor, service, arguments):
        with acting_as(actor):
            outcome = forecast(
                actor, open_item(actor, arguments["item_id"]), partial(service, actor=actor, **arguments)
            )
        return tuple(
            {each.user.display_name for each in people} & set(PEOPLE) for people in (outcome.gain, outcome.lose)
        )

    def grantee_arguments(self, grantee):
        return {"team_id": self.team.id} if grantee == "sales" else {"user_id": self.users[grantee].id}

    def create(self, person, tenant):
        workspace = self.dice.choice(["north", None]) if tenant == "acme" else None
        level = self.dice.choice(model.VISIBILITIES)
        options = {"visibility": level, "workspace_id": workspace and self.workspace.id}
        allowed = self.world.can_create(person, tenant, workspace) and (
            level != "public" or self.world.mode_at(tenant, workspace) == "allowed"
        )
        if made := self.attempt(allowed, create_item, person, tenant, type="deal", title="Deal", **options):
            item = self.world.items[made.id] = model.Item(tenant, person, workspace, level)
            item.links = [model.Link(person, is_public=True)] if level == "public" else []

    def share_once(self):
        item_id, item, actor = self.some_item_and_actor()
        grantee = self.dice.choice([*PEOPLE, "sales", "sales", *item.shares])
        role, expires_at = self.dice.choice([*model.SHARE_ROLES, "editor", "owner"]), self.some_expiry()
        allowed = self.world.share(actor, item, grantee, role, expires_at)
        terms = {"role": role, "expires_at": expires_at, **self.grantee_arguments(grantee)}
        self.attempt(allowed, share_item, actor, item.tenant, item_id=item_id, **terms)

    def start(self):
        for who in (("ann", "acme"), ("bob", "acme"), ("fay", "globex")):
            self.create(*who)
        view = create_view(actor=self.member("ann", "acme"), name="Deals", payload={"type": "deal"})
        self.world.items[view.id] = model.Item("acme", "ann", None, "private", "view", editors_can_share=True)
        for _ in range(12):
            self.share_once()
        self.link_the_view()
        for _ in range(2):
            self.join_or_leave_team()
            self.change_workspace_role()
            self.scoped_link()
            self.unshare()
            self.make_or_revoke_key()

    def create_or_delete(self):
        if len(self.world.items) < MOST_ITEMS:
            self.create(*self.dice.choice(list(ROLES)))
            return
        item_id, item, _ = self.some_item_and_actor()
        actor = self.dice.choice([item.owner, *PEOPLE])
        self.attempt(self.world.delete(actor, item_id), delete_record, actor, item.tenant, item_id=item_id)

    def restore(self):
        if not self.world.trash:
            item_id, item = self.dice.choice(self.listed_items() or list(self.world.items.items()))
            self.attempt(
                self.world.delete(item.owner, item_id), delete_record, item.owner, item.tenant, item_id=item_id
            )
            self.tick()
        for item_id, item in list(self.world.trash.items())[:1]:
            actor = self.dice.choice([*[item.owner] * 20, *PEOPLE])
            self.attempt(self.world.restore(actor, item_id), restore, actor, item.tenant, item_id=item_id)

    def transfer(self):
        item_id, item, _ = self.some_item_and_actor()
        actor = self.dice.choice([*[item.owner] * 6, *PEOPLE])
        people = self.world.people_of(item.tenant)
        fit = [each for each in people if each != item.owner and self.world.can_create(each, item.tenant, None)]
        heir = self.dice.choice([*fit * 8, *people])
        terms = {"item_id": item_id, "user_id": self.users[heir].id, "reason": "Asked to"}
        self.attempt(self.world.transfer(actor, item, heir), transfer_item, actor, item.tenant, **terms)

    def share(self):
        for _ in range(3):
            self.share_once()

    def unshare(self):
        item_id, item, actor = self.some_item_and_actor()
        grantee = self.dice.choice([*list(item.shares) * 4, item.owner])
        allowed = self.world.unshare(actor, item, grantee)
        self.attempt(allowed, stop_sharing_with, actor, item.tenant, item_id=item_id, **self.grantee_arguments(grantee))

    def set_visibility(self):
        item_id, item, actor = self.some_item_and_actor()
        across = ["private", "shared"] if item.visibility in ("tenant", "public") else ["tenant", "public"]
        level = self.dice.choice([*across * 2, *model.VISIBILITIES])
        allowed = self.world.set_visibility(actor, item, level)
        self.attempt(allowed, visibility.set_visibility, actor, item.tenant, item_id=item_id, visibility=level)

    def public_link(self):
        item_id, item, actor = self.some_item_and_actor()
        change = "unpublish" if item.public_link and self.dice.random() < 0.6 else "publish"
        allowed = getattr(self.world, change)(actor, item)
        self.attempt(allowed, getattr(visibility, change), actor, item.tenant, item_id=item_id)

    def flip_resharing(self):
        item_id, item, actor = self.some_item_and_actor()
        wanted = not item.editors_can_share
        allowed = self.world.set_resharing(actor, item, wanted)
        self.attempt(allowed, visibility.set_editors_can_share, actor, item.tenant, item_id=item_id, allowed=wanted)

    def link_the_view(self):
        for item_id, item in self.world.items.items():
            if item.kind == "view":
                sharers = [person for person in PEOPLE if "share" in self.world.abilities(person, item)]
                self.link(item_id, item, self.dice.choice([item.owner, *sharers]))

    def hide_a_listed_item(self):
        self.link_the_view()
        self.compare()
        self.tick()
        for item_id, item in self.listed_items()[:1]:
            self.note_readers()
            allowed, terms = self.world.set_visibility(item.owner, item, "private"), {"visibility": "private"}
            self.attempt(allowed, visibility.set_visibility, item.owner, item.tenant, item_id=item_id, **terms)

    def scoped_link(self):
        self.link(*self.some_item_and_actor())

    def link(self, item_id, item, actor):
        link = model.Link(
            actor, False, self.dice.choice(list(model.BY_LINK)), self.some_expiry(), self.dice.random() < 0.5
        )
        terms = {"role": link.role, "expires_at": link.expires_at, "allow_download": link.downloads}
        self.attempt(self.world.add_link(actor, item, link), create_link, actor, item.tenant, item_id=item_id, **terms)

    def some_link_and_actor(self):
        links = [(item, link) for item in self.world.items.values() for link in item.links]
        for item, link in self.dice.sample(links, min(len(links), 1)):
            sharers = [person for person in PEOPLE if "share" in self.world.abilities(person, item)]
            yield item, link, self.dice.choice([item.owner, link.maker, *sharers * 2, *PEOPLE])

    def revoke_or_adopt_link(self):
        for item, link, actor in self.some_link_and_actor():
            if link.suspended:
                allowed, service = self.world.adopt(actor, item, link), adopt_link
            elif link.is_public:
                allowed, service = self.world.revoke_public_link(actor, item), revoke_link
            else:
                allowed, service = self.world.revoke(actor, item, link), revoke_link
            self.attempt(allowed, service, actor, item.tenant, link_id=link.id)

    def rotate_link(self):
        for item, link, actor in self.some_link_and_actor():
            self.attempt(self.world.rotate(actor, item, link), rotate_link, actor, item.tenant, link_id=link.id)

    def move(self):
        item_id, item, actor = self.some_item_and_actor()
        if item.tenant == "acme":
            target = None if item.workspace else "north"
            options = {"workspace_id": target and self.workspace.id, "confirm_widening": True}
            self.attempt(self.world.move(actor, item, target), move_item, actor, "acme", item_id=item_id, **options)

    def make_or_revoke_key(self):
        if len(self.keys) > 1:
            secret, (_, _, key_id) = self.keys.popitem()
            self.as_founder(revoke_key, key_id=key_id)
            self.revoked_keys.append(secret)
        person, scope = self.some_person(), self.dice.choice(list(model.BY_SCOPE))
        allowed = self.world.roles[person, "acme"] != "guest"
        if key := self.attempt(allowed, create_key, person, "acme", name="Key", scopes=[scope]):
            self.keys = {key.secret: (person, scope, key.row.id), **self.keys}

    def tick(self):
        """So that each step has an instant of its own in the history."""
        self.clock.shift(timedelta(microseconds=1))
        self.world.now = timezone.now()
        self.world.settle()

    def as_founder(self, service, **arguments):
        with every_change_logged():
            service(actor=find_member(self.founder, self.tenants["acme"].id), **arguments)
        self.world.settle()

    def change_role(self):
        person, role = self.some_person(), self.dice.choice(model.TENANT_ROLES)
        self.world.roles[person, "acme"] = role
        self.as_founder(change_role, user_id=self.users[person].id, role=role)

    def change_workspace_role(self):
        person, role = self.dice.choice([self.some_person(), "eve"]), self.dice.choice(model.TENANT_ROLES)
        place = {"workspace_id": self.workspace.id, "user_id": self.users[person].id}
        if role != "guest":
            terms = {"role": role, "expires_at": self.some_expiry(), "allow_download": self.dice.random() < 0.5}
            self.world.places[person, "north"] = tuple(terms.values())
            self.as_founder(set_place, **place, **terms)
        elif self.world.place(person, "north")[0]:
            del self.world.places[person, "north"]
            self.as_founder(remove_place, **place)

    def join_or_leave_team(self):
        person = self.some_person()
        self.world.teams["sales"] ^= {person}
        service = add_to_team if person in self.world.teams["sales"] else remove_from_team
        self.as_founder(service, team_id=self.team.id, user_id=self.users[person].id)

    def change_sharing_mode(self):
        """Back to allowed if it is anything else, so that most of a run can share outside."""
        tier = next(iter(self.world.modes), None) or self.dice.choice(["acme", "north"])
        mode = None if self.world.modes else self.dice.choice(["approval", "off", "off"])
        value = mode and self.dice.choice([mode, {"deal": mode}, {"*": mode, "document": "allowed"}])
        kinds = ["deal"] if value == {"deal": mode} else ["deal", "view"]
        self.world.modes = {tier: dict.fromkeys(kinds, mode)} if mode else {}
        self.as_founder(
            put_setting,
            key="external_sharing",
            value=value,
            workspace_id=self.workspace.id if tier == "north" else None,
        )

    def move_clock(self):
        """To the next expiry, or to just before it."""
        terms = [place[:2] for place in self.world.places.values()]
        terms += [(link.role, link.expires_at) for item in self.world.items.values() for link in item.links]
        terms += [share for item in self.world.items.values() for share in item.shares.values()]
        coming = [expires_at for _, expires_at in terms if expires_at and expires_at > self.world.now]
        target = min(coming, default=self.world.now + timedelta(hours=1))
        self.world.now = target - timedelta(microseconds=self.dice.choice([0, 0, 1]))
        self.clock.shift(self.world.now - timezone.now())
        self.world.settle()
