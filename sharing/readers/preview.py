"""An item as a given link or person would see it. Nothing on the page works, and nothing is counted."""

import copy
import re
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from accounts.auth import Caller, require_sign_in
from accounts.members.services import open_membership
from accounts.principal import Member, acting_as, member_of
from core.db import fetch_value
from core.errors import Forbidden, NotFound
from entities.access.selectors import open_item
from entities.documents.showing import Showing
from entities.folders.selectors import children_of
from entities.models import Entity, Link
from entities.records.content import shown_fields
from entities.records.pages import sharing_state
from sharing.links.selectors import report_on
from sharing.visits.documents import page_picture
from sharing.visits.door import Door
from sharing.visits.pages import PROOF_COOKIE, shared_item

MOST_ROWS = 200


@require_safe
def as_link(request: HttpRequest, item_id: UUID, link_id: UUID) -> HttpResponse:
    item, link, visit = _unlocked(request, item_id, link_id)
    page: Any = shared_item(visit, token=link.token)
    return _frozen(request, page.content.decode(), item, f"the link “{link.name}”")


@require_safe
def page_as_link(request: HttpRequest, item_id: UUID, link_id: UUID, number: int) -> HttpResponseBase:
    _, link, visit = _unlocked(request, item_id, link_id)
    return page_picture(visit, token=link.token, number=number)


@require_safe
def page_as_person(request: HttpRequest, item_id: UUID, reader_id: UUID, number: int) -> HttpResponseBase:
    actor = require_sign_in(request)
    open_item(actor, item_id, "manage")
    with acting_as(person := member_of(open_membership(actor, reader_id).user, actor.tenant)):
        showing = Showing.of(open_item(person, item_id))
    return showing.page(request, number)


@require_safe
def as_person(request: HttpRequest, item_id: UUID, reader_id: UUID) -> HttpResponse:
    """The item alone. Their sidebar and relations would show the owner things that only that person may read."""
    actor = require_sign_in(request)
    item = open_item(actor, item_id, "manage").item
    person = member_of(open_membership(actor, reader_id).user, actor.tenant)
    theirs = copy.copy(request)
    theirs.caller = Caller(person, person.user)  # type: ignore[attr-defined]
    with acting_as(person):
        context = _what_they_see(person, item)
        rows = _rows_for(person, item) if "access" in context else []
    shared_rows = Entity.objects.visible_to(actor).in_bulk(rows)
    with acting_as(person):
        html = render_to_string(
            "readers/person.html",
            {
                **context,
                "previewer": actor,
                "person": person,
                "rows": [shared_rows[each] for each in rows if each in shared_rows],
            },
            theirs,
        )
    return _frozen(request, html, item, person.user.display_name)


def _unlocked(request: HttpRequest, item_id: UUID, link_id: UUID) -> tuple[Entity, Link, HttpRequest]:
    """With a request that has passed the link's door. It is a HEAD, which draws the answer without counting an open."""
    access = open_item(require_sign_in(request), item_id, "manage")
    link = report_on(access, link_id).link
    if not fetch_value("SELECT latchkey.can_preview_link(%s)", [link.id]):
        raise Forbidden("This link lists items that you cannot read. Its maker can preview it.")
    address = next((f"preview{each}" if each.startswith("@") else each for each in link.allowed_emails), "")
    visit = copy.copy(request)
    door = Door(link, "", require_sign_in(request).user, knows_passcode=True, email=address)
    visit.method, visit.COOKIES = "HEAD", {PROOF_COOKIE: replace(door, accepted=door.agreement_mark).proof}
    return access.item, link, visit


def _rows_for(person: Member, item: Entity) -> list[UUID]:
    if item.kind.is_table or item.held_types is not None:
        found = item.kind.listed(person, item) if item.kind.is_table else children_of(person, [item.id])
        return list(found.values_list("id", flat=True)[:MOST_ROWS])
    return []


def _what_they_see(person: Member, item: Entity) -> dict[str, Any]:
    try:
        access = open_item(person, item.id)
    except NotFound:
        return {}
    return {**sharing_state(person, access), "fields": [] if item.kind.fields_refusal else shown_fields(access.item)}


def _frozen(request: HttpRequest, html: str, item: Entity, who: str) -> HttpResponse:
    """Users' text is escaped by now, so these patterns meet only the templates' own tags."""
    html = re.sub(r"<script(?![^>]*/js/page\.js).*?</script>", "", html, flags=re.DOTALL)
    html = re.sub(r'(<a\b[^>]*?) href="[^"]*"', r"\1", html)
    html = re.sub(r'(?<= src=")[^"]*(?=/pages/\d)', request.path, html)
    html = re.sub(r'(<(?:audio|video)\b[^>]*?) src="[^"]*"', r"\1", html)
    banner = render_to_string("readers/person.html#banner", {"item": item, "who": who})
    html = re.sub(r"<body\b[^>]*>", lambda body: f"{body[0]}{banner}<fieldset disabled>", html, count=1)
    return HttpResponse(html.replace("</body>", "</fieldset></body>"))
