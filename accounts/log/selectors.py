import json
from collections.abc import Iterator
from typing import Any
from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.http import QueryDict, StreamingHttpResponse

from accounts.models import AuditEvent
from accounts.principal import Member
from core.db import fetch_rows
from core.filters import MomentFilter, filtered
from core.spreadsheets import csv_response

COLUMNS = ("time", "action", "actor", "actorId", "entityId", "subject", "before", "after")
# One index probe for each value. DISTINCT would read the whole log.
EACH_DISTINCT = """
WITH RECURSIVE found AS (
    (
        SELECT {column} AS value, actor_name FROM accounts_auditevent
        WHERE tenant_id = %s AND {column} IS NOT NULL ORDER BY {column}, created_at DESC LIMIT 1
    )
    UNION ALL
    SELECT following.* FROM found, LATERAL (
        SELECT {column}, actor_name FROM accounts_auditevent
        WHERE tenant_id = %s AND {column} > found.value ORDER BY {column}, created_at DESC LIMIT 1
    ) following
)
SELECT * FROM found
"""


class AuditFilter(django_filters.FilterSet):
    action = django_filters.CharFilter(lookup_expr="startswith", help_text="An action or its start, such as `share.`")
    actorId = django_filters.UUIDFilter("actor_id")
    entityId = django_filters.UUIDFilter("entity_id")
    since = MomentFilter("created_at", lookup_expr="gte")
    until = MomentFilter("created_at", lookup_expr="lt")


def audit_events(actor: Member) -> QuerySet[AuditEvent]:
    actor.require("audit.admin.read")
    return AuditEvent.objects.filter(actor.in_tenant)


def matching_events(actor: Member, query: QueryDict) -> QuerySet[AuditEvent]:
    events = filtered(AuditFilter(query, audit_events(actor)))
    if start := query.get("action", "").strip():
        # Under row security only equality uses the index.
        return events.filter(action__in=[action for action in actions_in_log(actor) if action.startswith(start)])
    return events


def actions_in_log(actor: Member) -> list[str]:
    return [action for action, _ in _each_distinct(actor, "action")]


def people_in_log(actor: Member) -> list[tuple[UUID, str]]:
    """With the name on their latest entry."""
    return _each_distinct(actor, "actor_id")


def _each_distinct(actor: Member, column: str) -> list[Any]:
    actor.require("audit.admin.read")
    return fetch_rows(EACH_DISTINCT.format(column=column), [actor.tenant_id] * 2)


def as_csv(events: QuerySet[AuditEvent]) -> StreamingHttpResponse:
    return csv_response("audit-log.csv", _rows(events))


def _rows(events: QuerySet[AuditEvent]) -> Iterator[tuple[Any, ...]]:
    yield COLUMNS
    for event in events.order_by("-created_at", "-id").iterator(1000):
        details = (
            json.dumps(each, ensure_ascii=False) if each else "" for each in (event.subject, event.before, event.after)
        )
        yield event.created_at.isoformat(), event.action, event.actor_name, event.actor_id, event.entity_id, *details
