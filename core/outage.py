"""Tells a database that is away from one that refused a statement."""

import psycopg

# Lost or refused connections, and a server that is stopping, has crashed or is starting.
STATES = ("08", "57P01", "57P02", "57P03")


def outage_behind(error: BaseException | None) -> BaseException | None:
    """Django and the job queue each wrap the driver's error in their own."""
    while error is not None and not _is_outage(error):
        error = error.__cause__ or error.__context__
    return error


def _is_outage(error: BaseException) -> bool:
    if isinstance(error, psycopg.OperationalError):
        return not error.sqlstate or error.sqlstate.startswith(STATES)
    # How psycopg reports a pooler that loses its server during BEGIN or COMMIT: one error, and then the hang-up.
    return isinstance(error, psycopg.InternalError) and str(error).startswith("received 2 results from command")


def first_line(error: object) -> str:
    return str(error).strip().partition("\n")[0]
