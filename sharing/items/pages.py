from functools import partial
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from accounts.auth import require_sign_in
from core.errors import Conflict, Forbidden, Invalid
from core.forms import ServiceForm
from core.responses import form_page, go_to
from entities.access.selectors import open_item
from entities.records.forms import workspace_field
from sharing.bulk.outcomes import rehearsal
from sharing.items.moving import move_item


class MoveForm(ServiceForm):
    # The workspace whose consequences were shown, so that choosing another asks again.
    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)


@require_http_methods(["GET", "POST"])
def move(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_item(actor, item_id, "manage")
    item = access.item
    form = MoveForm(request.POST or None, initial={"workspace_id": item.workspace_id})
    form.fields["workspace_id"] = workspace_field(actor)
    context = {"form": form, "item": item}
    if form.is_valid():
        target = form.cleaned_data["workspace_id"]
        change = partial(move_item, actor=actor, item_id=item_id, workspace_id=target, confirm_widening=True)
        try:
            if form.cleaned_data["confirmed"] != str(target):
                with rehearsal():
                    outcome = change()
                if outcome.changes_something:
                    question = {"forecast": outcome, "target": str(target)}
                    return form_page(request, "records/move.html", {**context, **question}, Conflict.status)
            change()
        except (Forbidden, Invalid) as problem:
            form.show(problem)
        else:
            messages.success(request, "Moved.")
            return go_to(request, item.get_absolute_url())
    return form_page(request, "records/move.html", context)
