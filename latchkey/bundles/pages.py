import json
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from accounts.auth import require_sign_in
from accounts.principal import Member
from assistant.models.agents import Agent
from core.errors import NotFound, Problem
from core.responses import form_page, go_to
from entities.records.slugs import slug_words
from latchkey.bundles import catalogue, installing
from latchkey.bundles.format import MOST, Bundle, as_file, read_file
from latchkey.bundles.forms import FileForm, InstallForm, ids_in
from latchkey.bundles.parts import parts_of
from latchkey.bundles.saving import Draft, save_chosen

HEADINGS = dict(zip(MOST, ("Record types", "Views", "Criteria", "Pages", "Agents", "Folders"), strict=True))


@require_http_methods(["GET", "POST"])
def save(request: HttpRequest, workspace_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    chosen, problem = ids_in(request.POST, "keep"), None
    if request.method == "POST":
        try:
            return _download(save_chosen(actor=actor, workspace_id=workspace_id, chosen=chosen))
        except Problem as refusal:
            problem = refusal
    draft = Draft(actor, parts_of(actor, workspace_id))
    if request.method == "GET":
        chosen = {entry.id for entry in draft.entries if entry.is_usual}
    groups = [(heading, [each for each in draft.entries if each.part == part]) for part, heading in HEADINGS.items()]
    context = {"workspace": draft.parts.workspace, "groups": groups, "chosen": chosen, "problem": problem}
    return form_page(request, "bundles/save.html", context)


@require_http_methods(["GET", "POST"])
def choose(request: HttpRequest) -> HttpResponse:
    actor = _installer(request)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        try:
            return _preview(request, actor, read_file(form.cleaned_data["file"].read()))
        except Problem as problem:
            form.show(problem)
    shipped = [(slug, catalogue.shipped_bundle(slug)) for slug in catalogue.FILES]
    return form_page(request, "bundles/choose.html", {"form": form, "shipped": shipped})


@require_safe
def shipped(request: HttpRequest, bundle_slug: str) -> HttpResponse:
    actor = _installer(request)
    if bundle_slug not in catalogue.FILES:
        raise NotFound
    return _preview(request, actor, catalogue.shipped_bundle(bundle_slug))


@require_POST
def install(request: HttpRequest) -> HttpResponse:
    actor, form = _installer(request), InstallForm(request.POST)
    bundle = read_file(request.POST.get("bundle", "").encode())
    if form.is_valid():
        try:
            installed = installing.install_bundle(actor=actor, bundle=bundle, name=form.cleaned_data["name"])
        except Problem as problem:
            form.show(problem)
        else:
            messages.success(request, _outcome(installed))
            return go_to(request, reverse("workspace", args=[installed.workspace.id]))
    return _preview(request, actor, bundle, form)


def _installer(request: HttpRequest) -> Member:
    actor = require_sign_in(request)
    installing.require_can_install(actor)
    return actor


def _preview(request: HttpRequest, actor: Member, bundle: Bundle, refused: InstallForm | None = None) -> HttpResponse:
    tried = installing.preview_bundle(actor=actor, bundle=bundle)
    carried = json.dumps(bundle, ensure_ascii=False, separators=(",", ":"))
    context = {
        "bundle": bundle,
        "tried": tried,
        "agents": [(each, _runs_when(each)) for each in bundle["agents"]],
        "form": refused or InstallForm(initial={"name": tried.workspace.name, "bundle": carried}),
    }
    return render(request, "bundles/preview.html", context, status=400 if refused else 200)


def _runs_when(given: dict[str, Any]) -> str:
    return Agent(heartbeat_minutes=given.get("heartbeatMinutes", 0), triggers=given.get("triggers", [])).runs_when


def _outcome(installed: installing.Installed) -> str:
    moved = [
        f"/{each.wanted['slug']} is at /{each.slug}." for each in installed.types if each.slug != each.wanted["slug"]
    ]
    return " ".join(
        ["Workspace created.", *moved, *["Its agents are switched off."] * bool(installed.counts["agents"])]
    )


def _download(bundle: Bundle) -> HttpResponse:
    filename = f"{slug_words(bundle['name']) or 'workspace'}.latchkey.json"
    headers = {"Content-Disposition": str(content_disposition_header(True, filename))}
    return HttpResponse(as_file(bundle), content_type="application/json", headers=headers)
