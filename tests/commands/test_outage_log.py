import logging

import psycopg
import pytest
from django.db import OperationalError

from latchkey.operations.logs import OutageFilter


def failure(cause):
    error = OperationalError()
    error.__cause__ = cause
    return logging.makeLogRecord({"msg": "Failed", "exc_info": (type(error), error, None)})


@pytest.mark.parametrize(
    "cause",
    [
        psycopg.OperationalError("connection failed\n\tIs the server running?"),
        psycopg.errors.AdminShutdown("terminating connection"),
        psycopg.InternalError("received 2 results from command 'COMMIT'"),
    ],
)
def test_an_outage_is_one_line_however_many_requests_fail(cause):
    log, first = OutageFilter(), failure(cause)
    assert [log.filter(record) for record in (first, failure(cause), failure(cause))] == [True, False, False]
    assert logging.Formatter().format(first) == f"The database cannot be reached: {str(cause).splitlines()[0]}"


@pytest.mark.parametrize("cause", [psycopg.errors.DiskFull(), psycopg.errors.DeadlockDetected(), KeyError()])
def test_other_faults_keep_their_tracebacks_during_an_outage(cause):
    log, record = OutageFilter(), failure(cause)
    log.filter(failure(psycopg.OperationalError("connection failed")))
    assert log.filter(record)
    assert record.exc_info
