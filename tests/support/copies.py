"""Rows that are slow to make are made once, and copied back in for each test that wants them."""

from copy import deepcopy

import psycopg

from entities.documents import store
from entities.models.documents import DocumentFile
from latchkey import environment
from latchkey.operations.database import embedded
from tests.support.database import COPY_THE_VALUES, as_operator, data_tables, snapshot


class Copy:
    """The database and its stored files as they are now, with the objects that describe them."""

    def __init__(self, objects):
        self.objects, self.rows, self.tables = objects, snapshot(without=()), {}
        with as_operator():
            self.files = {file.stored_as: _content_of(file.stored_as) for file in DocumentFile.objects.all()}
        with _as_superuser() as server:
            for table in data_tables():
                with server.cursor().copy(f"COPY {table} TO STDOUT") as reader:
                    if data := b"".join(reader):
                        self.tables[table] = data

    def restore(self):
        """Into an emptied database. Returns objects that no other test has touched."""
        with _as_superuser() as server:
            # Turns triggers off for this connection alone: what they wrote is in the copy already.
            server.execute("SET session_replication_role = replica")
            server.execute("DELETE FROM entities_accessfact; DELETE FROM evidence_unsealedentry")
            for table, data in self.tables.items():
                with server.cursor().copy(f"COPY {table} FROM STDIN") as writer:
                    writer.write(data)
            server.execute(COPY_THE_VALUES)
        for file_id, content in self.files.items():
            store.put_back(file_id, content)
        assert snapshot(without=()) == self.rows
        return deepcopy(self.objects)


def _content_of(file_id):
    with store.open_file(file_id) as file:
        return file.read()


def _as_superuser():
    login, password = embedded.owner_connection(), environment.secret("LATCHKEY_EMBEDDED_PASSWORD")
    return psycopg.connect(
        host=login["HOST"], port=login["PORT"], dbname=login["NAME"], user="postgres", password=password
    )
