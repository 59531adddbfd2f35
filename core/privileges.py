"""Takes back what was granted on Latchkey's objects, as default privileges do to each new one."""

from django.db.backends.base.base import BaseDatabaseWrapper

from core.own_objects import IS_OWN_RELATION, own_tables, query_parameters

FIND_REVOCATIONS = f"""
WITH own_schemas AS (SELECT oid, nspname, nspowner, nspacl FROM pg_namespace WHERE nspname = ANY (%(schemas)s)),
relations AS (
    SELECT oid, relowner, relacl FROM pg_class WHERE relnamespace IN (SELECT oid FROM own_schemas) OR {IS_OWN_RELATION}
),
objects (name, owner, privileges) AS (
    SELECT format('SCHEMA %%I', nspname), nspowner, nspacl FROM own_schemas
    UNION ALL
    SELECT format('TABLE %%s', oid::regclass), relowner, relacl FROM relations
    UNION ALL
    SELECT format('TABLE %%s', oid::regclass), relowner, attacl
    FROM relations JOIN pg_attribute ON attrelid = oid WHERE attacl IS NOT NULL AND NOT attisdropped
    UNION ALL
    -- A function with no list of its own is open to everyone.
    SELECT format('ROUTINE %%s', oid::regprocedure), proowner, coalesce(proacl, acldefault('f', proowner)) FROM pg_proc
    WHERE pronamespace IN (SELECT oid FROM own_schemas)
        OR pronamespace = 'public'::regnamespace AND proname ~ %(functions)s
)
SELECT format(
    'REVOKE ALL ON %%s FROM %%s CASCADE;', name, string_agg(DISTINCT coalesce(quote_ident(rolname), 'PUBLIC'), ', ')
)
FROM objects CROSS JOIN aclexplode(privileges) LEFT JOIN pg_roles ON pg_roles.oid = grantee
WHERE grantee <> owner AND coalesce(rolname, '') <> ALL (%(spared)s::text[])
GROUP BY name
"""  # noqa: S608


def revoke_privileges(connection: BaseDatabaseWrapper, *, spared: tuple[str, ...] = ()) -> None:
    """From PUBLIC and from every role but the owner and those spared."""
    with connection.cursor() as cursor:
        cursor.execute(FIND_REVOCATIONS, {**query_parameters(own_tables()), "spared": list(spared)})
        if statements := "".join(statement for (statement,) in cursor.fetchall()):
            cursor.execute(statements)
