"""Values at the edge of what Python or PostgreSQL can hold, each of which is always tried."""

import base64

import pytest

from tests.input.variations import AWKWARD
from tests.input.world import accepted

pytestmark = pytest.mark.slow


def assert_answered(client, path, queries):
    for query in queries:
        response = client.get(path, query)
        response.getvalue()
        assert response.status_code in (200, 400), (path, query)


@pytest.mark.parametrize("moment", AWKWARD["date-time"])
def test_the_first_and_last_moments(world, moment):
    cursor = base64.urlsafe_b64encode(f"{moment.replace('Z', '+00:00')} {world.item}".encode()).decode()
    queries = [{name: moment} for name in ("since", "until", "at")] + [{"cursor": cursor}]
    history = (f"/api/entities/{world.item}/access/history", f"/items/{world.item}/history")
    for path in ("/api/audit", "/api/audit/export", *history):
        assert_answered(world.admin.pages, path, queries)


def test_what_ends_at_the_last_moment_can_still_be_shown(world):
    api, last, item = world.admin.api, {"expiresAt": "9999-12-31T23:59:59Z"}, world.item
    accepted(api.patch(f"/api/share-tokens/{world.link['id']}", last))
    accepted(api.put(f"/api/entities/{item}/shares/{world.share}", {"role": "viewer", **last}))
    pages = [f"/items/{item}/{tail}" for tail in ("share", "activity", "readers", f"share/links/{world.link['id']}")]
    try:
        for path in (*pages, "/exposure", "/admin/audit/", "/api/exposure/export", world.link["url"]):
            response = world.admin.pages.get(path)
            assert response.getvalue() and response.status_code == 200, path
        accepted(api.delete(f"/api/entities/{item}"))
        accepted(api.post(f"/api/trash/{item}/restore"))
    finally:
        world.rewind()


def test_conditions_on_fields(world):
    targets = ("min.score", "max.fields.seats", "is.fields.%s", "has.fields.stage", "sort")
    queries = [{target: value} for target in targets for value in ("1e308", "-1e-320", "%\\", "fields.%s")]
    assert_answered(world.admin.pages, "/api/entities", queries)
