"""Editing one value on the item's own page."""

from typing import Any, NamedTuple
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods
from django_htmx.http import retarget

from accounts.auth import require_sign_in
from accounts.principal import Member
from core.errors import Conflict, Invalid, NotFound
from core.responses import form_page
from entities.access.opens import read_item
from entities.access.selectors import lock_item, open_item
from entities.activity.selectors import RECENT, activity_of
from entities.models import Entity
from entities.records.content import FIELD_PREFIX, ShownField, shown_fields
from entities.records.forms import ValueForm
from entities.records.services import update_record


class Fact(NamedTuple):
    # As `ValueForm` takes it. Empty for a value whose field the type lacks.
    name: str
    shown: ShownField


def facts_of(item: Entity) -> list[Fact]:
    """The score and the fields, as an editor sees them: the empty ones too."""
    filled = {each.key: each for each in shown_fields(item)}
    score = ShownField("score", "Score", "score", "" if item.score is None else str(item.score))
    facts = [Fact("score", score)]
    for key, field in item.type.fields_by_key.items():
        facts.append(Fact(FIELD_PREFIX + key, filled.pop(key, ShownField(key, field.label, field.kind, ""))))
    return [*facts, *(Fact("", each) for each in filled.values())]


@require_http_methods(["GET", "POST"])
def edit_value(request: HttpRequest, item_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    is_saving = request.method == "POST"
    item = (lock_item if is_saving else read_item)(actor, item_id, "update").item
    if not item.kind.keeps_versions:
        raise NotFound("This kind of item is changed on its own page.")
    form = ValueForm(request.POST if is_saving else None, item, request.GET.get("name", "title"))
    if "closed" in request.GET:
        return _closed(request, actor, item_id, form.name)
    context: dict[str, Any] = {"form": form, "item": item}
    if form.is_valid():
        retry, clashes = form.carried_over_to(item)
        if clashes:
            context |= {"form": ValueForm(retry.data, item, form.name), "clash": clashes[0]}
            return form_page(request, "records/in_place.html#editor", context, Conflict.status)
        try:
            update_record(actor=actor, item_id=item_id, **form.content())
        except Invalid as problem:
            form.show(problem)
        else:
            return _closed(request, actor, item_id, form.name)
    return form_page(request, "records/in_place.html#editor", context)


def _closed(request: HttpRequest, actor: Member, item_id: UUID, name: str) -> HttpResponse:
    access = open_item(actor, item_id)
    context = {"access": access, "item": access.item, "name": name, "activity": activity_of(actor, access, RECENT)}
    context["fact"] = next((each for each in facts_of(access.item) if each.name == name), None)
    return retarget(render(request, "records/in_place.html", context), "closest [data-value]")
