from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts.auth import require_permission
from core.filters import filtered
from core.paging import Window
from core.responses import go_to
from core.text import as_uuid
from entities.documents.selectors import part_asked_for
from entities.documents.viewer import Viewer
from entities.records.content import shown_fields
from sharing.access_requests.forms import MessageForm
from sharing.approvals import review
from sharing.approvals.api import StatusFilter
from sharing.approvals.services import DECIDE, open_request
from sharing.models import Status


class ApprovalForm(MessageForm):
    previewed_at = forms.DateTimeField(required=False)


@require_safe
def request_list(request: HttpRequest) -> HttpResponse:
    actor, status = require_permission(request, DECIDE), request.GET.get("status", Status.PENDING)
    page = Window.of(request).page(
        filtered(StatusFilter({"status": status}, review.share_requests(actor).filter(is_proposal=False))), "created_at"
    )
    tabs = [*Status.choices, ("", "All")]
    context = {"rows": page.rows, "next_url": page.next_url(request), "status": status, "tabs": tabs}
    return render(request, "approvals/list.html", context)


@require_safe
def pending_count(request: HttpRequest) -> HttpResponse:
    return render(
        request, "approvals/list.html#count", {"count": review.pending_count(require_permission(request, DECIDE))}
    )


@require_safe
def request_detail(request: HttpRequest, request_id: UUID) -> HttpResponse:
    actor = require_permission(request, DECIDE)
    found = open_request(actor, request_id)
    if "document" in request.GET:
        document_id = as_uuid(request.GET["document"])
        text = review.document_text(actor, found, document_id, part_asked_for(request))
        return render(request, "approvals/text.html", {"text": text, "document_id": document_id})
    context: dict[str, Any] = {"row": found, "form": MessageForm()}
    if preview := review.preview(actor, found):
        pinned = [(each, shown_fields(each)) for each in preview.pinned]
        context |= {"item": preview.item, "fields": shown_fields(preview.item), "pinned": pinned}
        context["addition"] = preview.addition
        context["contents"] = [(each, shown_fields(each)) for each in preview.contents]
        if preview.item.kind.has_file:
            with review.previewed_document(actor, found, preview.item.id) as showing:
                context["viewer"] = Viewer.of(showing, request.path, part=1, tenant=actor.tenant.slug)
    return render(request, "approvals/detail.html", context)


@require_safe
def document_page(request: HttpRequest, request_id: UUID, number: int) -> HttpResponseBase:
    actor = require_permission(request, DECIDE)
    found = open_request(actor, request_id)
    with review.previewed_document(actor, found, found.entity_id) as showing:
        return showing.page(request, number)


@require_POST
def approve(request: HttpRequest, request_id: UUID) -> HttpResponse:
    actor = require_permission(request, DECIDE)
    kept = set(request.POST.get("kept", "").split())
    pinned = [] if "whole" in request.POST else open_request(actor, request_id).wanted.pinned
    struck = [each for each in pinned if str(each) not in kept]
    outcome = review.approve(actor=actor, request_id=request_id, struck=struck, **ApprovalForm.read(request))
    return _back_to_list(request, outcome)


@require_POST
def reject(request: HttpRequest, request_id: UUID) -> HttpResponse:
    outcome = review.reject(
        actor=require_permission(request, DECIDE), request_id=request_id, **MessageForm.read(request)
    )
    return _back_to_list(request, outcome)


@require_POST
def revoke(request: HttpRequest, request_id: UUID) -> HttpResponse:
    outcome = review.revoke(actor=require_permission(request, DECIDE), request_id=request_id)
    messages.success(request, f"Revoked. {outcome.request.user} is told by mail.")
    return go_to(request, f"{reverse('share-requests')}?status={Status.APPROVED}")


def _back_to_list(request: HttpRequest, outcome: review.Outcome) -> HttpResponse:
    messages.success(request, f"{outcome.request.get_status_display()}. {outcome.request.user} is told by mail.")
    return go_to(request, reverse("share-requests"))
