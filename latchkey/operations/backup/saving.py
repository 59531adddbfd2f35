"""A backup is a ZIP: `manifest.json`, `tables/<name>` and `files/<id>`. It holds no secret key."""

import json
import os
import shutil
import tempfile
from pathlib import Path
from uuid import UUID
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from core.crypto import encrypt
from core.errors import Conflict
from core.own_objects import migrated_tables
from entities.documents import store
from entities.models.documents import DocumentFile
from latchkey.operations import key_marks
from latchkey.operations.backup import tables

FORMAT = 1
MANIFEST = "manifest.json"


def save_backup(path: Path) -> list[UUID]:
    """Safe while the server runs. Returns the files that the database names and the store lacks."""
    # Linked into place when whole, so a failure leaves no half backup and replaces no earlier one.
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".latchkey-backup-") as draft:
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
            missing = [file_id for file_id in _save_database(archive) if not _save_file(archive, file_id)]
        draft.flush()
        os.fsync(draft.fileno())
        os.link(draft.name, path)
    return missing


@transaction.atomic
def _save_database(archive: ZipFile) -> list[UUID]:
    with connection.connection.cursor() as cursor:
        # With row security off, a role that it would restrict gets an error, and not a backup of nothing.
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL row_security = off")
        migrations, own = _applied_migrations(), migrated_tables(connection)
        # Restoring asks for the key that the backup was made under, so that must be the database's.
        key_marks.survey_keys().require_fit()
        columns = tables.columns_by_table(cursor, own)
        for table, names in columns.items():
            with archive.open(f"tables/{table}", "w", force_zip64=True) as target:
                tables.write_table(cursor, table, names, target)
        manifest = {
            "format": FORMAT,
            "migrations": migrations,
            "columns": columns,
            "sequences": tables.sequence_values(cursor, own),
            "keyCheck": encrypt(MANIFEST),
        }
    archive.writestr(MANIFEST, json.dumps(manifest))
    # A database that has not been migrated since release 0.1.0 names each file by its id.
    name = "stored_as" if "stored_as" in columns[DocumentFile._meta.db_table] else "id"
    return list(DocumentFile.objects.values_list(name, flat=True).distinct())


def _applied_migrations() -> list[tuple[str, str]]:
    loader = MigrationLoader(connection)
    applied = {key for key in loader.applied_migrations if key[0] in loader.migrated_apps}
    if not applied <= loader.disk_migrations.keys():
        raise Conflict("The database is from a newer version, and this one would miss its tables. Upgrade Latchkey.")
    return sorted(applied)


def _save_file(archive: ZipFile, file_id: UUID) -> bool:
    try:
        with store.open_file(file_id) as source, archive.open(f"files/{file_id}", "w") as target:
            shutil.copyfileobj(source, target)
    except store.FileMissing:
        return False
    return True
