import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from uuid import uuid4

import psycopg
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, Storage, storages

from core.outage import first_line
from core.text import counted
from entities.documents.store import path_of
from latchkey import environment
from latchkey.operations.doctor import database
from latchkey.operations.doctor.findings import Finding, fault, ok, warning

SAMPLE = "SELECT stored_as FROM entities_documentfile ORDER BY queued_at DESC LIMIT 20"
CONTENT = b"Written by `latchkey doctor`, and safe to delete.\n"
S3_ADVICE = (
    "Check the LATCHKEY_S3_ settings and the AWS credentials. "
    "They must allow s3:PutObject, s3:GetObject, s3:DeleteObject and s3:ListBucket."
)


def check_store() -> Iterator[Finding]:
    store = storages["default"]
    if isinstance(store, FileSystemStorage):
        place, advice = str(store.location), "Give that folder to the account that runs Latchkey, and check the disk."
        folder = Path(place) if Path(place).exists() else environment.home()
        if os.geteuid() == 0 and folder.stat().st_uid != 0:
            # Root can write anywhere, and a folder that it made would lock the server out.
            yield warning("Not checked, since root is not the store's owner.", "Run this as the account that owns it.")
            return
        yield from _room_in(folder, "Free some space, or give LATCHKEY_HOME a larger disk.")
    else:
        place, advice = f"the bucket {os.environ.get('LATCHKEY_S3_BUCKET')}", S3_ADVICE
    yield from _room_in(Path(tempfile.gettempdir()), "Uploads wait there. Set TMPDIR to a folder with more room.")
    try:
        _write_read_and_delete(store)
    except Exception as error:  # boto3 is optional, so its errors cannot be named
        yield fault(f"Files cannot be kept in {place}: {first_line(error)}", advice)
        return
    yield ok(f"A file was written to {place}, read and deleted.")
    sample = _newest_files()
    if missing := sum(not store.exists(path) for path in sample):
        yield fault(
            f"It lacks {missing} of the newest {counted(len(sample), 'file')}.",
            "Give every machine the same folder or bucket. If the files are lost, restore a backup.",
        )


def _room_in(folder: Path, advice: str) -> Iterator[Finding]:
    free = shutil.disk_usage(folder).free
    if free < 2 * settings.DOCUMENT_MAX_SIZE:
        yield warning(f"{folder} has {free // 2**20:,} MB free, too little for two of the largest uploads.", advice)


def _write_read_and_delete(store: Storage) -> None:
    name = store.save(f"doctor-{uuid4().hex}", ContentFile(CONTENT))
    try:
        with store.open(name) as file:
            if file.read() != CONTENT:
                raise OSError("A file came back changed.")
        store.listdir("")
    finally:
        store.delete(name)


def _newest_files() -> list[str]:
    """Only the owner can see them. A database that cannot be used is reported by its own check."""
    if not database.has_owners_login():
        return []
    try:
        with database.connect_as_owner() as owner:
            return [path_of(file_id) for (file_id,) in owner.execute(SAMPLE)]
    except psycopg.Error:
        return []
