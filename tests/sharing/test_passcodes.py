"""What looks the same is the same passcode, on the page and in the API."""

import pytest
from django.contrib.auth.hashers import make_password
from django.test import Client

from entities.models import Link
from tests.sharing.test_locked_links import unlock
from tests.support.cast import refused
from tests.support.database import as_operator

LOOK_ALIKES = [
    ("blue-heron-42 ", "blue-heron-42"),
    ("blue-heron-42", "\u00a0blue-heron-42\n"),
    ("cafe\u0301 noir", "caf\u00e9\u00a0noir"),
    ("\ufeffblue\u200b-heron\u00ad", "\u202ablue-heron\u202c"),
    ("ｂｌｕｅ４２\u2764\ufe0f", "blue42\u2764"),
    ("ann’s–door", "ann's-door"),
]


@pytest.fixture
def item(cast):
    return cast.member.creates(visibility="private")


def opens(link, passcode):
    by_page = Client().post(link["url"], {"password": passcode}).status_code == 302
    assert (unlock(link, password=passcode).status_code == 200) == by_page
    return by_page


def test_what_looks_the_same_opens(cast, item):
    for chosen, typed in LOOK_ALIKES:
        link = cast.member.links(item, password=chosen)
        assert opens(link, typed) and opens(link, chosen), chosen


def test_what_looks_different_does_not(cast, item):
    link = cast.member.links(item, password="café noir")
    assert not any(opens(link, typed) for typed in ("cafe noir", "Café noir", "cafénoir", " "))


def test_a_passcode_that_was_hashed_as_typed_still_opens(cast, item):
    link = cast.member.links(item, password="unused")
    for chosen, typed in [*LOOK_ALIKES[:3], ("    ", "    "), (" ｂｌｕｅ\u200b", " ｂｌｕｅ\u200b")]:
        with as_operator():
            Link.objects.filter(id=link["id"]).update(passcode_hash=make_password(chosen))
        assert opens(link, chosen) and opens(link, typed), chosen


def test_a_blank_passcode_is_refused_and_does_not_remove_the_lock(cast, item):
    link = cast.member.links(item, password="sesame")
    for blank in ("     ", "\u200b" * 5, " ab "):
        refused(cast.member.api.patch(f"/api/share-tokens/{link['id']}", {"password": blank}), 400, "password")
    assert opens(link, "sesame")
