from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.entities.test_saved_views import make_view
from tests.support import factories
from tests.support.cast import refused
from tests.support.database import snapshot


@pytest.fixture
def item(cast):
    return cast.member.creates("Zebra merger", visibility="private", fields={"stage": "Open", "notes": "Internal only"})


def names(rows, key="name"):
    return sorted(row[key].split()[0] for row in rows)


def test_each_reader_comes_with_their_role_and_every_reason(cast):
    workspace, team = factories.WorkspaceFactory(tenant=cast.acme), factories.TeamFactory(tenant=cast.acme)
    factories.WorkspaceMembershipFactory(workspace=workspace, user=cast.member2.user, role_id="editor")
    factories.TeamMemberFactory(team=team, user=cast.member2.user)
    item = cast.member.creates(workspace_id=workspace.id)
    cast.member.shares(item, cast.member2)
    cast.member.shares(item, cast.viewer, "editor")
    cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team.id, "role": "commenter"})
    url = f"/api/entities/{item.id}/access"

    rows = {row["name"].split()[0]: row for row in cast.member.api.get(url).json()["results"]}

    roles = {
        "Adam": "editor",
        "Edith": "editor",
        "Marco": "editor",
        "Maya": "owner",
        "Olivia": "editor",
        "Vera": "viewer",
    }
    assert {name: row["role"] for name, row in rows.items()} == roles
    assert {(reason["kind"], reason["role"], reason.get("name")) for reason in rows["Marco"]["reasons"]} == {
        ("tenant_role", "member", None),
        ("workspace_role", "editor", None),
        ("share", "viewer", None),
        ("team", "commenter", team.name),
    }
    assert names(cast.member.api.get(cast.member.api.get(url, limit=4).json()["next"]).json()["results"]) == [
        "Olivia",
        "Vera",
    ]
    refused(cast.admin.api.get(url), 403)


def test_live_links_are_listed_with_those_that_pin_the_item(cast, item):
    own, revoked = cast.member.links(item, name="Board"), cast.member.links(item)
    cast.member.api.delete(f"/api/share-tokens/{revoked['id']}")
    cast.member.shares(item, cast.member2, "owner")
    view = make_view(cast.member2, {"type": "deal"})
    pinning = cast.member2.api.post(f"/api/views/{view['id']}/link", {"name": "Marco's own"}).json()

    answer = cast.member.api.get(f"/api/entities/{item.id}/access")

    assert [(link["id"], link["name"], link["isPinned"]) for link in answer.json()["links"]] == [
        (own["id"], "Board", False),
        (pinning["id"], None, True),
    ]
    assert pinning["token"] not in answer.text


def test_a_forecast_names_who_gains_and_loses_and_changes_nothing(cast, item):
    team = factories.TeamFactory(tenant=cast.acme)
    for person in (cast.member2, cast.editor):
        factories.TeamMemberFactory(team=team, user=person.user)
    cast.member.shares(item, cast.editor)
    share = cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team.id, "role": "viewer"}).json()
    before = snapshot()

    def foretold(**change):
        answer = cast.member.api.post(f"/api/entities/{item.id}/access/forecast", change).json()
        return names(answer["gain"], "displayName"), names(answer["lose"], "displayName")

    assert foretold(visibility="public") == (["Adam", "Olivia", "Vera"], [])
    assert foretold(visibility="private") == ([], ["Edith", "Marco"])
    assert foretold(removeShareId=share["id"]) == ([], ["Marco"])
    assert "1 person loses access" in cast.member.pages.post(f"/items/{item.id}/share/shares/{share['id']}/remove").text
    assert (
        "3 people gain access"
        in cast.member.pages.post(f"/items/{item.id}/share/visibility", {"visibility": "tenant"}).text
    )
    refused(cast.member.api.post(f"/api/entities/{item.id}/access/forecast"), 400)
    assert snapshot() == before


def test_a_preview_is_read_only_uncounted_and_shows_the_owner_nothing_new(cast, item):
    link = cast.member.links(item, role="editor", password="sesame", allowedEmails=["client.example"])
    cast.member.shares(item, cast.member2, "editor")
    theirs = cast.member2.creates("Okapi plan", visibility="private")
    cast.member2.api.post(f"/api/entities/{item.id}/relations", {"targetId": theirs.id})
    before, base = snapshot(), f"/items/{item.id}/preview"

    by_link, by_person, by_admin = (
        cast.member.pages.get(f"{base}/{who}").text
        for who in (f"link/{link['id']}", f"person/{cast.member2.id}", f"person/{cast.admin.id}")
    )

    assert ("Open" in by_link, "Internal" in by_link, link["token"] in by_link) == (True, False, False)
    assert ("Internal only" in by_person, "They are editor" in by_person, "Okapi" in by_person) == (True, True, False)
    assert ("does not exist" in by_admin, "Internal" in by_admin) == (True, False)
    assert all("<fieldset disabled>" in page and "htmx-2" not in page for page in (by_link, by_person))
    assert snapshot() == before
    assert cast.member2.pages.get(f"{base}/person/{cast.member.id}").status_code == 403


def test_history_says_who_could_read_and_who_did_open(cast, item, client):
    start = timezone.now() + timedelta(minutes=1)
    with time_machine.travel(start, tick=False) as clock:
        cast.member.shares(item, cast.guest, expires_at=start + timedelta(minutes=2))
        cast.member.shares(item, cast.member2)
        link = cast.member.links(item)
        clock.shift(60)
        cast.member2.pages.get(f"/deal/{item.id}")
        client.get(link["url"])
        clock.shift(120)
        cast.admin.api.delete(f"/api/members/{cast.member2.id}")
        cast.member.api.delete(f"/api/entities/{item.id}")
        cast.member.api.delete(f"/api/trash/{item.id}")

        def asked(seconds, person=cast.admin):
            return person.api.get(
                f"/api/entities/{item.id}/access/history", at=(start + timedelta(seconds=seconds)).isoformat()
            )

        assert [names(asked(seconds).json()["results"]) for seconds in (-3600, -1, 119, 120, 180)] == [
            [],
            ["Maya"],
            ["Gus", "Marco", "Maya"],
            ["Marco", "Maya"],
            [],
        ]
        assert [len(asked(seconds).json()["links"]) for seconds in (-1, 0, 180)] == [0, 1, 0]
        assert "Zebra" not in asked(60).text + cast.admin.pages.get(f"/items/{item.id}/history").text
        refused(asked(181), 400, "at")
        refused(asked(60, cast.stranger), 404)


def test_opens_are_listed_by_person_and_by_link(cast, item, client):
    cast.member.shares(item, cast.member2)
    link, url = cast.member.links(item), f"/api/entities/{item.id}/access/history"
    assert cast.member.api.get(url).json()["opens"] == []

    assert cast.member2.can_read(item)
    client.get(link["url"])

    assert {(each["name"], each["linkId"]) for each in cast.member.api.get(url).json()["opens"]} == {
        ("Marco Moretti", None),
        ("", link["id"]),
    }
    assert cast.member.api.get(url, since=(timezone.now() + timedelta(minutes=1)).isoformat()).json()["opens"] == []
    refused(cast.member2.api.get(url), 403)
