"""Builds the schema that a backup was made with, loads it, and then migrates to today's."""

import json
from pathlib import Path
from typing import Any
from uuid import UUID
from zipfile import ZipFile

from cryptography.fernet import InvalidToken
from django.core.files import File
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from accounts.models import Tenant, User
from core.crypto import decrypt
from core.errors import Conflict
from core.own_objects import migrated_tables
from core.row_security import remove_rules, require_usable_database
from entities.documents import store
from latchkey.operations import key_marks
from latchkey.operations.backup import tables
from latchkey.operations.backup.saving import FORMAT, MANIFEST
from latchkey.operations.migrating import ClosedMigrations, sole_turn


def restore_backup(path: Path) -> list[str]:
    """Returns the tables that it passed over: release 0.1.0 backed up other applications' tables too."""
    with ZipFile(path) as archive, sole_turn(connection):
        manifest = _read_manifest(archive)
        require_usable_database(connection)
        _require_no_data()
        _migrate_to({(app, name) for app, name in manifest["migrations"]})
        # Files first: until the rows commit, the database is empty and this can be run again.
        for name in archive.namelist():
            if name.startswith("files/"):
                with File(archive.open(name)) as file:
                    file.size = archive.getinfo(name).file_size
                    store.put_back(UUID(name.removeprefix("files/")), file)
        own = migrated_tables(connection)
        _load(archive, manifest, own)
        call_command("migrate", interactive=False, verbosity=0)
    return sorted(manifest["columns"].keys() - set(own))


def _read_manifest(archive: ZipFile) -> dict[str, Any]:
    if MANIFEST not in archive.namelist():
        raise Conflict("This is not a Latchkey backup.")
    manifest: dict[str, Any] = json.loads(archive.read(MANIFEST))
    if manifest.get("format") != FORMAT:
        raise Conflict("This version cannot read that backup. Upgrade Latchkey.")
    try:
        decrypt(manifest["keyCheck"])
    except InvalidToken as error:
        raise Conflict(
            "The backup was made under other secrets. Use a new LATCHKEY_HOME that holds only the old secrets.json, "
            "or set LATCHKEY_ENCRYPTION_KEYS as it was."
        ) from error
    return manifest


def _require_no_data() -> None:
    present = connection.introspection.table_names()
    if any(model._meta.db_table in present and model.objects.exists() for model in (Tenant, User)):
        raise Conflict("This database is in use. Restore into an empty one.")


def _migrate_to(wanted: set[tuple[str, str]]) -> None:
    migrations = ClosedMigrations(connection)
    executor = MigrationExecutor(connection, migrations.on_progress)
    if not wanted <= executor.loader.graph.nodes.keys():
        raise Conflict("The backup was made by a newer version. Upgrade Latchkey.")
    if not executor.loader.applied_migrations.keys() <= wanted:
        raise Conflict("This database is newer than the backup. Restore into one that Latchkey has not yet used.")
    remove_rules(connection, migrated_tables(connection))
    targets = sorted(wanted)
    steps = executor.migration_plan(executor.loader.graph.leaf_nodes())
    with migrations:
        executor.migrate(targets, plan=[step for step in steps if (step[0].app_label, step[0].name) in wanted])


@transaction.atomic
def _load(archive: ZipFile, manifest: dict[str, Any], own: list[str]) -> None:
    with connection.connection.cursor() as cursor:
        foreign_keys = tables.drop_foreign_keys(cursor, own)
        for table in manifest["columns"].keys() & set(own):
            with archive.open(f"tables/{table}") as source:
                tables.replace_table(cursor, table, manifest["columns"][table], source)
        for statement in foreign_keys:
            cursor.execute(statement)
        sequences = tables.sequence_names(cursor, own) & manifest["sequences"].keys()
        tables.set_sequences(cursor, {name: manifest["sequences"][name] for name in sequences})
    # A backup made while keys were being changed needs the older one too. Refusing here leaves the database empty.
    if key_marks.survey_keys().lacks_a_key:
        raise Conflict(
            "The backup needs an older key too. Set LATCHKEY_ENCRYPTION_KEYS as it was. No rows were restored."
        )
