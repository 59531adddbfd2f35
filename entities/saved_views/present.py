"""A view on a screen of its own: a form to answer, or else its rows."""

from contextlib import suppress
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from accounts.auth import require_sign_in
from accounts.principal import Member, acting_as, member_of
from core.errors import Invalid, NotFound
from core.responses import form_page, go_to
from entities.access.opens import read_item
from entities.access.rule import Access
from entities.kinds import VIEW
from entities.models import Entity
from entities.records.forms import RecordForm
from entities.saved_views import services, submissions
from entities.saved_views.pages import list_context
from entities.types.selectors import visible_types


@require_http_methods(["GET", "HEAD", "POST"])
def present(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor, access = _open_in_its_tenant(require_sign_in(request), item_id)
    item = access.item
    context = {"item": item, "presenter": actor}
    with acting_as(actor):
        if not services.is_form(item):
            state = services.state_of(actor, item)
            listing = list_context(request, actor, state, visible_types(actor).filter(slug=state.type).first())
            return render(request, "saved_views/present.html", {**listing, **context})
        # Only this form's own posts: a confined guest's others are redirected here too.
        typed = request.POST if "is_answer" in request.POST else None
        form = RecordForm(typed, Entity(type=submissions.questions_of(actor, access)))
        del form.fields["score"], form.texts["score"]
        if form.is_valid():
            try:
                submissions.submit(actor=actor, view_id=item_id, **form.content())
                return go_to(request, f"{request.path}?sent")
            except Invalid as problem:
                form.show(problem)
        state_of_form = {
            "form": form,
            "can_submit": submissions.can_submit(actor, access),
            "is_sent": "sent" in request.GET,
        }
        return form_page(request, "saved_views/present.html", {**context, **state_of_form})


def _open_in_its_tenant(active: Member, view_id: UUID) -> tuple[Member, Access]:
    """The address names no tenant, and an answer must go to the view's, whichever is active."""
    for tenant in sorted(active.tenants, key=lambda each: each != active.tenant):
        actor = active if tenant == active.tenant else member_of(active.user, tenant)
        with suppress(NotFound), acting_as(actor):
            if actor.confined_to in (None, view_id):
                return actor, read_item(actor, view_id, of_type=VIEW)
    if active.confined_to == view_id:
        raise NotFound("What you were invited to is not available at the moment. Ask the person who invited you.")
    raise NotFound
