import pytest

from tests.integrations.support import other_system
from tests.organisation.support import workspace_with


@pytest.fixture
def other(settings):
    with other_system() as server:
        settings.OUTBOUND_ORIGINS = [server.origin]
        yield server


@pytest.fixture
def workspace(cast):
    """`member` is its admin."""
    return workspace_with(cast, member="tenant_admin")
