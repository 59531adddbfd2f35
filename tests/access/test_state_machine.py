import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.access.machine import SharingMachine

QUICK = settings(
    max_examples=3,
    stateful_step_count=25,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


@pytest.mark.parametrize("chosen_seed", [1, 2])
def test_model_application_and_database_agree_after_every_step(database, chosen_seed):
    SharingMachine.seen.clear()

    run_state_machine_as_test(seed(chosen_seed)(lambda: SharingMachine()), settings=QUICK)

    # A run that never reached one of these would prove little about it.
    wanted = {
        "refused",
        "foretold",
        "share.added",
        "share.changed",
        "share.removed",
        "visibility.changed",
        "link.revoked",
        "link.rotated",
        "owner.changed",
        "item.restored",
        "listed",
        "reported guest",
    }
    assert wanted <= {name for name, count in SharingMachine.seen.items() if count}
