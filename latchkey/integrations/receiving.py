"""Applies a signed request to a record, as the endpoint's maker, and once only."""

from collections.abc import Mapping
from io import BytesIO
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from rest_framework import serializers

from accounts.principal import Member, Principal, acting_as, member_with_id, service
from core.api.exceptions import field_errors
from core.api.parsers import SafeJSONParser
from core.api.serializers import Id, Integer, Serializer, Text
from core.db import fetch_row, fetch_value
from core.errors import Conflict, Invalid, NotFound, Problem, invalid
from core.responses import error_body
from core.text import shortened
from entities.access.listing import every_visible
from entities.access.selection import Selection
from entities.access.shortcuts import narrowed
from entities.import_export.columns import TITLE
from entities.records.services import create_record, update_record
from latchkey.integrations import signing
from latchkey.integrations.models import InboundWebhook, Receipt, revealed
from latchkey.integrations.selectors import own

REPEATED = "repeated"


class Closed(Conflict):
    code = "not_receiving"
    message = "This webhook is paused, or its maker no longer has the role for it. Tell an admin, then send this again."


class Result(NamedTuple):
    id: UUID | None
    outcome: str


class RecordSerializer(Serializer):
    id = Id(required=False)
    title = Text(required=False, allow_blank=True)
    description = Text(required=False, allow_blank=True)
    score = Integer(required=False, allow_null=True)
    fields = serializers.DictField(required=False)  # type: ignore[assignment]


@csrf_exempt  # It reads no cookie: the signature alone says who is asking.
@require_POST
def receive_webhook(request: HttpRequest, integration_id: UUID) -> JsonResponse:
    try:
        result = receive(integration_id, request.headers, request.body)
    except Problem as problem:
        return JsonResponse(error_body(problem), status=problem.status)
    return JsonResponse(result._asdict(), status=201 if result.outcome == Receipt.Outcome.CREATED else 200)


def receive(endpoint_id: UUID, headers: Mapping[str, str], body: bytes) -> Result:
    with acting_as(Principal()):
        key = fetch_row("SELECT * FROM latchkey.inbound_webhook_key(%s)", [endpoint_id])
    if key is None:
        raise NotFound("There is no incoming webhook at this address.")
    tenant_id, maker_id, encrypted_secret = key
    message_id = signing.verified_id(revealed(encrypted_secret), headers, body, timezone.now())
    if not (maker := member_with_id(maker_id, tenant_id)):
        raise Closed
    with acting_as(maker):
        # Requests take turns here, so neither a repeat nor a second request for a new record can slip past the first.
        endpoint = (
            own(maker, InboundWebhook, endpoint_id).filter(is_paused=False).select_for_update(no_key=True).first()
        )
        if endpoint is None:
            raise Closed
        if not fetch_value("SELECT latchkey.admit_message(%s, %s)", [endpoint_id, message_id]):
            earlier = endpoint.receipts.filter(message_id=message_id).first()
            return Result(earlier.item_id if earlier else None, REPEATED)
        receipt = Receipt(tenant_id=tenant_id, endpoint=endpoint, user_id=maker.user_id, message_id=message_id)
        refusal = None
        try:
            receipt.item_id, receipt.outcome = _apply(actor=maker, endpoint=endpoint, record=_record_in(body))
        except Problem as problem:
            receipt.outcome, receipt.problem = Receipt.Outcome.REFUSED, shortened(problem.message, 1000, "…")
            refusal = problem
        receipt.save()
    if refusal:
        raise refusal
    return Result(receipt.item_id, receipt.outcome)


def _record_in(body: bytes) -> dict[str, Any]:
    message = SafeJSONParser().parse(BytesIO(body))
    # The specification puts a message's content under `data`, beside its type and time.
    serializer = RecordSerializer(data=message["data"] if isinstance(message.get("data"), dict) else message)
    if not serializer.is_valid():
        raise Invalid(fields=dict(field_errors(serializer.errors)))
    return dict(serializer.validated_data)


@service
def _apply(*, actor: Member, endpoint: InboundWebhook, record: dict[str, Any]) -> Result:
    if item_id := _matching_record(actor, endpoint, record):
        update_record(actor=actor, item_id=item_id, **{name: record[name] for name in record if name != "id"})
        return Result(item_id, Receipt.Outcome.UPDATED)
    place = {"workspace_id": endpoint.workspace_id, "visibility": endpoint.visibility or None}
    return Result(create_record(actor=actor, type=str(endpoint.type_id), **place, **record).id, Receipt.Outcome.CREATED)


def _matching_record(maker: Member, endpoint: InboundWebhook, record: dict[str, Any]) -> UUID | None:
    """Only among the records of the endpoint's type, in its workspace, that the maker can read."""
    if "id" in record:
        name, selection = "id", Selection(conditions=Q(id=record["id"]), is_indexed=True)
    elif endpoint.match_on:
        name, selection = _key_in(record, endpoint.match_on)
    else:
        return None
    selection = narrowed(selection.of_type(endpoint.type.slug))
    selection = selection.in_workspace(endpoint.workspace_id) if endpoint.workspace_id else selection
    found: list[UUID] = list(every_visible(maker, selection).values_list("id", flat=True)[:2])
    if len(found) > 1:
        raise Conflict(fields={name: ["Several records have this value. Send the id of the one to update."]})
    if name == "id" and not found:
        raise NotFound("This webhook reaches no record with that id.")
    return found[0] if found else None


def _key_in(record: dict[str, Any], match_on: str) -> tuple[str, Selection]:
    if match_on == TITLE:
        return TITLE, Selection(conditions=Q(title__iexact=" ".join(record.get(TITLE, "").split())))
    value = record.get("fields", {}).get(match_on)
    if value in (None, "") or isinstance(value, dict | list):
        raise invalid(f"fields.{match_on}", "Records are matched by this field, so each request needs a value for it.")
    # The index holds a number as it was written, and 1.0 is 1.
    exact_values = ((match_on, value),) if isinstance(value, str) else ()
    return f"fields.{match_on}", Selection(conditions=Q(fields__contains={match_on: value}), exact_values=exact_values)
