"""Tests commit for real, logged in as the web's role. Only their set-up uses the owner's login."""

from contextlib import contextmanager
from functools import cache

from django.db import connection, connections
from django.db.utils import ConnectionHandler

from accounts.principal import acting_as
from latchkey.operations.database import connections as logins

KEPT_BETWEEN_TESTS = {
    "django_migrations",
    "django_content_type",
    "auth_permission",
    "accounts_role",
    "evidence_signingkey",
}
# Signing in and opening an item change these, even in a request that is then refused.
CHANGED_BY_LOOKING = (
    "django_session",
    "core_attemptcount",
    "accounts_tokenfamily",
    "accounts_user",
    "entities_itemopen",
)
# Deleting wrote history, which is gone too. What is left waits to be sealed, as in a new install.
QUEUE_THE_ROLES = """
WITH emptied AS (DELETE FROM evidence_unsealedentry)
INSERT INTO evidence_unsealedentry (chain, kind, row_key, written_at)
SELECT latchkey_private.chain_of(NULL), kind, id, at
FROM entities_accessfact, LATERAL (VALUES ('access_began', valid_from), ('access_ended', valid_to)) edge (kind, at)
WHERE at IS NOT NULL ORDER BY at
"""
# For whoever has put items back with the triggers off.
COPY_THE_VALUES = """
DELETE FROM latchkey_private.field_values;
INSERT INTO latchkey_private.field_values TABLE latchkey_private.present_values
"""


@cache
def owner_connection():
    owner = ConnectionHandler({"default": logins.owner()})["default"]
    owner.inc_thread_sharing()
    return owner


@contextmanager
def as_operator():
    web = connections["default"]
    connections["default"] = owner_connection()
    try:
        yield
    finally:
        connections["default"] = web


def sql(statement, *parameters):
    """The rows of a query, or the number of rows that a write touched."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else cursor.rowcount


def sql_as(principal, statement, *parameters):
    with acting_as(principal):
        return sql(statement, *parameters)


@cache
def all_tables():
    with as_operator():
        return [name for (name,) in sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")]


def data_tables():
    return [table for table in all_tables() if table not in KEPT_BETWEEN_TESTS]


def empty_database():
    # One statement, so that foreign keys are checked only when all rows are gone.
    tables = [table for table in data_tables() if table != "entities_accessfact"]
    deletes = ", ".join(f"d{n} AS (DELETE FROM {table})" for n, table in enumerate(tables))
    with as_operator():
        sql("DELETE FROM procrastinate_jobs")
        sql(f"WITH {deletes} SELECT")
        sql("DELETE FROM entities_accessfact WHERE source <> 'accounts_role'")
        sql(f"{QUEUE_THE_ROLES}; DELETE FROM evidence_signingkey WHERE number > 1")


def snapshot(*, without=CHANGED_BY_LOOKING):
    """Every row of `data_tables`, as text. Opens that are left out are left out of the sealer's queue too."""
    parts = {table: f"SELECT '{table}', t::text FROM {table} t" for table in data_tables() if table not in without}
    if "entities_itemopen" in without and "evidence_unsealedentry" in parts:
        parts["evidence_unsealedentry"] += " WHERE kind <> 'open'"
    with as_operator():
        return sorted(sql(" UNION ALL ".join(parts.values())))
