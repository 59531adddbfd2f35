import re
from datetime import timedelta

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from tests.documents.support import pdf_of, shareable
from tests.support.cast import refused
from tests.support.database import sql_as


@pytest.fixture
def item(cast):
    return shareable(cast.member, "Terms.pdf", pdf_of("One", "Two", "Three"))


def opens(link):
    page = Client().get(f"/share/{link['token']}").text
    assert "Reading is recorded" in page
    return re.search('data-ticket="([^"]+)"', page)[1]


def report(link, ticket, seconds, minutes_later=5):
    with time_machine.travel(timezone.now() + timedelta(minutes=minutes_later)):
        client = Client(enforce_csrf_checks=True)
        return client.post(f"/share/{link['token']}/reading-time", {"ticket": ticket, "seconds": seconds}).status_code


def visits(person, link):
    return person.api.get(f"/api/share-tokens/{link['id']}/visits").json()["results"]


def test_the_owner_sees_each_visit_with_its_time_on_each_page(cast, item):
    link = cast.member.links(item)
    first, second = opens(link), opens(link)
    assert [report(link, first, each) for each in ("5,0,0", "5,0,70", "5,0,70", "5,0,10")] == [204] * 4
    report(link, second, "0,3,0")
    Client().get(f"/share/{link['token']}/file")

    rows = [(row["kind"], row["seconds"], row["version"], row["pages"]) for row in visits(cast.member, link)]
    assert rows == [
        ("download", 0, None, []),
        ("open", 3, 1, [{"page": 2, "seconds": 3}]),
        ("open", 75, 1, [{"page": 1, "seconds": 5}, {"page": 3, "seconds": 70}]),
    ]
    panel = cast.member.pages.get(f"/items/{item.id}/share/links/{link['id']}/visits").text
    assert "Read for 1 min 15 s · 2 of 3 pages · longest on page 3" in panel
    for person in (cast.viewer, cast.editor, cast.stranger):
        refused(person.api.get(f"/api/share-tokens/{link['id']}/visits"), 404)
        assert sql_as(person.actor, "SELECT 1 FROM sharing_readingtime") == []
    cast.member.api.delete(f"/api/share-tokens/{link['id']}")
    assert report(link, first, "5,9,70") == 404
    assert visits(cast.member, link)[2]["seconds"] == 75


def test_a_report_must_be_of_this_visit_and_possible(cast, item):
    link, other = cast.member.links(item), cast.member.links(item)
    ticket = opens(link)
    assert report(other, ticket, "1,1,1") == report(link, f"{ticket}x", "1,1,1") == 400
    assert {report(link, ticket, each) for each in ("1,1", "1,1,-1", "1,1,x", "", "1,1,9999999999")} == {400}
    report(link, ticket, "200,200,200")
    assert [row["seconds"] for row in visits(cast.member, link)] == [0]


def test_pages_fetched_without_opening_the_link_still_leave_a_visit(cast, item):
    link = cast.member.links(item, role="commenter")
    for number in (1, 2, 3):
        assert cast.stranger.pages.get(f"/api/share/{link['token']}/pages/{number}").status_code == 200
    cast.guest.pages.get(f"/share/{link['token']}/find?q=one")
    assert [row["email"] for row in visits(cast.member, link)] == [cast.guest.user.email, cast.stranger.user.email]
