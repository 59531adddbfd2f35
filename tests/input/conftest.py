import pytest

from tests.input.world import running_world


@pytest.fixture(scope="package")
def world(postgres):
    with running_world() as made:
        yield made
