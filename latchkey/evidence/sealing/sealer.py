"""Turns what waits into seals, a batch to a transaction."""

import json
import logging
import secrets
import time
from collections.abc import Collection
from dataclasses import replace
from hashlib import sha256
from itertools import takewhile
from uuid import UUID

from django.db import DataError, IntegrityError, transaction
from django.utils import timezone

from core.db import fetch_row, fetch_rows, fetch_value
from entities.documents import store
from latchkey.evidence.sealing.format import Broken, moment_text
from latchkey.evidence.sealing.format.entries import Entry
from latchkey.evidence.sealing.format.keys import NONE
from latchkey.evidence.sealing.format.seals import Seal
from latchkey.evidence.sealing.format.tree import Tree
from latchkey.evidence.sealing.kinds import fields_of
from latchkey.evidence.sealing.signing import Signer, current_signer

BATCH_SIZE = 1000
SECONDS_A_JOB = 5

logger = logging.getLogger(__name__)


def hash_files_of(tenant_id: UUID, item_ids: Collection[UUID]) -> None:
    """So that the next seal holds their digests. It checks no access."""
    signer = current_signer()
    query = "SELECT * FROM latchkey.unhashed_files_of(%s, %s, %s::uuid[])"
    for file in fetch_rows(query, [signer.database_pass, tenant_id, list(item_ids)]):
        _hash_file(signer, *file)


def seal_now(tenant_id: UUID) -> Seal | None:
    """Seals all that has committed, and returns the latest seal.

    It checks no access. Call it outside a transaction if you can: other sealers wait until that one ends.
    """
    signer = current_signer()
    while _may_have_left_more(seal_batch(signer, tenant_id)):
        pass
    return latest_seal(signer, tenant_id)


def seal_for_a_while() -> None:
    """Chains take turns, so that one organisation's backlog delays no other."""
    signer, deadline = current_signer(), time.monotonic() + SECONDS_A_JOB
    chains = [chain for (chain,) in fetch_rows("SELECT latchkey.chains_with_unsealed(%s)", [signer.database_pass])]
    while chains and time.monotonic() < deadline:
        chains = [chain for chain in chains if _may_have_left_more(_try_batch(signer, chain))]


def hash_files_for_a_while() -> None:
    signer, deadline = current_signer(), time.monotonic() + SECONDS_A_JOB
    while time.monotonic() < deadline:
        if not (file := fetch_row("SELECT * FROM latchkey.take_unhashed_file(%s)", [signer.database_pass])):
            return
        _hash_file(signer, *file)


def latest_seal(signer: Signer, chain: UUID) -> Seal | None:
    record = fetch_value("SELECT latchkey.latest_seal(%s, %s)", [signer.database_pass, chain])
    return Seal.from_json(json.loads(record)) if record else None


@transaction.atomic
def seal_batch(signer: Signer, chain: UUID) -> Seal | None:
    waiting = fetch_rows("SELECT * FROM latchkey.take_unsealed(%s, %s, %s)", [signer.database_pass, chain, BATCH_SIZE])
    if not waiting:
        return None
    is_old = waiting[0][3] is None
    batch = list(takewhile(lambda row: (row[3] is None) == is_old, waiting))
    entry_secrets = [secrets.token_bytes(16) for _ in batch]
    leaves = [Entry.of(fields_of(*row[1:]), secret).leaf for row, secret in zip(batch, entry_secrets, strict=True)]
    previous = latest_seal(signer, chain)
    seal = Seal(
        organisation=str(chain),
        number=previous.number + 1 if previous else 1,
        previous=previous.digest if previous else NONE,
        size=len(batch),
        root=Tree(leaves).root.hex(),
        sealed_at=moment_text(timezone.now()),
        after_the_fact=is_old,
        key=signer.fingerprint,
    )
    seal = replace(seal, signature=signer.private.sign(seal.signed_bytes).hex())
    values = [signer.database_pass, json.dumps(seal.to_json()), [row[0] for row in batch], entry_secrets, leaves]
    fetch_value("SELECT latchkey.add_seal(%s, %s::jsonb, %s::bigint[], %s::bytea[], %s::bytea[])", values)
    return seal


def _try_batch(signer: Signer, chain: UUID) -> Seal | None:
    """A chain that has been damaged must not stop the others."""
    try:
        return seal_batch(signer, chain)
    except (Broken, DataError, IntegrityError):
        logger.exception("Cannot add a seal for the organisation %s. Run: latchkey verify-log", chain)
        return None


def _may_have_left_more(seal: Seal | None) -> bool:
    return seal is not None and (seal.size == BATCH_SIZE or seal.after_the_fact)


def _hash_file(signer: Signer, file_id: UUID, stored_as: UUID | None, size: int) -> None:
    """A file that was deleted meanwhile only leaves the queue."""
    digest = sha256()
    if stored_as:
        path = store.path_of(stored_as)
        if not store.exists(path):
            logger.warning("The file %s is not in the store, so its digest is not yet sealed.", stored_as)
            return
        for chunk in store.chunks(path, 0, size):
            digest.update(chunk)
    fetch_value("SELECT latchkey.add_file_digest(%s, %s, %s)", [signer.database_pass, file_id, digest.hexdigest()])
