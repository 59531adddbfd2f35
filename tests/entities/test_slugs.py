import re
from importlib import import_module

import pytest

from entities.models import FormerSlug
from tests.support.cast import stored
from tests.support.database import as_operator, sql

SUFFIX = "-[a-z2-9]{8}"


@pytest.mark.parametrize(
    ("title", "pattern"),
    [
        ("Café  O'Neill / Q3?", "cafe-oneill-q3"),
        ("Новый проект", "новый-проект"),
        ("東京プロジェクト", "東京プロジェクト"),
        ("नई परियोजना", "नई-परियोजना"),
        ("مشروع جديد", "مشروع-جديد"),
        ("새 프로젝트", "새-프로젝트"),
        ("🎉 !!", "deal"),
        ("New", "new"),
        ("1" * 24, "1" * 24),
        ("x" * 300, "x" * 60),
    ],
)
def test_any_title_gets_a_slug_that_opens_it(cast, title, pattern):
    item = cast.member.creates(title)
    assert re.fullmatch(pattern + SUFFIX, item.slug)
    for address in (item.get_absolute_url(), f"/deal/{item.id}"):
        assert cast.member.pages.get(address).context["item"] == item


@pytest.mark.parametrize("change", [{"title": "Renamed"}, {"visibility": "private"}, "trash", "purge"])
@pytest.mark.parametrize("is_from_first_release", [False, True])
def test_an_address_never_comes_to_mean_another_item(cast, change, is_from_first_release):
    item = cast.member.creates("Renewal Q1")
    if is_from_first_release:
        with as_operator():
            sql("UPDATE entities_entity SET slug = 'renewal-q1'")
    address = stored(item).get_absolute_url()
    assert f'hx-post="/deal/{item.id}/edit"' in cast.editor.pages.get(f"{address}/edit").text

    if isinstance(change, dict):
        cast.member.api.patch(f"/api/entities/{item.id}", change)
    else:
        cast.member.api.delete(f"/api/entities/{item.id}")
    if change == "purge":
        assert cast.member.api.delete(f"/api/trash/{item.id}").status_code == 204
    other = cast.member2.creates("Renewal Q1", description="Theirs")
    cast.editor.pages.post(f"{address}/edit", {"title": "Renewal Q1", "description": "For the first", "version": 1})

    assert stored(other).description == "Theirs"
    assert "Theirs" not in cast.editor.pages.get(address, follow=True).text


def test_a_slug_looks_the_same_whether_or_not_a_hidden_item_has_the_title(cast):
    cast.member.creates("Taken", visibility="private")
    for title in ("taken", "free"):
        assert re.fullmatch(title + SUFFIX, cast.member2.creates(title).slug)


def test_an_address_that_the_first_release_gave_out_twice_stays_with_its_last_holder(cast):
    first, second, third = (cast.member.creates() for _ in range(3))
    with as_operator():
        for item, slug in ((first, "held"), (first, "left"), (second, "left"), (first, "alone")):
            FormerSlug.objects.create(tenant=cast.acme, entity=item, slug=slug)
        sql("UPDATE entities_entity SET slug = 'held' WHERE id = %s", third.id)
        sql(import_module("entities.migrations.0008_one_item_an_address").KEEP_LAST_HOLDER)
    cast.member.api.patch(f"/api/entities/{third.id}", {"title": "Renamed"})
    cast.member.api.patch(f"/api/entities/{first.id}", {"description": "Changed last"})

    opened = [cast.member.pages.get(f"/deal/{slug}", follow=True).context["item"] for slug in ("held", "left", "alone")]
    assert opened == [third, second, first]


def test_a_guest_cannot_probe_team_titles_by_renaming(cast):
    cast.member.creates("Taken")
    item = cast.member.creates()
    cast.member.shares(item, cast.guest, "editor")
    for title in ("taken", "free"):
        slug = cast.guest.api.patch(f"/api/entities/{item.id}", {"title": title}).json()["slug"]
        assert re.fullmatch(title + SUFFIX, slug)


def test_old_slugs_redirect_only_those_who_may_read(cast):
    item = cast.member.creates()
    moved = cast.member.api.patch(f"/api/entities/{item.id}", {"title": "Renamed", "visibility": "private"}).json()

    assert cast.member.pages.get(item.get_absolute_url()).url == moved["url"]
    assert cast.admin.pages.get(item.get_absolute_url()).status_code == 404
