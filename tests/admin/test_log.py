import csv
from datetime import timedelta

from django.utils import timezone

from accounts.teams.services import create_team
from entities.types.services import update_type
from sharing.departures.services import remove_member
from tests.admin.pages import text_of, types_in
from tests.support.cast import Person


def test_the_list_and_its_export_follow_the_same_filters(cast):
    create_team(actor=cast.owner.actor, name="Legal")
    create_team(actor=cast.admin.actor, name="Sales")
    item = cast.member.creates()
    today, day = timezone.now().date(), timedelta(days=1)

    for query, expected in (
        ({"kind": "team"}, ["Adam Achebe", "Olivia Ortega"]),
        ({"kind": "team", "person": cast.owner.id}, ["Olivia Ortega"]),
        ({"item": item.id, "since": today, "until": today}, ["Maya Mehta"]),
        ({"item": item.id, "until": "9999-12-31"}, ["Maya Mehta"]),
        ({"since": today + day}, []),
        ({"until": today - day}, []),
    ):
        listed = cast.admin.pages.get("/admin/audit/", query).context["cl"].result_list
        exported = csv.DictReader(text_of(cast.admin.pages.get("/admin/audit/export/", query)).splitlines())
        assert [event.actor_name for event in listed] == [row["actor"] for row in exported] == expected, query


def test_a_bad_filter_is_an_error_and_not_the_whole_log(cast):
    create_team(actor=cast.owner.actor, name="Legal")
    text = text_of(cast.admin.pages.get("/admin/audit/?since=soon"))
    assert "Enter a valid date" in text and "Legal" not in text
    assert cast.admin.pages.get("/admin/audit/export/?since=soon").status_code == 400


def test_a_long_log_is_paged_with_its_filters(cast):
    actor = cast.owner.actor
    for number in range(51):
        create_team(actor=actor, name=f"Team {number}")
    assert 'href="?kind=team&p=2"' in text_of(cast.admin.pages.get("/admin/audit/?kind=team"))
    for page in (2, 99):
        assert "Name: Team 0" in text_of(cast.admin.pages.get(f"/admin/audit/?kind=team&p={page}"))


def test_entries_that_the_database_wrote_read_well_too(cast):
    item = cast.member.creates()
    cast.member.shares(item, cast.viewer)
    remove_member(actor=cast.admin.actor, user_id=cast.viewer.id)
    remove_member(actor=cast.admin.actor, user_id=cast.member.id, transfer_to=cast.editor.id)
    update_type(actor=cast.admin.actor, reference="deal", fields=[{"key": "Notes", "kind": "text", "public": True}])

    text = text_of(cast.admin.pages.get("/admin/audit/"))
    for expected in ("Removed Vera Vance", "from Maya Mehta to Edith Engel", "Successor: Edith", "→ Notes (on links)"):
        assert expected in text
    assert f'data-value="{cast.member.id}"' in types_in(cast.admin.pages, "/admin/audit/", "person", "maya").text


def test_a_log_too_long_to_count_claims_no_total_and_still_reaches_its_end(cast, monkeypatch):
    monkeypatch.setattr("latchkey.administration.tables.NearbyPages.ROWS_AHEAD", 51)
    actor = cast.owner.actor
    for number in range(52):
        create_team(actor=actor, name=f"Team {number}")
    first, last = (text_of(cast.admin.pages.get(f"/admin/audit/?kind=team&p={page}")) for page in (1, 2))
    assert "in all" not in first and 'href="?kind=team&p=2"' in first
    assert "Page 2 of 2, 52 in all" in last and "Name: Team 0" in last


def test_an_items_entry_shows_its_end_as_a_time_and_escapes_a_name_once(cast):
    item, end = cast.member.creates(), timezone.now() + timedelta(days=3)
    cast.member.links(item, expiresAt=end)
    cast.member.shares(item, Person(cast.acme, "o@acme.example", "Pat <b>O'Neil", "member"), expires_at=end)

    page = cast.admin.pages.get("/admin/audit/").text

    assert "Created a link (viewer until <time datetime=" in page
    assert "Shared with Pat &lt;b&gt;O&#x27;Neil as viewer until <time datetime=" in page
    assert "&lt;time" not in page
