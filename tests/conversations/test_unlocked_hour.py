from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.conversations.support import Guest, meanwhile
from tests.sharing.test_locked_links import unlock
from tests.support.cast import Api, refused


@pytest.fixture
def link(cast, room, model):
    model.connect(cast.admin)
    cast.admin.sets("external_sharing", {"conversation": "allowed"})
    room.document("Lease", "The lease ends in June.")
    room.ask("When does the lease end?")
    return cast.member.api.post(f"/api/entities/{room.id}/links", {"password": "sesame"}).json()


@pytest.fixture
def guest(link):
    guest = Guest(Api(), link)
    guest.headers = {"X-Share-Proof": unlock(link, password="sesame").json()["proof"]}
    return guest


def test_a_follow_up_that_was_asked_in_time_is_answered(guest, model):
    headers = guest.headers
    with time_machine.travel(timezone.now() + timedelta(minutes=59)) as clock:
        model.script(meanwhile(lambda: clock.shift(timedelta(minutes=2)), "In June."))
        assert guest.ask("And the lease?")["answer"] == "In June."
        guest.headers = headers
        refused(guest.send(content="Another?"), 401)


def test_but_not_if_the_passcode_changed_meanwhile(cast, link, guest, model):
    path = f"/api/share-tokens/{link['id']}"
    model.script(meanwhile(lambda: cast.member.api.patch(path, {"password": "another"}), "In June."))
    refused(guest.send(content="And the lease?"), 401)
