from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from accounts.auth import require_permission, require_sign_in
from accounts.picker import PersonField, suggestions
from accounts.principal import Member
from core.errors import NotFound, Problem
from core.forms import ServiceForm
from core.responses import form_page, go_to
from core.text import as_uuid
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.models import Entity
from sharing.departures.services import possible_owners
from sharing.exposure.report import OVERSEE
from sharing.ownership import services


class TransferForm(ServiceForm):
    user_id = PersonField(label="New owner")
    reason = forms.CharField(
        max_length=services.MOST_REASON,
        widget=forms.Textarea({"rows": 3}),
        help_text="It is kept in the log, and mailed to the former owner and the new one.",
    )


@require_http_methods(["GET", "POST"])
def transfer(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    services.require_can_transfer(actor, item_id, has_reason=False)
    return _page(request, actor, item_id, open_item(actor, item_id))


@require_http_methods(["GET", "POST"])
def transfer_unread(request: HttpRequest) -> HttpResponse:
    """An admin's way into an item that they cannot read. Nothing is looked up until a reason is given."""
    actor = require_permission(request, OVERSEE)
    item_id = as_uuid((request.POST or request.GET).get("item", ""))
    if item_id is None:
        raise NotFound
    return _page(request, actor, item_id, None)


def _page(request: HttpRequest, actor: Member, item_id: UUID, access: Access | None) -> HttpResponse:
    item, is_own = access.item if access else None, bool(access and services.hands_over(actor, access))
    form = TransferForm(request.POST if request.method == "POST" else None)
    heirs = possible_owners(actor)
    form.fields["user_id"].widget.members = heirs.exclude(user_id=item.owner_id) if item else heirs
    if answer := suggestions(request, form):
        return answer
    if is_own:
        form.fields["reason"].required, form.fields["reason"].label = False, "Reason (optional)"
    if form.is_valid():
        try:
            services.transfer_item(actor=actor, item_id=item_id, **form.cleaned_data)
        except Problem as problem:
            form.show(problem)
        else:
            messages.success(request, "Ownership transferred.")
            readable = Entity.objects.visible_to(actor).filter(id=item_id).first()
            return go_to(request, readable.get_absolute_url() if readable else reverse("exposure"))
    context = {"form": form, "item": item, "item_id": item_id, "is_own": is_own}
    return form_page(request, "ownership/transfer.html", context)
