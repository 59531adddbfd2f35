"""A database that another application uses too, with default privileges as generous as a hosted service's."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import environ
import psycopg
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db.utils import ConnectionHandler

from core.own_objects import own_tables
from core.row_security import require_restricted_role
from tests.commands.install import Install, the_one_line
from tests.commands.test_upgrade import SAMPLE_BACKUP, SECRETS
from tests.support.database import all_tables

NEIGHBOUR = """
CREATE ROLE anon;
CREATE ROLE external_web LOGIN;
ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO anon, external_web, PUBLIC;
ALTER DEFAULT PRIVILEGES GRANT ALL ON SEQUENCES TO anon, external_web, PUBLIC;
ALTER DEFAULT PRIVILEGES GRANT ALL ON FUNCTIONS TO anon, external_web;
ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO anon, external_web, PUBLIC;
CREATE TABLE accounts_payable (id serial PRIMARY KEY, payee text);
CREATE TABLE receipts (id serial, payment integer REFERENCES accounts_payable);
INSERT INTO accounts_payable (payee) VALUES ('The neighbour');
ALTER TABLE receipts ENABLE ROW LEVEL SECURITY, OWNER TO external_web;
CREATE POLICY paid ON receipts USING (payment IS NOT NULL);
CREATE FUNCTION total() RETURNS integer RETURN 1;
"""
NEIGHBOURS_STATE = """
SELECT (relname, relrowsecurity, relacl)::text FROM pg_class WHERE relname ~ '^(accounts_payable|receipts)'
UNION ALL SELECT (oid, polname)::text FROM pg_policy WHERE polrelid = 'receipts'::regclass
UNION ALL SELECT (oid, conname)::text FROM pg_constraint WHERE conrelid = 'receipts'::regclass
UNION ALL SELECT proacl::text FROM pg_proc WHERE proname = 'total'
UNION ALL SELECT defaclacl::text FROM pg_default_acl
UNION ALL SELECT payment::text FROM accounts_payable payment
UNION ALL SELECT last_value::text FROM accounts_payable_id_seq
ORDER BY 1
"""
WITHIN_REACH = """
SELECT relname::text FROM pg_class WHERE oid >= 16384 AND CASE
    WHEN relkind = 'S' THEN has_sequence_privilege(%(role)s, oid, 'USAGE, SELECT, UPDATE')
    WHEN relkind IN ('r', 'v') THEN has_table_privilege(%(role)s, oid, 'DELETE, TRUNCATE, TRIGGER')
        OR has_any_column_privilege(%(role)s, oid, 'SELECT, INSERT, UPDATE, REFERENCES')
