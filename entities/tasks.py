from uuid import UUID

from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

import entities.import_export.tasks  # noqa: F401
from core.db import fetch_value
from entities.documents import store
from entities.documents.reading import read_file


@app.task(name="entities.read_file", retry=RetryStrategy(max_attempts=4, exponential_wait=3))
def read_document(item_id: str, user_id: str, tenant_id: str) -> None:
    read_file(item_id=UUID(item_id), user_id=UUID(user_id), tenant_id=UUID(tenant_id))


@app.task(name="entities.remove_file", retry=RetryStrategy(linear_wait=60))
def remove_file(file_id: str) -> None:
    """Queued by a trigger in `documents/documents.sql`."""
    store.remove_if_unused(UUID(file_id))


@app.periodic(cron="*/15 * * * *")
@app.task(name="entities.remove_abandoned_uploads")
def remove_abandoned_uploads(timestamp: int) -> None:
    store.remove_abandoned_uploads()


@app.periodic(cron="41 * * * *")
@app.task(name="entities.purge_old_trash")
def purge_old_trash(timestamp: int) -> None:
    fetch_value("SELECT latchkey.purge_old_trash()")
