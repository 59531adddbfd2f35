import tempfile
from urllib.parse import quote

import psycopg
import pytest

from latchkey import environment
from latchkey.operations.database import embedded


@pytest.fixture
def folder():
    # Not pytest's own: it resets that folder's mode, which a database started by root must pass through.
    with tempfile.TemporaryDirectory(prefix="latchkey-install-") as path:
        yield path


@pytest.fixture
def external_url(postgres):
    """A second database on the tests' server, standing in for the operator's own."""
    host, password = embedded.owner_connection()["HOST"], environment.secret("LATCHKEY_EMBEDDED_PASSWORD")
    with psycopg.connect(host=host, port=5432, user="postgres", password=password, autocommit=True) as server:
        server.execute("CREATE DATABASE external")
        yield f"postgres://postgres:{password}@/external?host={quote(host)}"
        server.execute("DROP DATABASE external WITH (FORCE)")
