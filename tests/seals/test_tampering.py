"""The database's owner alters the log. They have no signing key."""

import json
from dataclasses import replace

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction

from latchkey.evidence.sealing.format.keys import NONE, Key, public_key_of
from latchkey.evidence.sealing.kinds import KINDS
from latchkey.evidence.sealing.sealer import hash_files_of, seal_for_a_while, seal_now
from latchkey.evidence.sealing.signing import signing_keys
from sharing.links.services import create_link
from tests.folders.support import Visitor, document, folder
from tests.seals.support import as_owner, fails, passes
from tests.support.database import as_operator, sql

A_COPY = """
INSERT INTO accounts_auditevent (id, created_at, tenant_id, action, actor_name, subject)
SELECT gen_random_uuid(), created_at - interval '{}', tenant_id, action, 'Forged', subject
FROM accounts_auditevent WHERE action = 'share.added' LIMIT 1
"""
UNNOTICED = "ALTER TABLE accounts_auditevent DISABLE TRIGGER USER;"


@pytest.fixture
def seals(cast):
    """Three seals, with every kind of entry between them."""
    room = folder(cast.member, "Room")
    paper = document(cast.member, room)
    hash_files_of(cast.acme.id, [paper.id])
    first = seal_now(cast.acme.id)
    cast.member.shares(room, cast.member2)
    cast.member.shares(room, cast.member2, "editor")
    assert cast.member2.can_read(paper)
    second = seal_now(cast.acme.id)
    visitor = Visitor({"token": create_link(actor=cast.member.actor, item_id=room.id, agreement="Hush").token})
    visitor.accepts()
    assert visitor.get(f"/items/{paper.id}/file").status_code == 200
    third = seal_now(cast.acme.id)
    seal_for_a_while()
    assert {kind for (kind,) in as_owner("SELECT DISTINCT kind FROM evidence_sealedentry")} == KINDS.keys()
    assert "waiting" not in passes()
    return first, second, third


def after(statement, *parameters, expecting=fails, given=()):
    """What `verify-log` says after a change, which is then undone."""
    with as_operator(), transaction.atomic():
        sql(statement, *parameters)
        said = expecting(*given)
        transaction.set_rollback(True)
    return said


def test_changing_or_removing_a_row_of_any_kind_is_detected(seals):
    for kind in KINDS.values():
        ((key,),) = as_owner("SELECT row_key FROM evidence_sealedentry WHERE kind = %s LIMIT 1", kind.name)
        one, time = f"WHERE id = '{key}'", kind.time_column
        changed = after(f"UPDATE {kind.table} SET {time} = {time} + interval '1 microsecond' {one}")
        assert f"has been changed. ({kind.table} {key})" in changed and kind.label in changed
        assert f"has been removed. ({kind.table} {key})" in after(f"DELETE FROM {kind.table} {one}")

    for statement in (
        """UPDATE accounts_auditevent SET after = after || '{"role": "owner"}' WHERE action = 'share.added'""",
        "UPDATE entities_accessfact SET data = data - 'is_active' WHERE source = 'accounts_user'",
        "UPDATE sharing_acceptance SET words = 'Shout'",
        "UPDATE sharing_linkvisit SET inner_id = NULL",
        "UPDATE evidence_filedigest SET sha256 = repeat('0', 64)",
    ):
        assert "has been changed" in after(statement), statement
    assert "has been removed" in after("UPDATE entities_accessfact SET valid_to = NULL")


