"""Fetches a data source and hands it to the importer, which takes all of it or nothing."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db.models import Case, When
from django.utils import timezone

from accounts.principal import Member, acting_as, member_with_id, service
from core import outbound
from core.errors import Problem, invalid
from core.jobs import is_final
from entities.import_export.columns import SKIP
from entities.import_export.importing import MOST_ERRORS, BadRows, import_planned, plan_for
from entities.import_export.plan import Plan
from entities.import_export.rows import RowError
from latchkey.integrations.delivering import refusal_with
from latchkey.integrations.models import DataSource, Fetch, revealed
from latchkey.integrations.selectors import own
from latchkey.integrations.setting_up import import_options
from latchkey.integrations.warning import warn_maker

SECONDS = 60
FAILURES_BEFORE_MAIL = 3
FILENAME = "The answer"
CRASHED = "The server could not finish this import."


class Superseded(Exception):
    """The source was changed, paused or deleted meanwhile, or its maker's role has ended."""


def fetch(source_id: UUID, user_id: UUID, tenant_id: UUID) -> None:
    if not (maker := member_with_id(user_id, tenant_id)):
        return
    with acting_as(maker):
        source = own(maker, DataSource, source_id).filter(is_paused=False, next_fetch_at__lte=maker.now).first()
    if source is None:
        return
    try:
        data = _download(source)
        if maker := member_with_id(user_id, tenant_id):
            _import(actor=maker, source=source, data=data)
    except Superseded:
        return
    except BadRows as problem:
        _fail(source, problem=problem.summary, errors=problem.errors, notices=problem.notices)
    except Problem as problem:
        _fail(source, problem=problem.sentence)
    except Exception as error:
        if is_final(error):
            _fail(source, problem=CRASHED)
        raise


def _download(source: DataSource) -> bytes:
    name, _, value = revealed(source.encrypted_header).partition(": ")
    response = outbound.send(
        "GET",
        revealed(source.encrypted_url),
        origins=settings.OUTBOUND_ORIGINS,
        headers={name: value} if name else {},
        seconds=SECONDS,
        most_bytes=settings.UPLOAD_MAX_SIZE,
    )
    if response.status != 200:
        raise outbound.Failed(refusal_with(response.status))
    return response.body


@service
def _import(*, actor: Member, source: DataSource, data: bytes) -> None:
    plan = plan_for(actor, str(source.type_id), data, FILENAME, import_options(source))
    _require_keys(plan)
    outcome = import_planned(actor=actor, plan=plan)
    if outcome.created and plan.targets[plan.match_on] == SKIP:
        raise invalid(
            "matchOn", f"“{plan.match_on}” is not stored on records, so each fetch would add its new rows again."
        )
    if not _finish(actor, source, created=outcome.created, updated=outcome.updated, notices=outcome.notices):
        raise Superseded


def _require_keys(plan: Plan) -> None:
    """An import adds a row that has no key, and a source would add it again with every fetch."""
    place, message = plan.columns.index(plan.match_on), "Records are matched by this column, so it must not be empty."
    if numbers := [row.number for row in plan.rows() if not row.cells[place]][:MOST_ERRORS]:
        raise BadRows([RowError(row=number, column=plan.match_on, message=message) for number in numbers])


def _fail(source: DataSource, **result: Any) -> None:
    if maker := member_with_id(source.maker_id, source.tenant_id):
        with acting_as(maker):
            if _finish(maker, source, **result) and source.failures + 1 == FAILURES_BEFORE_MAIL:
                paragraphs = [
                    f"The last {FAILURES_BEFORE_MAIL} fetches from {source.origin} failed, and changed no record.",
                    "Latchkey keeps trying on its schedule. The source\u2019s page says what went wrong.",
                ]
                warn_maker(maker, source, "keeps failing", paragraphs)


def _finish(maker: Member, source: DataSource, **result: Any) -> bool:
    """False if the fetch was made for settings that no longer stand."""
    now = timezone.now()
    scheduled = now + timedelta(minutes=source.every_minutes)
    as_fetched = own(maker, DataSource, source.id).filter(is_paused=False, updated_at=source.updated_at)
    if not as_fetched.update(
        failures=source.failures + 1 if "problem" in result else 0,
        last_fetched_at=now,
        # It has moved if someone asked for another fetch meanwhile.
        next_fetch_at=Case(When(next_fetch_at=source.next_fetch_at, then=scheduled), default="next_fetch_at"),
    ):
        return False
    Fetch.objects.create(tenant_id=source.tenant_id, source=source, user_id=maker.user_id, **result)
    return True
