"""How answers are written. The quick way for an item gives what DRF's own way does."""

import json

from rest_framework import serializers
from rest_framework.renderers import JSONRenderer

from accounts.principal import acting_as
from entities.access.selectors import open_item
from entities.records.api import EntitySerializer


def test_an_item_reads_the_same_alone_in_a_list_and_through_drf(cast):
    item = cast.member.creates(title="Zoë \u2028 “deal”", score=7, fields={"ratio": 1e16, "tags": ["a", None]})
    with acting_as(cast.member.actor):
        access = open_item(cast.member.actor, item.id)
    by_drf = json.loads(JSONRenderer().render(serializers.Serializer.to_representation(EntitySerializer(), access)))

    assert cast.member.api.get(f"/api/entities/{item.id}").json() == by_drf
    assert cast.member.api.get("/api/entities").json()["results"] == [by_drf]
    assert EntitySerializer(access).data == by_drf


def test_a_number_beyond_64_bits_comes_back_whole(cast):
    item = cast.member.creates(fields={"serial": 2**70 + 1})
    assert cast.member.api.get(f"/api/entities/{item.id}").json()["fields"] == {"serial": 2**70 + 1}
    assert cast.member.api.get("/api/entities").json()["results"][0]["fields"] == {"serial": 2**70 + 1}


def test_a_page_states_its_length_after_direction_overrides_are_taken_out(cast):
    page = cast.member.pages.get(cast.member.creates(description="One \u202etwo").get_absolute_url())
    assert int(page["Content-Length"]) == len(page.content)
