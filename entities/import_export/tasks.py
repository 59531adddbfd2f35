from concurrent.futures import ThreadPoolExecutor
from typing import Any
from uuid import UUID

from django.db import connection
from procrastinate.contrib.django import app

from accounts.principal import Member, acting_as, member_with_id
from core.db import fetch_value, lock_until_commit
from core.errors import NotFound, Problem
from core.jobs import is_final
from entities.import_export.importing import BadRows, import_file
from entities.import_export.options import Options
from entities.import_export.uploads import JOB, State, own_uploads

CRASHED = "The server could not finish this import, and nothing was imported. Try again."


@app.task(name=JOB)
def import_upload(upload_id: str, user_id: str, tenant_id: str) -> None:
    """Runs with the rights that the uploader has now."""
    if not (actor := member_with_id(UUID(user_id), UUID(tenant_id))):
        return
    try:
        _import(actor, upload_id)
    except BadRows as problem:
        _update(actor, upload_id, state=State.WAITING, refusal=problem.summary, errors=problem.errors)
    except Problem as problem:
        _update(actor, upload_id, state=State.WAITING, refusal=f"Nothing was imported. {problem.sentence}")
    except Exception as error:
        if is_final(error):
            _update(actor, upload_id, state=State.WAITING, refusal=CRASHED)
        raise


@app.periodic(cron="23 * * * *")
@app.task(name="entities.forget_old_uploads")
def forget_old_uploads(timestamp: int) -> None:
    fetch_value("SELECT latchkey.forget_old_uploads()")


def _import(actor: Member, upload_id: str) -> None:
    # The import is one transaction, so its progress can be seen only if another thread's connection writes it.
    with ThreadPoolExecutor(1) as reporter, acting_as(actor):

        def report(done: int, total: int) -> None:
            if not reporter.submit(_write_progress, actor, upload_id, done, total).result():
                raise NotFound  # discarded meanwhile

        # A job can be delivered twice. The second waits here, and then finds the work done.
        lock_until_commit(upload_id)
        upload = own_uploads(actor).filter(id=upload_id, state=State.RUNNING).first()
        if upload is None:
            return
        outcome = import_file(
            actor=actor,
            type=str(upload.type_id),
            data=bytes(upload.data),
            filename=upload.filename,
            options=Options(**upload.options),
            on_progress=report,
        )
        counts = {"rows_done": outcome.created + outcome.updated, "rows_updated": outcome.updated}
        if not _update(actor, upload_id, state=State.DONE, data=b"", options={}, notices=outcome.notices, **counts):
            raise NotFound


def _write_progress(actor: Member, upload_id: str, done: int, total: int) -> bool:
    try:
        return _update(actor, upload_id, rows_done=done, rows_in_all=total)
    finally:
        connection.close()


def _update(actor: Member, upload_id: str, **changes: Any) -> bool:
    with acting_as(actor):
        return bool(own_uploads(actor).filter(id=upload_id, state=State.RUNNING).update(**changes))
