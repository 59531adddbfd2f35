"""What the job worker does when the database goes away. Any job may run twice, so running it again is safe."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextvars import ContextVar
from typing import Any

from django.db import Error, connection

from core.db import fetch_value
from core.outage import outage_behind

# A job that itself brings the database down must not do so for ever.
MOST_RERUNS = 3

logger = logging.getLogger(__name__)
_can_run_again = ContextVar("can run again", default=False)


def rerun_after_outage(run_job: Callable[[], Any], context: Any, worker: Any) -> Any:
    for _ in range(MOST_RERUNS):
        token = _can_run_again.set(True)
        try:
            return run_job()
        except Exception as error:
            if not outage_behind(error):
                raise
        finally:
            _can_run_again.reset(token)
        logger.warning("The job %s lost the database, and will run again.", context.job.task_name)
        _wait_for_database()
    return run_job()


def is_final(error: Exception) -> bool:
    """Whether the running job ends with this error. If it does, the database is there for it to say so."""
    if outage_behind(error):
        if _can_run_again.get():
            return False
        _wait_for_database()
    return True


async def stop_if_outcome_is_lost(run_job: Callable[[], Awaitable[Any]], context: Any, worker: Any) -> Any:
    """A job whose end could not be recorded counts as running for as long as its worker lives."""

    def check(handling: asyncio.Task) -> None:
        if not handling.cancelled() and (error := handling.exception()):
            logger.error("Could not record the end of a job, so the worker stops.", exc_info=error)
            worker.stop()

    if handling := asyncio.current_task():
        handling.add_done_callback(check)
    return await run_job()


def _wait_for_database() -> None:
    while True:
        connection.close()
        time.sleep(1)
        try:
            fetch_value("SELECT 1")
        except Error:
            continue
        return
