import logging
import re
import time
from typing import Any

from core.outage import first_line, outage_behind

SECONDS_BETWEEN_OUTAGE_LINES = 30
# A token's 43 or more URL-safe characters, wherever they stand: a mistyped path holds one too.
_TOKEN = re.compile(r"[A-Za-z0-9_-]{43,}")


class RedactingFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub("[redacted]", super().format(record))


class OutageFilter(logging.Filter):
    """While the database is away everything fails alike, so one line now and then stands for all of it."""

    quiet_until = 0.0

    def filter(self, record: logging.LogRecord) -> bool:
        is_from_pool = record.name == "psycopg.pool"
        reason = record.getMessage() if is_from_pool else outage_behind(record.exc_info[1] if record.exc_info else None)
        if reason is None:
            return True
        if time.monotonic() < self.quiet_until:
            return False
        self.quiet_until = time.monotonic() + SECONDS_BETWEEN_OUTAGE_LINES
        record.msg, record.args = "The database cannot be reached: %s", (first_line(reason),)
        record.exc_info = record.exc_text = None
        return True


LOGGING: dict[str, Any] = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"redacted": {"()": RedactingFormatter, "format": "%(asctime)s %(levelname)s %(message)s"}},
    "filters": {"outage": {"()": OutageFilter}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "redacted", "filters": ["outage"]}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # Paths of refused requests hold titles and tokens, and are no fault of the server.
        "django.request": {"level": "ERROR"},
        "django.server": {"handlers": [], "propagate": True},
    },
}
