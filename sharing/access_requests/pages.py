from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from accounts import people
from accounts.auth import require_sign_in
from core.paging import LARGEST_SIZE, Window
from core.responses import go_to, is_htmx
from core.text import as_uuid
from entities.access.rule import access_to_each
from sharing.access_requests import services
from sharing.access_requests.forms import AnswerForm, AskForm, MessageForm
from sharing.approvals import services as approvals
from sharing.approvals.proposals import proposals_for
from sharing.outside import ApprovalRequired
from sharing.workspace_requests import services as workspace_requests


@require_POST
def ask(request: HttpRequest, type_slug: str, reference: str) -> HttpResponse:
    actor, item_id = require_sign_in(request), as_uuid(reference)
    services.request_access(actor=actor, item_id=item_id, type_slug=type_slug, slug=reference, **AskForm.read(request))
    if is_htmx(request):  # from the page of an item that they can read
        messages.success(request, "Request sent.")
        return go_to(request, reverse("record", args=[type_slug, reference]))
    return render(request, "requests/sent.html")


@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    actor = require_sign_in(request)
    page = Window.of(request).page(services.pending_requests(actor).select_related("entity__type"), "created_at")
    accesses = access_to_each(actor, [row.entity for row in page.rows])
    asking = [row.user_id for row in page.rows]
    inside = people.members(actor).filter(user_id__in=asking, role__is_outsider=False) if asking else []
    colleagues = {membership.user_id for membership in inside}
    rows = [(row, access, row.user_id not in colleagues) for row, access in zip(page.rows, accesses, strict=True)]
    context = {"rows": rows, "next_url": page.next_url(request), "proposals": proposals_for(actor)}
    for_workspaces = workspace_requests.pending_requests(actor).order_by("-created_at")[:LARGEST_SIZE]
    return render(request, "requests/inbox.html", {**context, "for_workspaces": for_workspaces})


@require_POST
def approve(request: HttpRequest, request_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    asked, answer = services.open_request(actor, request_id), AnswerForm.read(request)
    try:
        services.approve(actor=actor, request_id=request_id, **answer)
        messages.success(request, f"Shared with {asked.name}.")
    except ApprovalRequired:
        role = answer.get("role") or asked.role
        approvals.ask_to_share(
            actor=actor, item_id=asked.entity_id, email=asked.email, role=role, message=asked.message
        )
        messages.success(request, f"{asked.name} is from outside, so this went to the admins for approval.")
    return go_to(request, reverse("access-requests"))


@require_POST
def reject(request: HttpRequest, request_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    services.open_request(actor, request_id)
    services.reject(actor=actor, request_id=request_id, **MessageForm.read(request))
    messages.success(request, "Request declined.")
    return go_to(request, reverse("access-requests"))
