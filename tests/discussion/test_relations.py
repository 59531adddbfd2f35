from uuid import uuid4

from tests.access.test_row_security import attempt
from tests.discussion.support import at, created, listed
from tests.support.cast import refused
from tests.support.database import sql_as

ADD = (
    "INSERT INTO entities_relation (id, created_at, tenant_id, source_id, target_id, label)"
    " VALUES (gen_random_uuid(), now(), %s, %s, %s, '')"
)


def test_a_relation_shows_from_both_ends_and_takes_update(cast):
    deal, client = cast.member.creates(), cast.member2.creates("Client")
    path, body = at(deal, "relations"), {"targetId": client.id, "label": "Client"}
    refused(cast.member2.api.post(path, body), 403)
    assert not attempt(cast.member2.actor, ADD, cast.acme.id, deal.id, client.id)
    relation = created(cast.member.api.post(path, body))
    refused(cast.member.api.post(path, body), 409, "targetId")
    refused(cast.member.api.post(path, {"targetId": deal.id}), 400, "targetId")
    refused(cast.member.api.post(path, {**body, "label": "x" * 101}), 400, "label")

    assert [end["title"] for end in listed(cast.viewer, path, "other")] == ["Client"]
    assert listed(cast.viewer, at(client, "relations"), "direction") == ["incoming"]
    refused(cast.viewer.api.delete(f"{path}/{relation['id']}"), 403)
    assert not attempt(cast.viewer.actor, "DELETE FROM entities_relation")
    assert cast.member2.api.delete(at(client, f"relations/{relation['id']}")).status_code == 204
    assert listed(cast.member, path, "id") == []


def test_a_hidden_end_is_absent(cast):
    deal, secret = cast.member.creates(), cast.member.creates("Zebra", visibility="private")
    path = at(deal, "relations")

    def seen_by(person):
        paths = (path, at(deal, "activity"), f"/api/entities/{deal.id}")
        return [person.api.get(each).json() for each in paths]

    before = [seen_by(person) for person in (cast.editor, cast.admin)]
    relation = created(cast.member.api.post(path, {"targetId": secret.id, "label": "Zebra"}))
    created(cast.member.api.post(at(secret, "relations"), {"targetId": deal.id}))

    assert [seen_by(person) for person in (cast.editor, cast.admin)] == before
    api, picker = cast.editor.api, f"/items/{deal.id}/relations/suggestions?title=zeb"
    hidden, made_up = (refused(api.post(path, {"targetId": each}), 404) for each in (secret.id, uuid4()))
    assert hidden == made_up
    assert refused(api.delete(f"{path}/{relation['id']}"), 404) == refused(api.delete(f"{path}/{uuid4()}"), 404)
    for page in (deal.get_absolute_url(), picker):
        assert "Zebra" not in cast.editor.pages.get(page).text
    assert "Zebra" in cast.member.pages.get(deal.get_absolute_url()).text
    assert sql_as(cast.editor.actor, "SELECT count(*) FROM entities_relation") == [(0,)]
    assert not attempt(cast.editor.actor, ADD, cast.acme.id, deal.id, secret.id)
    assert not attempt(cast.editor.actor, "DELETE FROM entities_relation")


def test_the_picker_finds_a_title_by_any_part_of_it(cast):
    deal, _ = cast.member.creates(), cast.member.creates("McDonald & Sons")
    for typed in ("mcdon", "donald", "&"):
        assert "McDonald" in cast.member.pages.get(f"/items/{deal.id}/relations/suggestions", {"title": typed}).text
