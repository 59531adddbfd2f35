import pytest

from tests.access.test_state_machine import reached_by

RARER = {"restored a tree", "item.purged", "upload only", "link.suspended", "reported team", "reported guest_owner"}


@pytest.mark.slow
def test_model_application_and_database_agree_on_further_seeds(database):
    assert not RARER - reached_by("1 2 3 233")
