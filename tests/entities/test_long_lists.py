"""Lists take their ids from indexes. They must give what putting the rule to every row would."""

import random
from dataclasses import replace
from datetime import timedelta
from itertools import product
from urllib.parse import urlencode

import pytest
from django.contrib.auth.models import Permission
from django.db import ProgrammingError
from django.http import QueryDict
from django.test import RequestFactory
from django.utils import timezone
from guardian.shortcuts import assign_perm

from accounts.models import Team, TeamMember, Workspace, WorkspaceMembership
from accounts.principal import acting_as
from core.paging import Window
from entities.access import listing, shortcuts
from entities.access.selection import Selection
from entities.models import Entity, TeamGrant, UserGrant
from entities.records.filters import selection_of
from entities.saved_views.rows import readable_rows
from entities.saved_views.state import State
from entities.search import query as search
from sharing.shares.services import remove_share
from tests.support import factories
from tests.support.database import as_operator, sql
from tests.support.reads import rows_read


def fill(cast, count):
    dice, now, tenant = random.Random(8), timezone.now(), {"tenant": cast.acme}
    with as_operator():
        types = [cast.deal_type, factories.TypeFactory(**tenant, slug="firm")]
        spaces = [Workspace.objects.create(**tenant, name=name) for name in "AB"]
        WorkspaceMembership.objects.create(**tenant, workspace=spaces[0], user=cast.guest.user, role_id="viewer")
        teams = [Team.objects.create(**tenant, name=name) for name in "XYZ"]
        for team, person in product(teams[:2], (cast.member, cast.guest)):
            TeamMember.objects.create(**tenant, team=team, user=person.user)
        items = Entity.objects.bulk_create(
            Entity(
                **tenant,
                type=dice.choice(types),
                workspace=dice.choice([*spaces, None]),
                owner=dice.choice([cast.member, cast.member2, cast.editor]).user,
                title=" ".join(word for word, odds in (("often", 0.7), ("seldom", 0.02)) if dice.random() < odds),
                slug=str(n),
                score=dice.randrange(100),
                visibility=dice.choice(["private", "shared", "tenant"]),
                # Many share an instant, so that the id decides their order.
                updated_at=now - timedelta(minutes=dice.randrange(count // 4)),
                trashed_at=now if n % 50 == 0 else None,
            )
            for n in range(count)
        )
        view = Permission.objects.get(codename="view_entity")
        shareable = [item for item in items if item.visibility != "private" and not item.trashed_at]
        for model, column, holders in (
            (UserGrant, "user", [cast.member.user, cast.guest.user]),
            (TeamGrant, "group", teams),
        ):
            model.objects.bulk_create(
                model(**tenant, **{column: holder}, content_object=item, permission=view, expires_at=ends)
                for item, holder in product(shareable, holders)
                if dice.random() < 0.3
                for ends in [dice.choice([None, now - timedelta(days=1), now + timedelta(days=1)])]
            )
    return spaces


def paged_through(actor, selection, size):
    ids, cursor = [], ""
    while cursor is not None:
        window = Window.of(RequestFactory().get("/", {"cursor": cursor, "limit": size}))
        page = listing.newest_visible(actor, selection, window)
        assert len(page.rows) == size or page.next_cursor is None
        ids, cursor = ids + [access.item.id for access in page.rows], page.next_cursor
    return ids


@pytest.mark.parametrize("shut_out", [False, True])
@pytest.mark.slow
def test_every_filter_pages_through_exactly_the_readable_items(cast, monkeypatch, shut_out):
    spaces = fill(cast, 500)
    monkeypatch.setattr(listing, "STRETCHES", (20, 60))
    if shut_out:
        cast.admin.sets("external_sharing", {"firm": "off"}, workspaceId=str(spaces[0].id))
    queries = ["", "type=firm", "mine=1", "sharedWithMe=1", "visibility=shared", "visibility=tenant", "min.score=90"]
    queries += [f"workspaceId={space.id}" for space in spaces]
    queries += ["q=often", "q=seldom", "q=often+seldom", "q=often&type=deal&sharedWithMe=1", "q=often&max.score=20"]
    for person, query in product([cast.guest] if shut_out else [cast.member, cast.guest], queries):
        actor = person.actor
        selection = selection_of(actor, QueryDict(query))
        with as_operator():
            rows = Entity.objects.visible_to(actor).filter(selection.conditions).order_by("-updated_at", "-id")
            expected = [
                item.id
                for item in rows.select_related("type")
                if selection.type in (None, item.type.slug) and set(selection.words.split()) <= set(item.title.split())
            ]
        assert expected or (person, query) == (cast.guest, "mine=1"), query
        with acting_as(actor):
            assert paged_through(actor, selection, 23) == expected, (person.name, query)
            assert listing.every_visible(actor, selection).count() == len(expected), (person.name, query)
            assert listing.count_visible(actor, selection) == len(expected), (person.name, query)
            lowest = listing.first_visible(actor, selection, ["id"], 5)[:5]
            assert [item.id for item in lowest] == sorted(expected)[:5], (person.name, query)


@pytest.mark.parametrize("shut_out", [False, True])
def test_shortcuts_give_what_the_long_way_gives(cast, monkeypatch, shut_out):
    spaces = fill(cast, 240)
    with as_operator():
        sql("""UPDATE entities_entity SET title = slug, score = nullif(score / 10, 3), fields = CASE mod(score, 7)
            WHEN 0 THEN '{"stage": "Won"}' WHEN 1 THEN '{"stage": "wON", "size": 5}' WHEN 2 THEN '{"stage": "Lead"}'
            WHEN 3 THEN '{"stage": null, "size": "5"}' ELSE '{}' END::jsonb""")  # fmt: skip
    monkeypatch.setattr(listing, "STRETCHES", (5, 20))
    monkeypatch.setattr(shortcuts, "LONG_LIST", 20)
    if shut_out:
        cast.admin.sets("external_sharing", {"firm": "off"}, workspaceId=str(spaces[0].id))
    for person in [cast.guest] if shut_out else [cast.member, cast.guest]:
        actor = person.actor
        with acting_as(actor):
            readable = Entity.objects.visible_to(actor).order_by("-updated_at", "-id")
            assert shortcuts.total(actor, Selection()) == readable.count() > 20
            assert shortcuts.total(actor, Selection(type="firm")) == readable.filter(type__slug="firm").count()
            for query in ("is.fields.stage=won", "is.fields.size=5", "is.fields.size=5&is.fields.stage=WON"):
                selection = selection_of(actor, QueryDict(query))
                expected = list(readable.filter(selection.conditions).values_list("id", flat=True))
                assert shortcuts.narrowed(selection).is_indexed
                assert paged_through(actor, selection, 15) == expected != [], query
                assert listing.count_visible(actor, selection) == len(expected), query
            for query in ("has.fields.stage=oN", "has.fields.size=5&has.fields.stage=w&sharedWithMe=1"):
                selection = selection_of(actor, QueryDict(query))
                expected = list(readable.filter(selection.conditions).values_list("id", flat=True))
                assert shortcuts.sifted(actor, selection).is_indexed
                assert paged_through(actor, selection, 15) == expected != [], query
                assert listing.count_visible(actor, selection) == len(expected), query
            for sort, query in product(
                ["score", "-score", "-title", "updatedAt", "-fields.stage"], ("", "max.score=8")
            ):
                state = State("", QueryDict(query), sort)
                selection = replace(selection_of(actor, state.filters), records_only=True)
                expected = list(readable_rows(actor, state).values_list("id", flat=True)[:6])
                assert shortcuts.first_ids(actor, selection, sort, 6) == expected, (sort, query)


def test_part_of_a_value_finds_the_same_items_as_the_condition_itself(cast):
    values = ["Straße", "ÉCOLE", "100%", "a_b", "a\\b", "", 1.50, True, ["x", "y"], None]
    items = [cast.member.creates() for _ in range(len(values) + 1)]
    with as_operator():
        for item, value in zip(items, values, strict=False):
            Entity.objects.filter(id=item.id).update(fields={"2024": value})
    actor = cast.member.actor
    with acting_as(actor):
        for part in ("ß", "ss", "éc", "%", "_", "\\", ".5", "TRU", '", "', "null"):
            selection = selection_of(actor, QueryDict(urlencode({"has.fields.2024": part})))
            found = sql("SELECT unnest(latchkey.items_containing(%s, %s, %s, %s, '2024', %s))", *selection.reach, part)
            assert set(found) == set(selection.items().values_list("id")), part
            assert found or part in ("ss", "null")


def test_shortcuts_name_no_hidden_item(cast):
    cast.member2.creates(visibility="private", score=5, fields={"stage": "Won"})
    reach = Selection().reach
    with acting_as(cast.member.actor):
        assert sql("SELECT * FROM latchkey.counts_alike(NULL, false)") == []
        for sort in ("score", "fields.stage"):
            assert sql("SELECT latchkey.first_items(%s, %s, %s, %s, %s, true, 5)", *reach, sort) == []
        assert sql("SELECT latchkey.items_containing(%s, %s, %s, %s, 'stage', 'on')", *reach) == [([],)]
        assert sql("""SELECT latchkey.items_with('{"stage": "Won"}')""") == [([],)]


def test_a_page_reads_as_little_of_a_long_list_as_of_a_short_one(cast):
    fill(cast, 1500)
    with as_operator():
        sql("ANALYZE entities_entity, entities_usergrant, entities_teamgrant")
    for actor in (cast.member.actor, cast.guest.actor):
        with acting_as(actor), rows_read() as read:
            assert len(listing.newest_visible(actor, Selection(), Window(5)).rows) == 5
        assert read["entities_entity"] + read["entities_usergrant"] + read["entities_teamgrant"] < 120, read


def test_revoking_a_share_reads_only_its_own_history(cast):
    fill(cast, 500)
    item = cast.member.creates()
    share, actor = cast.member.shares(item, cast.guest), cast.member.actor
    with as_operator():
        sql("ANALYZE entities_accessfact")
    with acting_as(actor), rows_read() as read:
        remove_share(actor=actor, item_id=item.id, share_id=share.id)
    assert 0 < read["entities_accessfact"] < 10, read


def test_an_edit_moves_an_item_to_the_top_for_those_it_is_shared_with(cast):
    team = cast.admin.api.post("/api/teams", {"name": "Sales"}).json()["id"]
    cast.admin.api.put(f"/api/teams/{team}/members/{cast.member2.id}")
    first, second = (cast.member.creates(title, visibility="shared") for title in ("First", "Second"))
    for item in (first, second):
        cast.member.shares(item, cast.guest, "editor")
        cast.member.api.post(f"/api/entities/{item.id}/shares", {"teamId": team, "role": "viewer"})
    with as_operator():
        history = sql("SELECT * FROM entities_accessfact ORDER BY id")

    assert cast.guest.api.patch(f"/api/entities/{first.id}", {"score": 1}).status_code == 200

    for person in (cast.guest, cast.member2):
        assert [row["title"] for row in person.api.get("/api/entities").json()["results"]] == ["First", "Second"]
    with as_operator():
        assert sql("SELECT * FROM entities_accessfact ORDER BY id") == history


def test_hidden_matches_do_not_push_a_readable_one_out_of_the_ranking(cast, monkeypatch):
    monkeypatch.setattr(search, "MOST_RANKED", 3)
    cast.member.creates("Quokka, too old to be ranked")
    best = cast.member.creates("Quokka")
    lesser = [cast.member.creates("Other", description="quokka") for _ in range(2)]
    for _ in range(4):
        cast.member2.creates("Quokka", visibility="private")

    hits = cast.member.api.get("/api/search", q="quokka").json()["results"]

    assert [hit["id"] for hit in hits] == [str(item.id) for item in (best, *reversed(lesser))]


def test_not_even_the_operator_can_share_an_item_in_the_trash(cast):
    item = cast.member.creates()
    cast.member.api.delete(f"/api/entities/{item.id}")
    with as_operator(), pytest.raises(ProgrammingError, match="row-level security"):
        assign_perm("view_entity", cast.guest.user, item)
