"""The simplest policy: call `can_access_entity` on each row. It guards a copy of the items, since policies add up."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import connection

from accounts.principal import Member, acting_as
from core.db import fetch_rows
from core.paging import DEFAULT_SIZE

COPY = """
CREATE SCHEMA baseline;
CREATE TABLE baseline.items AS SELECT * FROM entities_entity;
CREATE INDEX ON baseline.items (tenant_id, updated_at DESC, id DESC);
ALTER TABLE baseline.items ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
"""
POLICY = """
DROP POLICY IF EXISTS read ON baseline.items;
CREATE POLICY read ON baseline.items
    USING (can_access_entity(id, 'read', (SELECT current_setting('latchkey.user_id')::uuid)));
"""
FIRST_PAGE = "SELECT * FROM baseline.items WHERE tenant_id = %s ORDER BY updated_at DESC, id DESC LIMIT %s"


def copy_items() -> None:
    with connection.cursor() as cursor:
        cursor.execute(COPY)


@contextmanager
def installed_policy() -> Iterator[None]:
    """Only while it is measured, since `migrate` will not replace a function that another's policy calls."""
    with connection.cursor() as cursor:
        cursor.execute(POLICY)
        try:
            yield
        finally:
            cursor.execute("DROP POLICY read ON baseline.items")


def first_page(member: Member) -> list[UUID]:
    with acting_as(member):
        return [row[0] for row in fetch_rows(FIRST_PAGE, [member.tenant_id, DEFAULT_SIZE])]
