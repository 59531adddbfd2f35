import json
from hashlib import sha256

import pytest

from latchkey.evidence.sealing.format.entries import ProvenEntry
from latchkey.evidence.sealing.format.keys import check_keys
from latchkey.evidence.sealing.proofs import LogAltered, entries_about
from latchkey.evidence.sealing.sealer import hash_files_of, seal_now
from latchkey.evidence.sealing.signing import current_signer, signing_keys
from sharing.links.services import create_link
from tests.documents.support import new_version
from tests.folders.support import Visitor, document, folder
from tests.support.database import as_operator, sql


def proven_values(person, *items):
    ids = [item.id for item in items]
    hash_files_of(person.actor.tenant_id, ids)
    seal_now(person.actor.tenant_id)
    (entries, seals), keys = entries_about(person.actor, ids), signing_keys()
    check_keys(keys)
    by_number = {seal.number: seal for seal in seals}
    for seal in seals:
        seal.check(keys)
    received = [ProvenEntry.from_json(json.loads(json.dumps(each.to_json()))) for each in entries]
    for each in received:
        each.check(by_number[each.seal])
    return [each.entry.values for each in received]


def test_an_items_entries_verify_and_name_neither_its_folder_nor_its_neighbour(cast):
    room = folder(cast.member, "Room")
    paper, neighbour = document(cast.member, room, content=b"First"), document(cast.member, room, "Other.txt")
    new_version(cast.member, paper, "Notes.txt", b"Second")
    link = create_link(actor=cast.member.actor, item_id=room.id, agreement="Keep Project Quokka secret")
    visitor = Visitor({"token": link.token})
    visitor.accepts()
    for item in (paper, neighbour):
        assert visitor.get(f"/items/{item.id}/file").status_code == 200

    alone = proven_values(cast.member, paper)

    assert {each["entry"] for each in alone} >= {"audit", "access_began", "visit", "acceptance", "file"}
    assert {each["sha256"] for each in alone if each["entry"] == "file"} == {
        sha256(text).hexdigest() for text in (b"First", b"Second")
    }
    assert "download" in {each.get("kind") for each in alone}
    for secret in (str(room.id), str(neighbour.id), "Quokka", link.token, link.token_digest, "visitor"):
        assert secret not in str(alone)
    together = proven_values(cast.member, room, paper)
    assert "Quokka" in str(together) and str(room.id) in [each.get("data.parent_id") for each in together]
    assert str(neighbour.id) not in str(together)


def test_a_reader_gets_no_history_and_others_get_nothing(cast):
    item = cast.member.creates(visibility="private")
    cast.member.shares(item, cast.member2)

    assert {each["entry"] for each in proven_values(cast.member, item)} >= {"audit", "access_began"}
    assert {each["entry"] for each in proven_values(cast.member2, item)} == {"audit"}
    assert proven_values(cast.admin, item) == proven_values(cast.stranger, item) == []


def test_an_altered_entry_is_not_handed_out(cast):
    item = cast.member.creates()
    seal_now(cast.acme.id)
    with as_operator():
        sql("UPDATE accounts_auditevent SET actor_name = 'Someone else' WHERE entity_id = %s", item.id)

    with pytest.raises(LogAltered):
        entries_about(cast.member.actor, [item.id])


def test_a_manifests_signature_serves_for_nothing_else(database):
    key = signing_keys()[-1]
    signature = current_signer().sign_manifest(b"{}")

    assert key.has_signed_manifest(b"{}", signature)
    assert not key.has_signed_manifest(b"{ }", signature)
    assert not key.has_signed(b"{}", signature)
