from django.db import ProgrammingError, transaction

from tests.support.database import sql


def rows_touched(statement, *parameters):
    """Tries a write in raw SQL, and takes it back."""
    try:
        with transaction.atomic():
            touched = {row_id for (row_id,) in sql(statement, *parameters)}
            transaction.set_rollback(True)
    except ProgrammingError as error:
        assert error.__cause__.sqlstate == "42501"
        return set()
    return touched
