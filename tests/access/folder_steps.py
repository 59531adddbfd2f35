"""The state machine's steps that make items, place them and trash them."""

from django.core.files.uploadedfile import SimpleUploadedFile

from entities.records.services import delete_record
from sharing.items.documents import create_document
from sharing.items.moving import move_item
from sharing.items.placing import place_item
from sharing.items.services import create_item, create_shareable_folder
from sharing.trash.services import purge, restore
from tests.access import model
from tests.access.people import PEOPLE, ROLES

MOST_ITEMS = 10


def make(*, kind, **details):
    if kind == "document":
        return create_document(file=SimpleUploadedFile("Notes.txt", b"Notes"), **details)
    if kind == "folder":
        return create_shareable_folder(title="Folder", **details)
    return create_item(type=kind, title="Deal", **details)


class FolderSteps:
    def furnish_a_room(self):
        """Two owners' items, three deep, with a guest and a link. Dice alone would take long to build it."""
        room = self.create("ann", "acme", "folder", self.dice.choice(["shared", "shared", "tenant"]))
        key = self.key_of(room)
        self.share_with(key, room, "ann", "bob", "editor")
        self.share_with(key, room, "ann", "eve", self.dice.choice(["viewer", "commenter", "editor"]))
        self.link(key, room, "ann", include_files=True, takes_uploads=True)
        folder = self.create_in(room, "ann", "folder")
        owner, editor = self.dice.sample(["ann", "bob"], 2)
        deal = self.create_in(room, owner, "deal")
        self.create_in(deal, self.dice.choice(["ann", "bob"]), "document")
        self.put(editor, deal, folder)

    def create(self, person, tenant, kind, level=None):
        workspace = self.dice.choice(["north", None]) if tenant == "acme" else None
        item = model.Item(tenant, person, workspace, level or self.dice.choice(model.VISIBILITIES), kind)
        return self.add(item, visibility=item.visibility, workspace_id=workspace and self.workspace.id)

    def create_in(self, parent, person, kind, level=None, held_back=False):
        item = model.Item(parent.tenant, person, parent.workspace, level or "shared", kind, "shared")
        item.parent, item.inherits, item.held_back = parent, level != "private", held_back
        return self.add(item, visibility=level, parent_id=self.key_of(parent), held_back=held_back)

    def add(self, item, **details):
        if made := self.attempt(self.world.may_make(item), make, item.owner, item.tenant, kind=item.kind, **details):
            self.world.items[made.id] = item
            item.links = [model.Link(item.owner, is_public=True)] if item.visibility == "public" else []
            self.settle()
        return item

    def able_to(self, action, item):
        return [person for person in PEOPLE if action in self.world.abilities(person, item)]

    def create_or_delete(self):
        if len(self.world.items) < MOST_ITEMS:
            self.create(*self.dice.choice(list(ROLES)), self.dice.choice(["deal", "folder", "folder"]))
        else:
            item_id, item, _ = self.some_item_and_actor()
            self.delete(item_id, item, self.dice.choice([item.owner, *PEOPLE]))

    def make_inside(self):
        _, parent, _ = self.some_item_and_actor(lambda item: model.HOLDS[item.kind])
        person = self.dice.choice([*self.able_to("update", parent) * 8, *PEOPLE])
        kind = self.dice.choice([*model.HOLDS[parent.kind] * 4, "folder"])
        level = self.dice.choice([None] * 5 + list(model.VISIBILITIES))
        self.create_in(parent, person, kind, level, held_back=self.dice.random() < 0.25)

    def share_a_folder(self):
        item_id, item, actor = self.some_item_and_actor(self.world.children)
        grantee = self.dice.choice(["eve", "sales", self.some_person()])
        self.share_with(item_id, item, actor, grantee, self.dice.choice(model.SHARE_ROLES), self.some_expiry())

    def moves(self):
        items = list(self.world.items.values())
        return [
            (person, item, parent)
            for item in items
            for person in self.world.people_of(item.tenant)
            for parent in (None, *items)
            if parent is not item.parent
        ]

    def place(self):
        """Mostly a move that its actor could make, were it not for cycles and the rules on outsiders."""

        def is_likely(person, item, parent):
            is_owner = "manage" in self.world.abilities(person, item)
            return is_owner and (parent is None or self.world.can_add(person, parent, item.kind))

        likely = [move for move in self.moves() if is_likely(*move)]
        self.put(*self.dice.choice(likely if likely and self.dice.random() < 0.9 else self.moves()))

    def refile(self):
        """One of an editor's moves that may change access, and one that does not."""
        for is_harmless in (False, True):
            moves = [
                (person, item, parent)
                for person, item, parent in self.moves()
                if item.parent and parent and self.world.can_add(person, parent, item.kind)
                if self.world.abilities(person, item) & {"update", "manage"} == {"update"}
                if self.world.may_refile(person, item, parent) == is_harmless
            ]
            for move in self.one_of([each for each in moves if self.world.must_refile(*each)] or moves):
                self.put(*move)

    def put(self, person, item, parent):
        world, terms = self.world, {"item_id": self.key_of(item), "parent_id": self.key_of(parent)}
        may_refile, must_refile = world.may_refile(person, item, parent), world.must_refile(person, item, parent)
        allowed = world.put(person, item, parent)
        if not allowed and may_refile:
            if self.attempt(None, place_item, person, item.tenant, **terms) is not None:
                item.parent = parent
                self.settle()
                self.seen["refiled"] += 1
            assert item.parent is parent or not must_refile
            return
        restrict = bool(allowed and parent and item.visibility == "tenant" and self.dice.random() < 0.5)
        if restrict:
            world.set_visibility(person, item, "shared")
        self.attempt(allowed, place_item, person, item.tenant, restrict=restrict, confirm_widening=True, **terms)

    def flip_inheriting(self):
        self.flip("inherits", lambda item: not item.inherits)

    def hold_back(self):
        self.flip("held_back", lambda item: item.held_back)

    def flip(self, switch, is_narrowed):
        """Often back again, so that most of a run inherits."""
        inside = self.items_that(lambda item: item.parent)
        narrowed = [(key, item) for key, item in inside if is_narrowed(item)]
        for item_id, item in self.one_of(inside + narrowed * 4):
            actor = self.dice.choice([*self.able_to("manage", item) * 16, *PEOPLE])
            change = {switch: not getattr(item, switch)}
            allowed = self.world.set_inheritance(
                actor, item, **{"inherits": item.inherits, "held_back": item.held_back} | change
            )
            self.attempt(allowed, place_item, actor, item.tenant, item_id=item_id, confirm_widening=True, **change)

    def move(self):
        is_tree = self.dice.random() < 0.7
        item_id, item, actor = self.some_item_and_actor(
            lambda each: not is_tree or (not each.parent and self.world.children(each))
        )
        if item.tenant == "acme":
            target = None if item.workspace else "north"
            options = {"workspace_id": target and self.workspace.id, "confirm_widening": True}
            allowed = self.world.move(actor, item, target)
            self.attempt(allowed, move_item, actor, "acme", item_id=item_id, **options)
            self.seen.update(["moved a tree"] * bool(allowed and self.world.children(item)))

    def delete(self, item_id, item, actor):
        self.attempt(self.world.delete(actor, item_id), delete_record, actor, item.tenant, item_id=item_id)

    def delete_a_tree(self):
        """It often comes straight back, since a run with no folders proves little."""
        item_id, item, _ = self.some_item_and_actor(self.world.children)
        self.delete(item_id, item, self.dice.choice([*self.able_to("delete", item) * 8, *PEOPLE]))
        if item_id in self.world.trash and (item.parent is None or self.dice.random() < 0.5):
            self.compare_if_changed()
            self.tick()
            self.bring_back(item_id, item, item.owner)

    def restore(self):
        if not self.world.trash:
            item_id, item = self.dice.choice(
                self.listed_items() + self.items_that(lambda each: each.parent) or self.items_that(bool)
            )
            self.delete(item_id, item, item.owner)
            self.tick()
            self.dice.choice([self.share_a_folder, self.link_a_holder])()
            self.tick()
        for item_id, item in self.one_of(list(self.world.trash.items())):
            self.bring_back(item_id, item, self.dice.choice([*[item.owner] * 20, *PEOPLE]))

    def bring_back(self, item_id, item, actor):
        was_held_back = item.held_back
        allowed = self.world.restore(actor, item_id)
        self.attempt(allowed, restore, actor, item.tenant, item_id=item_id)
        self.seen.update(["restored a tree"] * bool(allowed and self.world.children(item)))
        self.seen.update(["restored held back"] * (item.held_back > was_held_back))

    def purge(self):
        if not self.world.trash:
            item_id, item, _ = self.some_item_and_actor(
                lambda each: each.kind != "view" and not each.parent and not self.world.children(each)
            )
            self.delete(item_id, item, item.owner)
            self.tick()
        for item_id, item in self.one_of(list(self.world.trash.items())):
            actor = self.dice.choice([*[item.owner] * 12, *PEOPLE])
            self.attempt(self.world.purge(actor, item_id), purge, actor, item.tenant, item_id=item_id)
