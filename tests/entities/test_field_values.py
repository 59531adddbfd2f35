"""The indexed copy of the fields' values: it follows every write, and gives what the items themselves would."""

import json
import random
from itertools import product

import pytest
from django.db import ProgrammingError

from entities.models import Entity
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


def test_no_key_or_value_is_too_large_to_save(cast):
    dice = random.Random(2)
    widest_key = "".join(chr(dice.randrange(0x20000, 0x2A000)) for _ in range(100))
    bulkiest = [[dice.randrange(1, 10) for _ in range(133)], json.loads("[" * 200 + "]" * 200)]
    items = store(cast, [cast.deal_type], [{widest_key: value, NOISE: NOISE, NOISE + "x": 1} for value in bulkiest])
    with as_operator():
        assert len(sql("SELECT id FROM latchkey_private.short_values(%s, %s)", cast.deal_type.id, widest_key)) == 2
        Entity.objects.filter(id__in=[item.id for item in items]).update(fields={"a": 1})
    assert copied(cast) == [("a", 1), ("a", 1)]


@pytest.mark.parametrize("key", ["k", LONG_KEY, LONG_KEY + "x"])
def test_order_and_matches_are_those_of_the_items_themselves(cast, key):
    with as_operator():
        types = [cast.deal_type, factories.TypeFactory(tenant=cast.acme, slug="firm")]
    store(cast, types, [{}, *({key: value, LONG_KEY + "xy": "b"} for value in VALUES * 3)])
    type_ids = [each.id for each in types]
    valued = "SELECT id FROM entities_entity WHERE type_id = ANY (%s) AND fields -> %s::text IS NOT NULL"
    with as_operator():
        for direction, most in product(("ASC", "DESC"), (1, 4, 11, 30, 100)):
            expected = sql(
                f"{valued} ORDER BY fields -> %s::text {direction}, updated_at DESC, id DESC", type_ids, key, key
            )
            first = "SELECT latchkey_private.first_by_field(%s, NULL, %s, %s, %s)"
            assert sql(first, type_ids, key, direction == "DESC", most) == expected[:most], (direction, most)
        for part in ("b", "aA", "{", NOISE[-20:]):
            expected = sql(f"{valued} AND strpos(upper(fields ->> %s::text), upper(%s)) > 0", type_ids, key, key, part)
            found = sql("SELECT latchkey_private.containing(%s, NULL, NULL, %s, %s, 100)", type_ids, key, part)
            assert sorted(found) == sorted(expected) != [], part


def test_the_web_cannot_read_the_copy(cast):
    for source in ("field_values", "present_values", "with_long_values('{}', 'stage')"):
        with pytest.raises(ProgrammingError, match="permission denied"):
            sql_as(cast.admin.actor, f"SELECT FROM latchkey_private.{source}")
