import os
from collections import Counter

from tests.access.machine import SharingMachine

# Runs that never reached one of these would prove little about it.
WORTH_REACHING = {
    *("refused", "foretold", "listed", "cut off", "reported guest"),
    *("share.added", "share.changed", "share.removed", "visibility.changed"),
    *("link.revoked", "link.rotated", "link.unpinned", "owner.changed", "item.restored"),
}


def test_model_application_and_database_agree_after_every_step(database):
    seeds = map(int, os.environ.get("SEEDS", "1 2 3").split())
    seen = sum((SharingMachine(seed).run(rounds=2) for seed in seeds), Counter())
    assert seen.keys() >= WORTH_REACHING, seen
