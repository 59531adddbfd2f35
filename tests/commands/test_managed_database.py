"""The manual's SQL, run by an admin who is no superuser, on the oldest and the newest PostgreSQL."""

import tempfile
from functools import partial
from pathlib import Path

import psycopg
import pytest

from latchkey import environment
from latchkey.operations.database import embedded
from tests.commands.install import Install, the_one_line
from tests.commands.managed import Proxy, connection_to, documented_statements
from tests.commands.pooler import Pooler, find_programs
from tests.support.servers import in_a_thread

pytestmark = pytest.mark.slow
PASSWORD = "hunter2"


@pytest.fixture
def oldest():
    with tempfile.TemporaryDirectory(prefix="latchkey-managed-") as folder:
        server = Pooler(Path(folder))
        with server.server(find_programs()[0]):
            yield server


@pytest.fixture
def newest(postgres):
    """The tests' own server, where the manual's names are taken. Gives its socket and the admin's connection."""
    login = {"host": embedded.owner_connection()["HOST"], "port": 5432, "dbname": "postgres", "autocommit": True}
    with psycopg.connect(user="postgres", password=environment.secret("LATCHKEY_EMBEDDED_PASSWORD"), **login) as root:
        root.execute(f"CREATE ROLE managed_admin LOGIN CREATEROLE CREATEDB PASSWORD '{PASSWORD}'")
        try:
            with psycopg.connect(user="managed_admin", password=PASSWORD, **login) as admin:
                for statement in documented_statements(PASSWORD):
                    admin.execute(statement.replace("latchkey", "managed"))
                yield f"{login['host']}/.s.PGSQL.5432", admin
        finally:
            root.execute("DROP DATABASE IF EXISTS managed WITH (FORCE)")
            root.execute("DROP ROLE IF EXISTS managed_web, managed_owner, managed_admin")


def test_behind_a_pooler_that_wants_the_project_in_each_login(oldest, folder):
    with in_a_thread(Proxy(partial(connection_to, ("127.0.0.1", oldest.server_port)), suffix=".project")) as pooler:
        owner, web = (pooler.url(f"latchkey_{role}.project", oldest.password, "latchkey") for role in ("owner", "web"))
        install = Install(folder, DATABASE_URL=owner)
        assert "with .project after its name" in the_one_line(install.run("migrate", "--skip-checks"))
        install.variables["DATABASE_WEB_URL"] = web

        with oldest.direct() as database:
            database.execute("ALTER SCHEMA public OWNER TO service_admin")
            advice = the_one_line(install.run("migrate", "--skip-checks"))
            database.execute(f"SET ROLE service_admin; {advice.rpartition(': ')[2]}")

        with install.serving():
            assert install.request("/api/auth/token", {"email": "a@b.example", "password": "wrong"})[0] == 401
        assert "Traceback" not in install.output


def test_where_a_password_is_taken_only_in_plain(newest, folder):
    address, admin = newest
    with in_a_thread(Proxy(partial(connection_to, address), refuses_verifiers=True)) as neon:
        install = Install(folder, DATABASE_URL=neon.url("managed_owner", PASSWORD, "managed"))
        assert "CREATEROLE" in the_one_line(install.run("migrate", "--skip-checks"))
        admin.execute("DROP ROLE managed_web; ALTER ROLE managed_owner CREATEROLE")

        with install.serving():
            assert install.request("/api/auth/token", {"email": "a@b.example", "password": "wrong"})[0] == 401
