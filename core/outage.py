"""Tells a database that is away from one that refused a statement."""

import psycopg

# Lost or refused connections, and a server that is stopping, has crashed or is starting.
STATES = ("08", "57P01", "57P02", "57P03")


def outage_behind(error: BaseException | None) -> psycopg.OperationalError | None:
    """Django and the job queue each wrap the driver's error in their own."""
    while error is not None:
        if isinstance(error, psycopg.OperationalError) and (not error.sqlstate or error.sqlstate.startswith(STATES)):
            return error
        error = error.__cause__ or error.__context__
    return None


def first_line(error: object) -> str:
    return str(error).strip().partition("\n")[0]
