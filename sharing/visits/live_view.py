"""A members' link shows the view itself. The link gives the view, and each member's own rights give the rows."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.auth import current_principal
from accounts.principal import acting_as
from core.errors import Forbidden
from entities.saved_views.pages import list_context
from entities.saved_views.services import state_of, update_view
from entities.types.selectors import visible_types
from sharing.visits.listing import whole_view
from sharing.visits.visiting import Visit


def page(request: HttpRequest, visit: Visit) -> HttpResponse | None:
    member, base = visit.door.member_let_in, visit.door.link.path
    if member is None:
        return None
    if current_principal(request).tenant_id != member.tenant_id:
        # Its rows open in the active organisation.
        query = request.GET.copy()
        query["tenant"] = member.tenant.slug
        return redirect(f"{base}?{query.urlencode()}")
    view = whole_view(visit)
    with acting_as(member):
        saved = state_of(member, view)
        state = saved.adjusted_by(request.GET)
        context = list_context(request, member, state, visible_types(member).filter(slug=saved.type).first())
        context |= {"item": view, "visit": visit, "base": base, "is_adjusted": state.as_payload() != saved.as_payload()}
        return render(request, "share/live_view.html", context)


def save(visit: Visit, payload: dict[str, Any], version: int | None) -> None:
    visit.access.require("update")
    if visit.door.member_let_in is None:
        raise Forbidden("Only a link for members can change a view\u2019s filters, order and columns.")
    update_view(actor=visit.actor, view_id=visit.access.item.id, payload=payload, version=version)
