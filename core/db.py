import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from django.db import DatabaseError, IntegrityError, connection, transaction

from core.errors import Conflict, Forbidden, Problem

logger = logging.getLogger(__name__)


class Overruled(Forbidden):
    """Access ended between the check and the write. Anything else that causes this is a bug, so it is logged."""

    code = "access_changed"
    message = "Your access has just changed, and nothing was saved."


def fetch_row(statement: str, parameters: Sequence[Any] = ()) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return cursor.fetchone()


def fetch_rows(statement: str, parameters: Sequence[Any] = ()) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return list(cursor.fetchall())


def fetch_value(statement: str, parameters: Sequence[Any] = ()) -> Any:
    return fetch_row(statement, parameters)[0]


def lock_until_commit(name: str) -> None:
    """Transactions that give the same name take turns from here. For what has no row to lock."""
    fetch_row("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [name])


def release_connection() -> None:
    """Back to the pool, for slow work that needs none. The next query takes another."""
    if not connection.in_atomic_block:
        connection.close()


def violated_constraint(error: IntegrityError) -> str | None:
    return getattr(getattr(error.__cause__, "diag", None), "constraint_name", None)


@contextmanager
def on_violation(constraint: str, problem: Problem) -> Iterator[None]:
    """Let the database judge uniqueness, which no check beforehand can do without a race."""
    try:
        with transaction.atomic():
            yield
    except IntegrityError as error:
        if violated_constraint(error) == constraint:
            raise problem from error
        raise


@contextmanager
def races_as_conflicts() -> Iterator[None]:
    """A row or a right that was checked a moment ago can be gone by the time of the write."""
    try:
        yield
    except DatabaseError as error:
        if isinstance(error.__cause__, psycopg.errors.ForeignKeyViolation | psycopg.errors.DeadlockDetected):
            raise Conflict from error
        if isinstance(error.__cause__, psycopg.errors.InsufficientPrivilege):
            logger.error("The database refused a write that the application had allowed.", exc_info=error)
            raise Overruled from error
        raise
