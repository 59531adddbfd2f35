"""How much a query reads, which unlike its time is the same on every machine."""

from collections import Counter
from contextlib import contextmanager

from tests.support.database import sql

# An index's entries count for its table, so that a scan of the index alone shows too.
READ = """
SELECT coalesce(indrelid, pg_class.oid)::regclass::text, sum(pg_stat_get_xact_tuples_returned(pg_class.oid))
FROM pg_class LEFT JOIN pg_index ON indexrelid = pg_class.oid WHERE relnamespace = 'public'::regnamespace GROUP BY 1
"""


@contextmanager
def rows_read():
    """Use inside one transaction. Afterwards it holds the rows read from each table."""
    before, read = Counter(dict(sql(READ))), Counter()
    yield read
    read.update(Counter(dict(sql(READ))) - before)
