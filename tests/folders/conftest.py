import pytest

from tests.documents.conftest import own_store as own_store
from tests.folders.support import Deal


@pytest.fixture
def deal(cast):
    return Deal(cast.member)
