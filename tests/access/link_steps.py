"""The state machine's steps on scoped links."""

from django.core.files.uploadedfile import SimpleUploadedFile

from entities.models import Entity
from sharing import visibility
from sharing.links.services import adopt_link, change_link, create_link, revoke_link, rotate_link
from sharing.rooms.uploads import upload
from sharing.visits.door import Door
from tests.access import model
from tests.access.people import PEOPLE
from tests.support.database import as_operator


class LinkSteps:
    def link_the_view(self):
        for item_id, item in self.world.items.items():
            if item.kind == "view":
                sharers = [person for person in PEOPLE if "share" in self.world.abilities(person, item)]
                self.link(item_id, item, self.dice.choice([item.owner, *sharers]))

    def hide_a_listed_item(self):
        self.link_the_view()
        self.compare_if_changed()
        self.tick()
        for item_id, item in self.listed_items()[:1]:
            allowed, terms = self.world.set_visibility(item.owner, item, "private"), {"visibility": "private"}
            self.attempt(allowed, visibility.set_visibility, item.owner, item.tenant, item_id=item_id, **terms)

    def scoped_link(self):
        self.link(*self.some_item_and_actor())

    def link_a_holder(self):
        item_id, item, actor = self.some_item_and_actor(self.world.children)
        takes_uploads = self.dice.random() < (0.7 if item.kind == "folder" else 0.1)
        contents = {
            "include_files": self.dice.random() < 0.6,
            "upload_only": takes_uploads and self.dice.random() < 0.5,
        }
        self.link(item_id, item, actor, takes_uploads=takes_uploads, **contents)

    def scoped_links_of_holders(self):
        holders = self.items_that(lambda item: model.HOLDS[item.kind])
        return [(item, link) for _, item in holders for link in item.links if not link.is_public]

    def change_what_a_link_shows(self):
        for item, link in self.one_of(self.scoped_links_of_holders()):
            terms = {"include_files": link.upload_only or not link.include_files, "upload_only": False}
            allowed = self.world.change_link(item, link, **terms)
            self.attempt(allowed, change_link, link.maker, item.tenant, link_id=link.id, **terms)

    def upload_by_link(self):
        def send(actor):
            door = Door.at(link.token, user=self.outsider)
            upload(door, file=SimpleUploadedFile("Bid.txt", b"An offer"), name="Bea")
            with as_operator():
                return Entity.objects.exclude(id__in=[*self.world.items, *self.world.trash]).get()

        links = self.scoped_links_of_holders()
        for folder, link in self.one_of([each for each in links if each[1].takes_uploads] or links):
            allowed = link.takes_uploads and bool(self.world.link_abilities(folder, link))
            if made := self.attempt(allowed, send, link.maker, folder.tenant):
                place = {"parent": folder, "held_back": True}
                self.world.items[made.id] = model.Item(
                    folder.tenant, link.maker, folder.workspace, "shared", "document", **place
                )

    def link(self, item_id, item, actor, **contents):
        link = model.Link(
            actor,
            False,
            self.dice.choice(list(model.BY_LINK)),
            self.some_expiry(),
            self.dice.random() < 0.5,
            **contents,
        )
        terms = {"role": link.role, "expires_at": link.expires_at, "allow_download": link.downloads}
        terms |= {
            "include_files": link.include_files,
            "upload_only": link.upload_only,
            "allow_upload": link.takes_uploads,
        }
        self.attempt(self.world.add_link(actor, item, link), create_link, actor, item.tenant, item_id=item_id, **terms)

    def some_link_and_actor(self):
        links = [(item, link) for item in self.world.items.values() for link in item.links]
        for item, link in self.one_of(links):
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
