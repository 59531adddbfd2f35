"""Sends a webhook's events. A try is stored after it is made, so one that a crash cuts off is made again."""

import json
import time
from datetime import datetime, timedelta
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.utils import timezone

from accounts.principal import Member, acting_as, member_with_id
from core import outbound
from core.errors import Problem
from entities.events.queue import take_events
from entities.models.events import EventFacts
from latchkey.integrations import jobs, signing
from latchkey.integrations.models import Delivery, Webhook, revealed
from latchkey.integrations.selectors import known_to, own
from latchkey.integrations.services import pause
from latchkey.integrations.warning import warn_maker

SECONDS_FOR_A_TRY = 15
# Then the job makes way for others.
SECONDS_FOR_A_JOB = 10
# After each failed try of one delivery. Together they are just over a day.
WAITS = [timedelta(seconds=each) for each in (5, 20, 60, 300, 1800, 2 * 3600, 6 * 3600, 16 * 3600)]
# An endpoint that keeps failing gets one call now and then, however many deliveries are waiting.
FAILURES_BEFORE_REST = 3
LONGEST_REST = timedelta(minutes=5)
LONGEST_RETRY_AFTER = timedelta(hours=1)
DEAD_AFTER = timedelta(days=1)
GONE = 410


class Answer(NamedTuple):
    status: int | None = None
    problem: str = ""
    retry_after: timedelta = timedelta()


def deliver(webhook_id: UUID, user_id: UUID, tenant_id: UUID) -> None:
    if not (maker := member_with_id(user_id, tenant_id)):
        return
    _take_events(maker, webhook_id)
    ends_at = time.monotonic() + SECONDS_FOR_A_JOB
    # The maker is looked up for each try, since their rights may end between two.
    while (maker := member_with_id(user_id, tenant_id)) and (due := _next_due(maker, webhook_id)):
        _store(maker, *due, _send(*due))
        if time.monotonic() > ends_at:
            jobs.queue(jobs.DELIVER, webhook_id, user_id, tenant_id)
            return


def _take_events(maker: Member, webhook_id: UUID) -> None:
    with acting_as(maker):
        webhook = own(maker, Webhook, webhook_id).select_for_update(no_key=True).first()
        events = take_events(webhook_id)
        Delivery.objects.bulk_create(
            Delivery(
                id=event.id,
                created_at=event.created_at,
                next_try_at=event.created_at,
                tenant_id=maker.tenant_id,
                webhook_id=webhook_id,
                user_id=maker.user_id,
                **{field.name: getattr(event, field.name) for field in EventFacts._meta.fields},
            )
            for event in (events if webhook else ())
        )


def _next_due(maker: Member, webhook_id: UUID) -> tuple[Webhook, Delivery] | None:
    with acting_as(maker):
        if webhook := own(maker, Webhook, webhook_id).first():
            while due := list(Delivery.objects.raw("SELECT * FROM latchkey.next_delivery(%s)", [webhook_id])):
                if known_to(maker, due):
                    return webhook, due[0]
                Delivery.objects.filter(id=due[0].id).update(state=Delivery.State.WITHHELD, next_try_at=None)
    return None


def _body_of(delivery: Delivery) -> bytes:
    ids = {
        "tenantId": delivery.tenant_id,
        "workspaceId": delivery.workspace_id,
        "entityId": delivery.item_id,
        "typeId": delivery.type_id,
        "actorId": delivery.actor_id,
        **delivery.details,
    }
    message = {"id": delivery.id, "type": delivery.kind, "timestamp": delivery.created_at.isoformat(), "data": ids}
    return json.dumps(message, default=str).encode()


def _send(webhook: Webhook, delivery: Delivery) -> Answer:
    body = _body_of(delivery)
    try:
        headers = signing.signed_headers(revealed(webhook.encrypted_secret), str(delivery.id), body, timezone.now())
        with outbound.stream(
            "POST",
            revealed(webhook.encrypted_url),
            origins=settings.OUTBOUND_ORIGINS,
            headers={"Content-Type": "application/json", **headers},
            body=body,
            seconds=SECONDS_FOR_A_TRY,
        ) as response:
            status, wait = response.status, response.headers.get("Retry-After", "")
    except Problem as problem:
        return Answer(problem=problem.message)
    if 200 <= status < 300:
        return Answer(status)
    seconds = int(wait) if wait.isdecimal() and len(wait) < 9 else 0
    return Answer(status, refusal_with(status), min(timedelta(seconds=seconds), LONGEST_RETRY_AFTER))


def refusal_with(status: int) -> str:
    advice = " Latchkey follows no redirect, so give the final address." if 300 <= status < 400 else ""
    return f"The server answered with status {status}.{advice}"


def _store(maker: Member, called: Webhook, delivery: Delivery, answer: Answer) -> None:
    now = timezone.now()
    with acting_as(maker):
        webhook = own(maker, Webhook, called.id).select_for_update(no_key=True).first()
        if webhook is None:
            return
        is_test = delivery.kind == Delivery.TEST
        # A failure says nothing of an address that has been set since, and a failed test is only shown.
        if not answer.problem:
            Webhook.objects.filter(id=webhook.id, failures__gt=0).update(
                failures=0, failing_since=None, rests_until=None
            )
        elif not is_test and webhook.updated_at == called.updated_at:
            _note_failure(maker, webhook, answer, now)
        state, next_try_at = Delivery.State.FAILED if answer.problem else Delivery.State.DELIVERED, None
        # What a paused webhook could not deliver goes out when it is resumed.
        if answer.problem and not is_test and (delivery.tries < len(WAITS) or webhook.is_paused):
            state, next_try_at = Delivery.State.WAITING, now + max(_wait_after(delivery.tries), answer.retry_after)
        Delivery.objects.filter(id=delivery.id).update(
            state=state,
            is_asked_for=False,
            tries=delivery.tries + 1,
            next_try_at=next_try_at,
            last_tried_at=now,
            response_status=answer.status,
            problem=answer.problem,
        )


def _wait_after(earlier_failures: int) -> timedelta:
    return WAITS[min(earlier_failures, len(WAITS) - 1)]


def _note_failure(maker: Member, webhook: Webhook, answer: Answer, now: datetime) -> None:
    webhook.failures, webhook.failing_since = webhook.failures + 1, webhook.failing_since or now
    rest = answer.retry_after
    if webhook.failures >= FAILURES_BEFORE_REST:
        rest = max(rest, min(_wait_after(webhook.failures - FAILURES_BEFORE_REST), LONGEST_REST))
    webhook.rests_until = now + rest
    webhook.save(update_fields=["failures", "failing_since", "rests_until"])
    is_dead = webhook.failures > len(WAITS) and now - webhook.failing_since >= DEAD_AFTER
    if (is_dead or answer.status == GONE) and not webhook.is_paused:
        reason = f"Every delivery has failed for a day. {answer.problem}"
        pause(maker, webhook, reason if is_dead else "The server answered with status 410, which asks for no more.")
        advice = "Events are kept for 30 days. Put the receiver right and choose Resume, and they are sent."
        warn_maker(
            maker,
            webhook,
            "is paused",
            [f"Latchkey has stopped calling {webhook.origin}.", webhook.pause_reason, advice],
        )
