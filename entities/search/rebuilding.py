"""After an upgrade or a change of language the index is made again, a few rows at a time, while it is searched."""

import time

from core.db import fetch_value

# Each batch is a transaction, and holds up an edit of its items for as long as it takes.
BATCH = 200
# Then the worker's other jobs have their turn.
SECONDS_A_TURN = 10


def refresh_for_a_while() -> None:
    until = time.monotonic() + SECONDS_A_TURN
    while fetch_value("SELECT latchkey.refresh_index(%s)", [BATCH]) and time.monotonic() < until:
        pass
