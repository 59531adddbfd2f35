import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.support import factories
from tests.support.cast import Api, refused
from tests.support.database import as_operator, snapshot

PAYLOAD = {"type": "deal", "sort": "title"}


@pytest.fixture
def run(tmp_path):
    def command(content, *options, name="views.json"):
        path, output = tmp_path / name, StringIO()
        path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        with as_operator():
            call_command("import_views", path, *options, stdout=output)
        return output.getvalue()

    return command


def row(owner, **more):
    return {"name": "Pipeline", "payload": PAYLOAD, "scope": "personal", "owner": owner, **more}


def test_each_view_gets_its_owner_and_a_repeat_or_a_dry_run_changes_nothing(cast, run):
    rows = [
        row("MEMBER@acme.example"),
        row(cast.member.email),
        row(str(cast.editor.id), scope="shared", shared_slug="q3"),
    ]
    before = snapshot()
    assert "Would import 3 views, 1 with a link" in run(rows, "--dry-run")
    assert snapshot() == before

    run(rows)
    views = cast.member.api.get("/api/views").json()["results"]
    cast.member.api.put(f"/api/views/{views[0]['id']}", {"name": "Renamed"})

    assert [(view["payload"], view["role"], view["visibility"]) for view in views] == [
        (PAYLOAD, "owner", "private")
    ] * 2
    assert "Imported 0 views, 0 with a link. 3 were here already." in run(rows)


def test_a_slug_opens_only_for_members_and_shows_each_their_own_rows(cast, run):
    cast.editor.creates("Restricted", visibility="shared")
    cast.editor.creates("Team")
    cast.admin.sets("external_sharing", "off")
    sheet = 'Name;Payload;Scope;Owner;Shared slug\r\nSüd;"{""type"": ""deal""}";Shared;%s;q3\r\n'
    for owner in (cast.editor, cast.stranger):
        run((sheet % owner.email).encode("utf-16"), name="views.csv")
    url = "/api/views/link/q3"

    refused(Api().get(url), 401)
    refused(cast.guest.api.get(url), 404)
    answer = cast.viewer.api.get(url).json()
    assert (answer["title"], answer["payload"], [item["title"] for item in answer["items"]]) == (
        "Süd",
        {"type": "deal"},
        ["Team"],
    )
    assert cast.stranger.api.get(url).json()["sharedBy"] == "Hana Hayashi"
    assert "Team</a>" in cast.viewer.pages.get("/share/q3").text


def test_every_bad_row_is_named_and_nothing_is_imported(cast, run):
    factories.MembershipFactory(tenant=cast.globex, user=cast.editor.user, role_id="member")
    shared = row(cast.member.email, scope="shared", shared_slug="q3")
    bad = [
        (row("nobody@acme.example"), "owner"),
        (row(cast.editor.email), "--tenant"),
        (row(cast.viewer.email), "Your role"),
        (row(cast.member.email, scope="global"), "scope"),
        (row(cast.member.email, payload="{"), "payload"),
        (row(cast.member.email, name="a\0"), "name"),
        ({**shared, "name": "Other"}, "Another view has the slug"),
    ]
    before = snapshot()

    with pytest.raises(CommandError) as refusal:
        run([shared, *(each for each, _ in bad)])

    lines = str(refusal.value).splitlines()[1:]
    assert [line.startswith(f"Row {n + 2}:") and bad[n][1] in line for n, line in enumerate(lines)] == [True] * len(bad)
    assert snapshot() == before


def test_the_owner_may_be_called_owner_user_id_or_created_by(cast, run):
    run(
        [
            {"name": "By id", "owner_user_id": str(cast.member.id), "created_by": cast.editor.email},
            {"name": "By maker", "owner_user_id": None, "created_by": cast.member.email},
        ]
    )

    assert {view["name"] for view in cast.member.api.get("/api/views").json()["results"]} == {"By id", "By maker"}
