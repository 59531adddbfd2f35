"""The indexed copy of the fields' values: it follows every write, and gives what the items themselves would."""

import json
import random
from itertools import product

import pytest
from django.db import ProgrammingError, transaction

from accounts.principal import HeldLink, Principal
from entities.models import Entity, Link
from tests.input.isolation import checkpoint
from tests.support import factories
from tests.support.database import as_operator, sql, sql_as

NOISE = random.Random(1).randbytes(3000).hex()  # it does not compress
LONG_KEY = NOISE[:100]
VALUES = [None, "", "a", "B", "b", 2, 10, 1.5, True, False, [], ["b"], {}, {"x": 1}, "a" * 398, "a" * 399, "z" + NOISE]


def copied(cast):
    """Fails unless the copy is exact."""
    of_acme = "SELECT field, value::text, updated_at, id FROM latchkey_private.{} WHERE type_id = %s ORDER BY 4, 1, 2"
    with as_operator():
        rows = sql(of_acme.format("field_values"), cast.deal_type.id)
        assert rows == sql(of_acme.format("present_values"), cast.deal_type.id)
    return sorted((field, json.loads(value)) for field, value, *_ in rows)


def store(cast, types, all_fields):
    with as_operator():
        return Entity.objects.bulk_create(
            Entity(tenant=cast.acme, type=types[n % len(types)], owner=cast.member.user, slug=str(n), fields=fields)
            for n, fields in enumerate(all_fields)
        )


def test_the_copy_follows_each_write_and_ends_with_its_item(cast):
    item = cast.member.creates(fields={"stage": "Lead"})
    address = f"/api/entities/{item.id}"
    assert copied(cast) == [("stage", "Lead")]
    for change in ({"fields": {"stage": "Won"}}, {"title": "Renamed"}):
        assert cast.member.api.patch(address, change).status_code == 200
        assert copied(cast) == [("stage", "Won")]
    cast.member.api.delete(address)
    assert cast.member.api.delete(f"/api/trash/{item.id}").status_code == 204
    assert copied(cast) == []


def test_an_item_can_be_saved_while_logical_replication_publishes_the_copy(cast):
    item = cast.member.creates(fields={"stage": "Lead"})
    with as_operator():
        sql("CREATE PUBLICATION mirror FOR TABLE latchkey_private.field_values")  # as FOR ALL TABLES would
    try:
        assert cast.member.api.patch(f"/api/entities/{item.id}", {"fields": {"stage": "Won"}}).status_code == 200
    finally:
        with as_operator():
            sql("DROP PUBLICATION mirror")


def test_the_tests_for_leaks_have_the_hidden_item_in_the_copy(cast, furnished):
    assert ("stage", "Zebra stage") in (before := copied(cast))
    with checkpoint() as rewind:
        cast.member.creates(fields={"stage": "Lead"})
        rewind()
    assert copied(cast) == before


def test_no_key_or_value_is_too_large_to_save(cast):
    dice = random.Random(2)
    widest_key = "".join(chr(dice.randrange(0x20000, 0x2A000)) for _ in range(100))
    bulkiest = [[dice.randrange(1, 10) for _ in range(133)], json.loads("[" * 200 + "]" * 200)]
    items = store(cast, [cast.deal_type], [{widest_key: value, NOISE: NOISE, NOISE + "x": 1} for value in bulkiest])
    with as_operator():
        assert len(sql("SELECT id FROM latchkey_private.short_values(%s, %s)", cast.deal_type.id, widest_key)) == 2
        Entity.objects.filter(id__in=[item.id for item in items]).update(fields={"a": 1})
    assert copied(cast) == [("a", 1), ("a", 1)]


def compare(types, key, among=None):
    """With the items themselves. Outside `among`, the copy's answer may hold anything."""
    type_ids = [each.id for each in types]
    valued = "SELECT id FROM entities_entity WHERE type_id = ANY (%s) AND fields -> %s::text IS NOT NULL"

    def ids(*query):
        with as_operator():
            return [item for (item,) in sql(*query) if among is None or item in among]

    for direction, most in product(("ASC", "DESC"), (100,) if among else (1, 4, 11, 30, 100)):
        expected = ids(
            f"{valued} ORDER BY fields -> %s::text {direction}, updated_at DESC, id DESC", type_ids, key, key
        )
        first = "SELECT latchkey_private.first_by_field(%s, %s, %s, %s, %s)"
        assert ids(first, type_ids, among, key, direction == "DESC", most) == expected[:most], (direction, most)
    for part in ("b", "aA", "{", NOISE[-20:]):
        expected = ids(f"{valued} AND strpos(upper(fields ->> %s::text), upper(%s)) > 0", type_ids, key, key, part)
        found = ids("SELECT latchkey_private.containing(%s, NULL, %s, %s, %s, 100)", type_ids, among, key, part)
        assert sorted(found) == sorted(expected) != [], part


@pytest.mark.parametrize("key", ["k", LONG_KEY, LONG_KEY + "x"], ids=len)
def test_order_and_matches_are_those_of_the_items_themselves(cast, key):
    with as_operator():
        types = [cast.deal_type, factories.TypeFactory(tenant=cast.acme, slug="firm")]
    items = store(cast, types, [{}, *({key: value, LONG_KEY + "xy": "b"} for value in VALUES * 3)])
    compare(types, key)
    compare(types, key, among=[item.id for item in items[:30]])


def test_they_stay_so_with_too_many_long_values_to_list(cast):
    items = store(cast, [cast.deal_type], [{"k": value} for value in VALUES * 3])
    with as_operator(), transaction.atomic():
        # Rows of the copy stand in for that many items, which would take seconds to save.
        more = "SELECT %s, 'k', '{}', now(), gen_random_uuid() FROM generate_series(1, 25000)"
        sql(f"INSERT INTO latchkey_private.field_values {more}", cast.deal_type.id)
        assert sql("SELECT latchkey_private.with_long_values(%s, 'k')", [cast.deal_type.id]) == [(None,)]
        compare([cast.deal_type], "k")
        compare([cast.deal_type], "k", among=[item.id for item in items[:30]])
        transaction.set_rollback(True)


def test_the_web_learns_from_the_copy_only_of_items_that_the_caller_can_read(cast, furnished):
    published = cast.member2.creates(fields={"stage": "Zebra crossing"}, visibility="public")
    with as_operator():
        link = Principal(link=HeldLink(Link.objects.get(entity=published).id), tenant_id=cast.acme.id)
    hidden, posing = furnished.item, Principal(user_id=cast.stranger.id, tenant_id=cast.acme.id)
    readable = [
        (cast.member.actor, [hidden, published]),
        (cast.admin.actor, [published]),
        (cast.guest.actor, [hidden]),
        *((actor, []) for actor in (link, cast.stranger.actor, posing, Principal())),
    ]
    reach = "'{owned, shared, team, inherited}', 'deal', false, NULL"
    for actor, items in readable:
        matches = sql_as(actor, f"SELECT unnest(latchkey.items_containing({reach}, 'stage', 'zebra'))")
        first = sql_as(actor, f"SELECT latchkey.first_items({reach}, 'fields.stage', true, 50)")
        assert sorted(matches) == sorted(first) == sorted((item.id,) for item in items)


def test_the_web_cannot_read_the_copy(cast):
    for source in ("field_values", "present_values", "with_long_values('{}', 'stage')"):
        with pytest.raises(ProgrammingError, match="permission denied"):
            sql_as(cast.admin.actor, f"SELECT FROM latchkey_private.{source}")
