import os
import time
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import psycopg
from django.core.exceptions import ImproperlyConfigured
from django.db import Error
from django.db.utils import ConnectionHandler

from core.db import fetch_row, fetch_rows
from core.outage import first_line
from core.row_security import require_restricted_role
from core.text import counted
from latchkey.operations import preflight
from latchkey.operations.database import connections
from latchkey.operations.doctor.findings import Finding, fault, ok, warning
from latchkey.operations.monitoring.job_queue import survey_queue

MOST_SECONDS_APART = 30
LONGEST_WAIT = 600
NOT_CHECKED = warning("Not checked, since the database is not ready.", "Run: latchkey doctor database")
ABOUT_SERVER = """
SELECT split_part(current_setting('server_version'), ' ', 1), current_setting('server_encoding'),
    current_setting('fsync')::bool, extract(epoch FROM clock_timestamp())::float
"""
FAILED_LATELY = """
SELECT task_name, count(DISTINCT job.id) FROM procrastinate_jobs job JOIN procrastinate_events ON job_id = job.id
WHERE status = 'failed' AND type = 'failed' AND at > now() - interval '1 day' GROUP BY 1 ORDER BY 1
"""


def check_database() -> Iterator[Finding]:
    if refusal := _owners_refusal():
        yield refusal
    if obstacle := _obstacle():
        yield obstacle
        return
    version, encoding, is_durable, its_time = fetch_row(ABOUT_SERVER)
    apart = abs(its_time - time.time())
    kind = "The embedded PostgreSQL" if connections.is_embedded() else "PostgreSQL"
    yield ok(f"{kind} {version} is migrated, and row-level security binds the web's role.")
    if encoding != "UTF8":
        yield fault(f"Its encoding is {encoding}.", "Back up, and restore into a database made with ENCODING 'UTF8'.")
    if not is_durable:
        yield warning("fsync is off, so a power cut can destroy the data.", "Set fsync = on in postgresql.conf.")
    if apart > MOST_SECONDS_APART:
        yield warning(f"Its clock is {apart:.0f} seconds from this machine's.", "Keep both in step with NTP.")


def check_jobs() -> Iterator[Finding]:
    if not is_ready():
        yield NOT_CHECKED
        return
    queue = survey_queue()
    if not queue.workers:
        yield warning(
            "No job worker is running, so no mail is sent and no document is read.",
            "Start `latchkey serve` or `latchkey worker`.",
        )
    elif queue.longest_wait > LONGEST_WAIT:
        yield warning(
            f"A job has waited {queue.longest_wait / 60:.0f} minutes for its turn.",
            "If that lasts, start another `latchkey worker`.",
        )
    else:
        yield ok(f"The queue is served by {counted(queue.workers, 'worker')}.")
    if failed := ", ".join(f"{task} ({count:,})" for task, count in fetch_rows(FAILED_LATELY)):
        yield warning(f"Jobs failed in the last day: {failed}.", "Search the worker's log for those names.")


def is_ready() -> bool:
    return _obstacle() is None


def has_owners_login() -> bool:
    return connections.is_embedded() or bool(os.environ.get("DATABASE_URL"))


def connect_as_owner() -> psycopg.Connection[Any]:
    """Past Django, which would also log in as the web's role and blame the owner if that failed."""
    parameters = ConnectionHandler({"default": connections.owner()})["default"].get_connection_params()
    return psycopg.connect(**{"connect_timeout": 10, **parameters})


def _owners_refusal() -> Finding | None:
    if has_owners_login():
        try:
            connect_as_owner().close()
        except psycopg.Error as error:
            return fault(
                f"The owner cannot log in: {first_line(error)}",
                "Check that PostgreSQL is running, and the host, role and password in DATABASE_URL.",
            )
    return None


def _obstacle() -> Finding | None:
    try:
        with closing(connections.single_web_connection()) as web:
            require_restricted_role(web)
    except Error as error:
        advice = "Once the owner can log in, run `latchkey migrate`, which makes that role and sets its password."
        if os.environ.get("DATABASE_WEB_URL"):
            advice = "Check that PostgreSQL is running, and the host, role and password in DATABASE_WEB_URL."
        return fault(f"The web's role cannot log in: {first_line(error)}", advice)
    except ImproperlyConfigured as error:
        return fault("Row-level security does not bind the web's role.", str(error))
    try:
        preflight.require_migrated()
    except ImproperlyConfigured:
        return fault("The database is not set up for this version and role.", "Run: latchkey migrate")
    return None
