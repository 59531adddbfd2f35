"""Tables as COPY text, which every PostgreSQL version reads. `pg_dump` output does not load into an older server."""

from typing import IO, Any

from psycopg import Cursor, sql

from core.own_objects import IS_OWN_RELATION, own_tables

CHUNK = 1 << 20
COLUMNS = f"""
SELECT relname, array_agg(attname::text ORDER BY attnum)
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
WHERE {IS_OWN_RELATION} AND relkind = 'r' AND relname <> 'django_migrations'
  AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
GROUP BY relname ORDER BY relname
"""  # noqa: S608
SEQUENCES = f"SELECT relname, pg_sequence_last_value(oid) FROM pg_class WHERE {IS_OWN_RELATION} AND relkind = 'S'"  # noqa: S608
FOREIGN_KEYS = f"""
SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
       format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname, pg_get_constraintdef(oid))
FROM pg_constraint WHERE contype = 'f' AND conrelid IN (SELECT oid FROM pg_class WHERE {IS_OWN_RELATION})
"""  # noqa: S608


def columns_by_table(cursor: Cursor[Any], tables: list[str] | None = None) -> dict[str, list[str]]:
    return dict(_about(tables, cursor, COLUMNS))


def sequence_values(cursor: Cursor[Any], tables: list[str] | None = None) -> dict[str, int]:
    return {name: value for name, value in _about(tables, cursor, SEQUENCES) if value is not None}


def sequence_names(cursor: Cursor[Any], tables: list[str]) -> set[str]:
    return {name for name, _ in _about(tables, cursor, SEQUENCES)}


def set_sequences(cursor: Cursor[Any], values: dict[str, int]) -> None:
    for name, value in values.items():
        cursor.execute("SELECT setval(quote_ident(%s), %s)", [name, value])


def drop_foreign_keys(cursor: Cursor[Any], tables: list[str] | None = None) -> list[str]:
    """So that tables load in any order. Returns the statements that put them back, and check them."""
    keys = _about(tables, cursor, FOREIGN_KEYS)
    for drop, _ in keys:
        cursor.execute(drop)
    return [add for _, add in keys]


def write_table(cursor: Cursor[Any], table: str, columns: list[str], target: IO[bytes]) -> None:
    with cursor.copy(_copy(table, columns) + sql.SQL(" TO STDOUT")) as rows:
        for row in rows:
            target.write(row)


def replace_table(cursor: Cursor[Any], table: str, columns: list[str], source: IO[bytes]) -> None:
    name = sql.Identifier(table)
    # Not TRUNCATE, which another application's foreign key to this table would forbid.
    cursor.execute(sql.SQL("ALTER TABLE {0} DISABLE TRIGGER USER; DELETE FROM {0}").format(name))
    with cursor.copy(_copy(table, columns) + sql.SQL(" FROM STDIN")) as rows:
        while chunk := source.read(CHUNK):
            rows.write(chunk)
    cursor.execute(sql.SQL("ALTER TABLE {0} ENABLE TRIGGER USER; ANALYZE {0}").format(name))


def _about(tables: list[str] | None, cursor: Cursor[Any], query: str) -> list[Any]:
    return cursor.execute(query, {"tables": tables or own_tables()}).fetchall()


def _copy(table: str, columns: list[str]) -> sql.Composed:
    return sql.SQL("COPY {} ({})").format(sql.Identifier(table), sql.SQL(", ").join(map(sql.Identifier, columns)))
