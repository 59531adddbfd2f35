import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from entities.models import Entity, UserGrant
from tests.support.database import as_operator


def queries(client, url):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)


def add_items(cast, count):
    """A third each: the member's own, the team's, and shared with the member."""
    model = cast.member2.creates(visibility="private")
    permission_id = cast.member2.shares(model, cast.member).row.permission_id
    kinds = [(cast.member, "private"), (cast.member2, "tenant"), (cast.member2, "shared")]
    common = {"tenant": cast.acme, "type": cast.deal_type, "title": "Deal"}
    items = [
        Entity(**common, slug=f"{count}-{n}", owner=kinds[n % 3][0].user, visibility=kinds[n % 3][1])
        for n in range(count - 1)
    ]
    grant = {"tenant": cast.acme, "user": cast.member.user, "permission_id": permission_id}
    with as_operator():
        Entity.objects.bulk_create(items)
        UserGrant.objects.bulk_create(UserGrant(**grant, content_object=item) for item in items[2::3])


@pytest.mark.parametrize(("way", "url", "expected"), [("api", "/api/entities", 5), ("pages", "/deal", 10)])
def test_a_list_of_10_and_of_1000_take_the_same_queries(cast, way, url, expected):
    client = getattr(cast.member, way)
    for count in (10, 990):
        add_items(cast, count)
        assert queries(client, url) == expected


@pytest.mark.parametrize(
    ("way", "url", "expected"),
    [("api", "/api/entities/{}", 5), ("pages", "/deal/{}", 13), ("pages", "/items/{}/share", 19)],
)
def test_an_item_takes_the_same_queries_however_widely_it_is_shared(cast, way, url, expected):
    item, client = cast.member.creates(), getattr(cast.member, way)
    for person in (cast.member2, cast.editor, cast.viewer, cast.guest):
        cast.member.shares(item, person)
        assert queries(client, url.format(item.id)) == expected
