import pytest

from tests.support.sign_in import running_provider


@pytest.fixture(scope="module")
def running():
    with running_provider() as provider:
        yield provider


@pytest.fixture
def provider(running, cast, settings):
    settings.OIDC = running.configuration()
    return running
