"""Keeps generated input inside the test: it reaches no other server, and what it writes is taken back."""

import socket
from contextlib import contextmanager

import psycopg
import pytest

from latchkey import environment
from latchkey.operations.backup.tables import columns_by_table
from latchkey.operations.database import connections
from tests.support.database import COPY_THE_VALUES


class ConnectionRefusedByTest(OSError):
    pass


@contextmanager
def no_connections_but_to(allowed):
    """Yields the list of refused addresses. libpq has its own sockets, so the database stays in reach."""
    refused = []

    def guarded(real, address_in):
        def call(*arguments, **options):
            address = address_in(arguments)
            if address != allowed:
                refused.append(address)
                raise ConnectionRefusedByTest(address)
            return real(*arguments, **options)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in ("connect", "connect_ex", "sendto"):
            patch.setattr(socket.socket, name, guarded(getattr(socket.socket, name), lambda given: given[-1]))
        for name in ("getaddrinfo", "gethostbyname", "gethostbyname_ex", "gethostbyaddr"):
            patch.setattr(socket, name, guarded(getattr(socket, name), lambda given: given[:2]))
        yield refused


@contextmanager
def checkpoint():
    """Yields a function that puts every row back as it is now. Requests can so commit, as they do in use."""
    login = connections.owner()
    with psycopg.connect(
        host=login["HOST"],
        dbname=login["NAME"],
        # Only the superuser of the test's own server may switch off triggers and foreign keys for one session.
        user="postgres",
        password=environment.secret("LATCHKEY_EMBEDDED_PASSWORD"),
        options="-c session_replication_role=replica -c synchronous_commit=off -c jit=off",
        autocommit=True,
    ) as server:
        tables = {table: '"' + '", "'.join(names) + '"' for table, names in columns_by_table(server.cursor()).items()}
        server.execute(";".join(f"CREATE TEMP TABLE kept_{table} AS TABLE {table}" for table in tables))
        versions = " UNION ALL ".join(f"SELECT '{t}', count(*), sum(xmin::text::bigint) FROM {t}" for t in tables)
        kept = set(server.execute(versions))

        def rewind():
            nonlocal kept
            changed = [table for table, *_ in set(server.execute(versions)) - kept]
            for table in changed:
                server.execute(
                    f"DELETE FROM {table}; INSERT INTO {table} ({tables[table]})"
                    f" OVERRIDING SYSTEM VALUE SELECT {tables[table]} FROM kept_{table}"
                )
            if "entities_entity" in changed:
                server.execute(COPY_THE_VALUES)
            if changed:
                kept = set(server.execute(versions))

        yield rewind
