"""Totals, sorts and filters by index, in folders and for every kind of caller, against the rule put to each row."""

import random
from dataclasses import replace
from itertools import product

import pytest
from django.http import QueryDict
from django.test import RequestFactory
from django.utils import timezone

from accounts.keys.scopes import permissions_of
from accounts.models import Membership, Team, TeamMember, Workspace, WorkspaceMembership
from accounts.principal import acting_as
from entities.access import listing, shortcuts
from entities.access.selection import Selection
from entities.models import Entity
from entities.records.filters import selection_of
from entities.saved_views.rows import page_of_rows, readable_rows
from entities.saved_views.state import State
from sharing.shares.services import share_item
from tests.folders.support import changed, folder, ok, record
from tests.support import factories
from tests.support.database import as_operator, sql

SORTS = ("score", "-score", "title", "updatedAt", "-createdAt", "fields.stage", "-fields.size")
FILTERS = ("", "is.fields.stage=won", "max.score=6", "sharedWithMe=1", "is.fields.size=5&visibility=shared")
PARTS = ("has.fields.stage=on", "has.fields.size=5&sharedWithMe=1", "has.fields.stage=w&mine=1")


def fill_folders(cast):
    """Returns a workspace. Folders reach people in each way, and hold records that inherit in each way."""
    owner, tenant, dice = cast.member2, {"tenant": cast.acme}, random.Random(3)
    with as_operator():
        factories.TypeFactory(**tenant, slug="firm")
        space, team = Workspace.objects.create(**tenant, name="A"), Team.objects.create(**tenant, name="X")
        for person, role in ((owner, "editor"), (cast.guest, "viewer"), (cast.editor, "viewer")):
            WorkspaceMembership.objects.create(**tenant, workspace=space, user=person.user, role_id=role)
        TeamMember.objects.create(**tenant, team=team, user=cast.member.user)
        Membership.objects.filter(user=cast.editor.user).update(workspace_only=True)
    for place, reach in product(({}, {"workspaceId": str(space.id)}), ("tenant", "people", "team", "nobody", "trash")):
        top = folder(owner, visibility="tenant" if reach in ("tenant", "trash") else "private", **place)
        inner = folder(owner, parent=top)
        for parent, terms in product((top, inner), ({}, {"heldBack": True}, {"inherits": False})):
            item = record(owner, parent, type=dice.choice(["deal", "firm"]))
            if terms:
                changed(owner, item, **terms)
            if dice.random() < 0.2:
                owner.shares(item, dice.choice([cast.guest, cast.member]))
        if reach == "people":
            changed(owner, inner, heldBack=True)
            for person in (cast.guest, cast.editor, cast.member):
                owner.shares(top, person)
        elif reach == "team":
            share_item(actor=owner.actor, item_id=top.id, team_id=team.id, role="viewer")
        elif reach == "trash":
            ok(owner.api.delete(f"/api/entities/{inner.id}"))
    with as_operator():
        sql("""UPDATE entities_entity SET title = md5(slug), score = nullif(mod(abs(hashtext(slug)), 9), 3),
            fields = (ARRAY['{"stage": "Won"}', '{"stage": "wON", "size": 5}', '{"stage": null, "size": "5"}', '{}'])
                [1 + mod(abs(hashtext(slug || 'x')), 4)]::jsonb""")  # fmt: skip
    return space


def compare(actor, space):
    """Returns how many items they can read."""
    with as_operator():
        readable = set(Entity.objects.visible_to(actor).values_list("id", "type__slug"))
    with acting_as(actor):
        assert shortcuts.total(actor, Selection()) == len(readable)
        for slug in ("firm", "-folder", "unknown"):
            assert shortcuts.total(actor, Selection(type=slug)) == [each for _, each in readable].count(slug)
    filters = [*FILTERS, *PARTS, f"workspaceId={space.id}&{PARTS[0]}"]
    for sort, query in (*product(SORTS, [""]), *product(["-score"], filters), ("", FILTERS[1]), ("", PARTS[0])):
        state = State("", QueryDict(query), sort)
        with acting_as(actor):
            expected = list(readable_rows(actor, state).values_list("id", flat=True))
            selection = replace(selection_of(actor, state.filters), records_only=True)
            assert listing.count_visible(actor, selection) == len(expected), query
            for start in (0, 3) if sort else (0,):
                request = RequestFactory().get("/", {"limit": 3, "cursor": start or ""})
                page = page_of_rows(request, actor, state)
                assert [each.item.id for each in page.rows] == expected[start : start + 3], (sort, query)
                assert bool(page.next_cursor) == (len(expected) > start + 3), (sort, query)
    return len(readable)


@pytest.mark.slow
def test_every_kind_of_caller_gets_what_the_long_way_gives(cast, monkeypatch):
    space = fill_folders(cast)
    monkeypatch.setattr(listing, "STRETCHES", (2, 6))
    monkeypatch.setattr(shortcuts, "LONG_LIST", 4)
    counts = [compare(cast[name].actor, space) for name in ("member2", "member", "admin", "editor", "guest")]
    assert len(set(counts)) == len(counts) and min(counts) > 10

    assert compare(cast.member.actor.within(permissions_of(["entities:read"])), space) == counts[1]
    assert compare(cast.member.actor.within(permissions_of(["members:read"])), space) == 0

    cast.admin.sets("external_sharing", {"firm": "off"}, workspaceId=str(space.id))
    partly = compare(cast.guest.actor, space)
    cast.admin.sets("external_sharing", {"-folder": "off"})
    assert 0 < compare(cast.guest.actor, space) < partly < counts[-1]


def test_a_total_is_exact_though_the_item_that_stood_for_its_group_has_just_gone(cast, monkeypatch):
    for _ in range(3):
        cast.member2.creates(visibility="tenant")
    load, actor = shortcuts.load_readable, cast.member.actor

    def load_after_a_deletion(principal, ids):
        with as_operator():
            Entity.objects.filter(id__in=ids).update(trashed_at=timezone.now())
        return load(principal, ids)

    monkeypatch.setattr(shortcuts, "load_readable", load_after_a_deletion)
    with acting_as(actor):
        assert listing.count_visible(actor, Selection()) == 2