END
UNION SELECT proname FROM pg_proc WHERE oid >= 16384 AND has_function_privilege(%(role)s, oid, 'EXECUTE')
UNION SELECT nspname FROM pg_namespace WHERE oid >= 16384 AND has_schema_privilege(%(role)s, oid, 'USAGE, CREATE')
"""
WEB_PRIVILEGES = """
SELECT oid::regclass::text, privilege_type FROM pg_class, aclexplode(relacl)
WHERE grantee = %(role)s::regrole AND NOT (relkind = 'v' AND privilege_type = 'MAINTAIN') -- means nothing on a view
UNION SELECT nspname, privilege_type FROM pg_namespace, aclexplode(nspacl) WHERE grantee = %(role)s::regrole
"""
NEIGHBOURS = {"accounts_payable", "accounts_payable_id_seq", "receipts", "receipts_id_seq", "total"}
FORGET_RULES = "COMMENT ON SCHEMA latchkey IS NULL"


@pytest.fixture
def shared(external_url):
    with psycopg.connect(external_url, autocommit=True) as database:
        database.execute("DROP ROLE IF EXISTS external_web")
        database.execute(NEIGHBOUR)
        yield database
        database.execute("DROP OWNED BY anon, external_web CASCADE; DROP ROLE anon, external_web")


@pytest.fixture
def install(folder, external_url):
    return Install(folder, DATABASE_URL=external_url, **SECRETS)


def within_reach_of_anon(database):
    return {name for (name,) in database.execute(WITHIN_REACH, {"role": "anon"})}


def web_privileges(database, role):
    return {row for row in database.execute(WEB_PRIVILEGES, {"role": role}) if row[0] not in NEIGHBOURS}


def test_latchkey_knows_every_table_that_it_makes(database):
    assert own_tables() == all_tables()


@pytest.mark.slow
def test_migrate_and_backup_leave_the_neighbour_alone_and_other_roles_out(shared, install):
    before = shared.execute(NEIGHBOURS_STATE).fetchall()

    install.succeeds("migrate", "--skip-checks")

    assert shared.execute(NEIGHBOURS_STATE).fetchall() == before
    assert within_reach_of_anon(shared) == NEIGHBOURS
    with psycopg.connect(install.variables["DATABASE_URL"], dbname="latchkey") as unshared:
        assert web_privileges(shared, "external_web") == web_privileges(unshared, "latchkey_web")

    path = install.home / "backup.zip"
    assert "accounts_payable, receipts" in install.succeeds("backup", path).stdout
    with ZipFile(path) as backup:
        assert "payable" not in str(backup.namelist()) + backup.read("manifest.json").decode()

    shared.execute("GRANT UPDATE (permissions) ON accounts_role TO anon; GRANT ALL ON django_session TO PUBLIC")
    # The web's role owns a table of the neighbour's, which is no reason to refuse it.
    with install.serving():
        assert within_reach_of_anon(shared) == NEIGHBOURS

    shared.execute("CREATE POLICY theirs ON receipts USING (can_access_entity(NULL, 'read', NULL))")
    shared.execute(FORGET_RULES)
    assert "policy theirs on table receipts" in the_one_line(install.run("migrate"))
    assert shared.execute("SELECT FROM pg_policy WHERE polname = 'theirs'").rowcount == 1


@pytest.mark.slow
def test_a_migration_that_stops_halfway_leaves_nothing_open(shared, install):
    shared.execute("CREATE TYPE procrastinate_job_status AS ENUM ()")

    assert "already exists" in install.run("migrate").stderr

    assert shared.execute("SELECT FROM pg_tables WHERE tablename = 'accounts_role'").rowcount
    assert within_reach_of_anon(shared) == NEIGHBOURS


@pytest.mark.slow
def test_restoring_a_backup_that_took_the_neighbours_table_along_leaves_that_table_alone(shared, install, folder):
    path = Path(folder, "backup.zip")
    with ZipFile(SAMPLE_BACKUP) as sample, ZipFile(path, "w") as backup:
        manifest = json.loads(sample.read("manifest.json"))
        manifest["columns"]["accounts_payable"] = ["id", "payee"]
        manifest["sequences"]["accounts_payable_id_seq"] = 7
        backup.writestr("manifest.json", json.dumps(manifest))
        backup.writestr("tables/accounts_payable", "7\tLong ago\n")
        for name in set(sample.namelist()) - {"manifest.json"}:
            backup.writestr(name, sample.read(name))
    before = shared.execute(NEIGHBOURS_STATE).fetchall()

    assert "accounts_payable" in install.succeeds("restore", path).stdout

    assert shared.execute(NEIGHBOURS_STATE).fetchall() == before
    assert shared.execute("SELECT FROM entities_entity").rowcount
    assert within_reach_of_anon(shared) == NEIGHBOURS


@pytest.mark.parametrize(
    ("theirs", "name", "command"),
    [
        ("CREATE TABLE accounts_user (id int)", "accounts_user", ["restore", SAMPLE_BACKUP]),
        ("CREATE SCHEMA latchkey", "schema latchkey", ["migrate"]),
        (
            "CREATE TABLE django_migrations AS SELECT 1 id, 'shop' app, '0001_initial' name, now() applied",
            "django_migrations",
            ["migrate"],
        ),
    ],
    ids=["table", "schema", "another Django project"],
)
@pytest.mark.slow
def test_a_name_that_the_neighbour_took_first_stops_the_install(shared, install, theirs, name, command):
    shared.execute(theirs)
    before = within_reach_of_anon(shared)

    assert name in the_one_line(install.run(*command))
    assert within_reach_of_anon(shared) == before


@pytest.mark.parametrize("builtin", ["pg_read_all_data", "pg_write_all_data"])
@pytest.mark.slow
def test_a_role_with_privileges_on_every_table_may_not_serve(shared, external_url, builtin):
    login = {**environ.Env.db_url_config(external_url), "USER": "external_web", "PASSWORD": "a test password"}
    shared.execute("ALTER ROLE external_web PASSWORD 'a test password'")
    with closing(ConnectionHandler({"default": login})["default"]) as web:
        require_restricted_role(web)
        shared.execute(f"GRANT {builtin} TO external_web")
        with pytest.raises(ImproperlyConfigured, match="bypass row-level security"):
            require_restricted_role(web)


@pytest.mark.slow
def test_migrations_started_together_take_turns(install):
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(install.succeeds, ["migrate"] * 2))

    assert sorted("No migrations to apply" in result.stdout for result in results) == [False, True]
