from uuid import UUID

from procrastinate import RetryStrategy
from procrastinate.contrib.django import app

import entities.import_export.tasks  # noqa: F401
from core.db import fetch_value
from entities.documents import reading, store
from entities.search import rebuilding

RETRY = RetryStrategy(max_attempts=4, exponential_wait=3)


@app.task(name="entities.prepare_file", retry=RETRY)
def prepare_file(file_id: str) -> None:
    reading.prepare_file(UUID(file_id))


@app.task(name="entities.read_pages", retry=RETRY)
def read_pages(file_id: str) -> None:
    reading.read_pages(UUID(file_id))


@app.periodic(cron="* * * * *")
@app.task(name="entities.read_waiting_files")
def read_waiting_files(timestamp: int) -> None:
    reading.queue_waiting_files()


@app.task(name="entities.read_file")
def read_document(item_id: str, user_id: str, tenant_id: str) -> None:
    """As release 0.1.0 queued it. The upgrade has marked that file as waiting."""
    reading.queue_waiting_files()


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


@app.periodic(cron="* * * * * */15")  # the sixth column is seconds
@app.task(name="entities.refresh_search_index")
def refresh_search_index(timestamp: int) -> None:
    rebuilding.refresh_for_a_while()
