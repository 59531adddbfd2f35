import gc

import pytest
from django.core.management import call_command
from django.db import connection

from core.row_security import require_restricted_role
from latchkey import environment
from latchkey.operations.database import embedded
from tests.support import migrated_home, slow
from tests.support.cast import Api, Cast
from tests.support.copies import Copy
from tests.support.database import as_operator, empty_database, owner_connection, sql
from tests.support.furnishing import furnish
from tests.support.ordering import slow_first


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the tests marked slow")


def pytest_configure():
    # At the default of 700, the collector spends much of a run on objects that are still in use.
    gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    left_out = slow.left_out(config, items)
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]
    if hasattr(config, "workerinput"):
        items[:] = slow_first(items)


def migrate():
    with as_operator():
        # Commits do not wait for the disk: in this session, and in later ones to this database alone.
        sql("SET synchronous_commit = off")
        sql(f"ALTER DATABASE {embedded.DATABASE} SET synchronous_commit = off")
        call_command("migrate", verbosity=0)
    owner_connection().close()


@pytest.fixture(scope="session")
def migrated(django_db_blocker):
    if not (environment.home() / "postgres").exists():
        with embedded.running(), django_db_blocker.unblock():
            migrate()
        migrated_home.keep(environment.home())


@pytest.fixture(scope="session")
def postgres(migrated, django_db_blocker):
    with embedded.running(), django_db_blocker.unblock():
        migrate()
        require_restricted_role(connection)
        yield
        connection.close()
        connection.close_pool()
        owner_connection().close()


@pytest.fixture
def database(postgres):
    yield
    empty_database()


@pytest.fixture
def cast(database, request):
    return request.getfixturevalue("furnished").cast if "furnished" in request.fixturenames else Cast()


@pytest.fixture(scope="session")
def furnished_copy(postgres):
    try:
        return Copy(furnish(Cast()))
    finally:
        empty_database()


@pytest.fixture
def furnished(furnished_copy, database):
    """What `furnish(cast)` gives, without making it all again. `cast` is then the one that it was made for."""
    return furnished_copy.restore()


@pytest.fixture
def anonymous(database):
    return Api()
