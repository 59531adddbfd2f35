from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_permission, require_sign_in
from core.errors import Conflict, Invalid
from core.responses import form_page, go_to
from entities.types import services
from entities.types.forms import TypeForm
from entities.types.selectors import open_type, visible_types


@require_safe
def type_list(request: HttpRequest) -> HttpResponse:
    actor = require_permission(request, services.MANAGE_TYPES)
    return render(request, "types/list.html", {"types": visible_types(actor)})


@require_http_methods(["GET", "POST"])
def type_form(request: HttpRequest, reference: str | None = None) -> HttpResponse:
    actor = require_permission(request, services.MANAGE_TYPES)
    entity_type = open_type(actor, reference) if reference else None
    form = TypeForm(request.POST or None, entity_type)
    if form.is_valid():
        try:
            if reference:
                services.update_type(actor=actor, reference=reference, **form.definition())
            else:
                services.create_type(actor=actor, **form.definition())
        except (Invalid, Conflict) as problem:
            form.show(problem)
        else:
            messages.success(request, "Record type saved.")
            return go_to(request, reverse("type-list"))
    by_id = entity_type and reverse("type-edit", args=[entity_type.id])
    return form_page(request, "types/form.html", {"form": form, "entity_type": entity_type, "post_to": by_id})


@require_POST
def type_delete(request: HttpRequest, reference: str) -> HttpResponse:
    services.delete_type(actor=require_sign_in(request), reference=reference)
    messages.success(request, "Record type deleted.")
    return go_to(request, reverse("type-list"))
