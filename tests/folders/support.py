import io
import zipfile
from types import SimpleNamespace

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.documents.support import body, shareable
from tests.support.cast import Api
from tests.support.database import sql_as


def ok(response):
    assert response.status_code in (200, 201, 204), response.content
    return response.json() if response.content else None


def folder(person, title="Folder", parent=None, **more):
    where = {"parentId": parent.id} if parent else {"visibility": "private"}
    response = person.api.post("/api/folders", {"title": title, **where, **more})
    assert response.status_code == 201, response.content
    return SimpleNamespace(**response.json())


def document(person, parent, name="Notes.txt", content=b"The quokka clause", **more):
    return shareable(person, name, content, parentId=parent.id, **more)


def record(person, parent, title="Deal", **more):
    response = person.api.post("/api/entities", {"type": "deal", "title": title, "parentId": parent.id, **more})
    assert response.status_code == 201, response.content
    return SimpleNamespace(**response.json())


def change(person, item, **changes):
    return person.api.patch(f"/api/entities/{item.id}", changes)


def changed(person, item, **changes):
    response = change(person, item, confirmWidening=True, **changes)
    assert response.status_code == 200, response.content
    return response.json()


def fetched(person, item):
    return person.api.get(f"/api/entities/{item.id}").json()


def reads(person, item):
    """The application and row security must agree."""
    in_database = bool(sql_as(person.actor, "SELECT 1 FROM entities_entity WHERE id = %s", item.id))
    assert person.can_read(item) == in_database
    return in_database


def titles(response):
    assert response.status_code == 200, response.content
    return [row["title"] for row in response.json()["results"]]


def zipped(response):
    with zipfile.ZipFile(io.BytesIO(body(response))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class Deal:
    """A private folder with a teaser and a record in it, and a contract one level down."""

    def __init__(self, owner):
        self.room = folder(owner, "Falcon", description="Welcome to **Falcon**")
        self.legal = folder(owner, "Legal", self.room)
        self.contract = document(owner, self.legal, "Contract.txt", b"The quokka clause")
        self.teaser = document(owner, self.room, "Teaser.txt", b"A wombat for sale")
        self.record = record(owner, self.room, "Pipeline", fields={"stage": "Open", "notes": "Numbat margin"})


class Visitor:
    """A program that holds a link, and the proof that it last got."""

    def __init__(self, link):
        self.token, self.proof, self.api = link["token"], "", Api()

    def send(self, method, tail="", sent=None):
        return self.api.send(method, f"/api/share/{self.token}{tail}", sent, **{"X-Share-Proof": self.proof})

    def get(self, tail=""):
        return self.send("GET", tail)

    def sees(self, item):
        return self.get(f"/items/{item.id}").status_code == 200

    def accepts(self, name="Bea Bidder"):
        response = self.send("POST", "/agreement", {"name": name})
        assert response.status_code in (200, 201), response.content
        self.proof = response.json()["proof"]

    def uploads(self, name="Bid.txt", content=b"We offer an echidna", sender="Bea Bidder"):
        sent = {"file": SimpleUploadedFile(name, content), "name": sender}
        return self.api.client.post(f"/api/share/{self.token}/uploads", sent, headers={"X-Share-Proof": self.proof})
