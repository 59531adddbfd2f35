"""A workspace's Members tab."""

from typing import Any, NamedTuple
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts import people
from accounts.auth import require_sign_in
from accounts.models import Workspace, WorkspaceMembership
from accounts.principal import Member
from accounts.workspaces import services
from accounts.workspaces.selectors import open_workspace, places_in
from core.errors import Conflict, NotFound, invalid
from core.paging import long_page
from core.responses import go_to
from entities.workspaces.forms import AddPlaceForm, PlaceTermsForm
from entities.workspaces.pages import frame


class Row(NamedTuple):
    place: WorkspaceMembership
    is_outsider: bool
    can_change: bool
    can_remove: bool


@require_safe
def member_list(request: HttpRequest, workspace_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    workspace = open_workspace(actor, workspace_id)
    standing = services.Standing(actor, workspace)
    page = long_page(request, places_in(actor, workspace).order_by("user__display_name", "id"))
    user_ids = [place.user_id for place in page.rows]
    memberships = {each.user_id: each for each in people.members(actor).filter(user__in=user_ids)}
    rows = [
        Row(place, each.role.is_outsider, standing.can_change(place, each), standing.can_remove(place, each))
        for place in page.rows
        if (each := memberships.get(place.user_id))
    ]
    context = {**frame(actor, workspace), "rows": rows, "next_url": page.next_url(request)}
    return render(request, "workspaces/members.html", context)


@require_safe
def suggestions(request: HttpRequest, workspace_id: UUID) -> HttpResponse:
    """Members alone: someone found only in a directory has to be invited first."""
    actor, workspace = _open_to_manage(request, workspace_id)
    text = request.GET.get("who", "").strip()
    found = people.search_members(actor, text).exclude(user__in=places_in(actor, workspace).values("user_id"))
    context = {"text": text, "people": found[: people.MOST_SUGGESTIONS] if text else []}
    return render(request, "workspaces/suggestions.html", context)


@require_POST
def add(request: HttpRequest, workspace_id: UUID) -> HttpResponse:
    actor, workspace = _open_to_manage(request, workspace_id)
    values = AddPlaceForm.read(request)
    user_id = _chosen(actor, values)
    if existing := places_in(actor, workspace).filter(user_id=user_id).first():
        raise Conflict(f"{existing.user} is in this workspace already.")
    place = services.set_place(actor=actor, workspace_id=workspace_id, user_id=user_id, role=values["role"])
    return _done(request, workspace, f"{place.user} added as {place.role}.")


@require_http_methods(["GET", "POST"])
def change(request: HttpRequest, workspace_id: UUID, user_id: UUID) -> HttpResponse:
    actor, workspace = _open_to_manage(request, workspace_id)
    # Looked up for a POST too, so that a dialog left open cannot put back someone who has been removed.
    place = _open_place(actor, workspace, user_id)
    if request.method == "GET":
        roles = dict.fromkeys([*services.Standing(actor, workspace).roles(), place.role])
        return render(
            request,
            "workspaces/change.html",
            {"place": place, "roles": list(roles), "is_guest": user_id in people.guest_ids(actor)},
        )
    terms: dict[str, Any] = {"allow_download": False, "watermark": False, **PlaceTermsForm.read(request)}
    # A switch that was left alone must not undo what someone else has set meanwhile.
    terms = {name: value for name, value in terms.items() if request.POST.get(f"shown_{name}") != str(value)}
    services.set_place(actor=actor, workspace_id=workspace_id, user_id=user_id, **terms)
    return _done(request, workspace, f"Access updated for {place.user}.")


@require_http_methods(["GET", "POST"])
def remove(request: HttpRequest, workspace_id: UUID, user_id: UUID) -> HttpResponse:
    actor, workspace = _open_to_manage(request, workspace_id)
    place = _open_place(actor, workspace, user_id)
    if request.method == "GET":
        return render(request, "workspaces/remove.html", {"place": place})
    services.remove_place(actor=actor, workspace_id=workspace_id, user_id=user_id)
    return _done(request, workspace, f"{place.user} removed.")


def _open_to_manage(request: HttpRequest, workspace_id: UUID) -> tuple[Member, Workspace]:
    actor = require_sign_in(request)
    workspace = open_workspace(actor, workspace_id)
    actor.require(services.MANAGE, workspace_id)
    return actor, workspace


def _open_place(actor: Member, workspace: Workspace, user_id: UUID) -> WorkspaceMembership:
    if place := places_in(actor, workspace).filter(user_id=user_id).first():
        return place
    raise NotFound("They are not in this workspace. Reload the page.")


def _chosen(actor: Member, values: dict[str, Any]) -> UUID:
    picked: UUID | None = values.get("user_id")
    if picked:
        return picked
    if membership := people.member_with_email(actor, values.get("who", "")):
        return membership.user_id
    raise invalid("who", "Pick someone from the list. People outside the organisation need an invitation first.")


def _done(request: HttpRequest, workspace: Workspace, message: str) -> HttpResponse:
    messages.success(request, message)
    return go_to(request, reverse("workspace-members", args=[workspace.id]))
