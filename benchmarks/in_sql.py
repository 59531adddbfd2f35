"""The first page in SQL alone: the time from sending each statement to having its rows, added up."""

import statistics
import time
from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.db import OperationalError, connection, transaction
from psycopg.errors import QueryCanceled

from accounts.lookups import user_id_for_email
from accounts.models import User
from accounts.principal import Member, Principal, acting_as, members_of
from benchmarks import callers
from benchmarks.progress import say
from core.paging import Window
from entities.access.listing import newest_visible
from entities.access.selection import Selection

FirstPage = Callable[[Member], list[UUID]]
MOST_SECONDS = 60
MOST_RUNS, SECONDS_WANTED = 31, 3


def latchkey(member: Member) -> list[UUID]:
    with acting_as(member):
        return [access.item.id for access in newest_visible(member, Selection(), Window()).rows]


def measure(name: str, first_page: FirstPage) -> dict[str, dict[str, Any]]:
    say(f"first page in SQL: {name}")
    return {caller: _median(first_page, _member(number)) for caller, number in callers.PEOPLE.items()}


def _member(number: int) -> Member:
    user_id = user_id_for_email(callers.address_of(number))
    with acting_as(Principal(user_id=user_id)):
        user = User.objects.get(email=callers.address_of(number))
        return members_of(user)[0]


def _median(first_page: FirstPage, member: Member) -> dict[str, Any]:
    runs: list[float] = []

    def timed(execute: Callable[..., Any], *arguments: Any) -> Any:
        began = time.perf_counter()
        try:
            return execute(*arguments)
        finally:
            runs[-1] += time.perf_counter() - began

    while len(runs) < MOST_RUNS and sum(runs) < SECONDS_WANTED:
        runs.append(0)
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute(f"SET LOCAL statement_timeout = '{MOST_SECONDS}s'; SET LOCAL jit = off")
                with connection.execute_wrapper(timed):
                    ids = first_page(member)
        except OperationalError as error:
            if not isinstance(error.__cause__, QueryCanceled):
                raise
            return {"ms": MOST_SECONDS * 1000, "timedOut": True}
    return {"ms": statistics.median(runs) * 1000, "runs": len(runs), "ids": [str(each) for each in ids]}