def test_reordering_and_inserting_are_detected(cast, seals):
    swap_times = """
    UPDATE accounts_auditevent SET created_at = (
        SELECT min(created_at) + (max(created_at) - accounts_auditevent.created_at)
        FROM accounts_auditevent shares WHERE starts_with(action, 'share.')
    ) WHERE starts_with(action, 'share.')
    """
    swap_places = """
    UPDATE evidence_sealedentry SET position = position + 1000 WHERE seal = 2 AND position < 2;
    UPDATE evidence_sealedentry SET position = 1001 - position WHERE position >= 1000
    """
    into_a_seal = """;
    INSERT INTO evidence_sealedentry SELECT tenant_id, 2, 999, 'audit', id, now(), '', ''
    FROM accounts_auditevent WHERE actor_name = 'Forged'
    """
    assert after(swap_times).count("has been changed") == 2
    assert "The entries of seal 2" in after(swap_places)
    assert "is in no seal" in after(UNNOTICED + A_COPY.format("0"))
    assert "The entries of seal 2" in after(UNNOTICED + A_COPY.format("0") + into_a_seal)
    assert "earlier date" in after(
        "UPDATE entities_accessfact SET valid_to = now() - interval '1 day' WHERE valid_to IS NULL"
    )

    # The sealer takes it up, which must not make it honest. Nor must a forged place in the queue.
    for written_at, words in (
        ("written_at", "earlier date"),
        ("now() - interval '2 days'", "earlier date"),
        ("NULL", "added later"),
    ):
        with as_operator(), transaction.atomic():
            sql(A_COPY.format("2 days"))
            assert "earlier date" in fails()
            sql(f"UPDATE evidence_unsealedentry SET written_at = {written_at}")
            seal_now(cast.acme.id)
            assert words in fails()
            transaction.set_rollback(True)


@pytest.mark.slow
def test_a_removed_or_replaced_seal_is_detected(cast, seals):
    forger = Ed25519PrivateKey.generate()
    key = Key(1, public_key_of(forger), NONE, "2026").signed_by(forger, None)
    forged = replace(seals[1], key=key.fingerprint)
    forged = replace(forged, signature=forger.sign(forged.signed_bytes).hex())
    put = f"UPDATE evidence_storedseal SET record = %s WHERE number = 2 AND chain = '{cast.acme.id}'"

    assert "Seal 2 is missing" in after("DELETE FROM evidence_storedseal WHERE number = 2")
    assert "is in no seal" in after("DELETE FROM evidence_storedseal WHERE number = 3")
    for record in (forged.to_json(), replace(seals[1], size=1).to_json(), []):
        assert "Seal 2 has been changed or replaced" in after(put, json.dumps(record))
    assert "from another place" in after(put, json.dumps(seals[0].to_json()))
    assert "signing key that this server holds" in after(
        "UPDATE evidence_signingkey SET record = %s", json.dumps(key.to_json())
    )
    slip_in = "UPDATE evidence_signingkey SET number = 2; INSERT INTO evidence_signingkey VALUES (1, %s, '')"
    assert "Key 2 does not follow" in after(slip_in, json.dumps(key.to_json()))
    assert len(signing_keys()) == 1


@pytest.mark.slow
def test_only_a_kept_seal_shows_that_the_end_was_cut_off_or_sealed_again(cast, seals):
    kept = ("--seal", seals[2].reference)
    assert "holds each seal that was kept" in passes(*kept, "--seal", seals[0].reference)
    for kind in KINDS.values():
        as_owner(
            f"DELETE FROM {kind.table} "
            "WHERE id::text IN (SELECT row_key FROM evidence_sealedentry WHERE seal = 3 AND kind = %s)",
            kind.name,
        )
    as_owner("DELETE FROM evidence_sealedentry WHERE seal = 3; DELETE FROM evidence_storedseal WHERE number = 3")
    passes()
    assert "The kept seal 3 is gone" in fails(*kept)

    cast.member.creates()
    seal_now(cast.acme.id)
    passes()
    assert "Seal 3 is not the one that was kept" in fails(*kept)
    cast.member.creates()
    seal_now(cast.acme.id)
    put_back = "UPDATE evidence_storedseal SET record = %s WHERE number = 3"
    assert "Seal 4 does not follow" in after(put_back, json.dumps(seals[2].to_json()))


def test_bad_arguments_are_explained(cast):
    assert "not a seal's reference" in fails("--seal", "17")
    assert "no organisation with the slug 'nope'" in fails("--tenant", "nope")
    assert "globex" not in passes("--tenant", "acme")
