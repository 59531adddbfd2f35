"""The dialog's steps for scoped links."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from accounts.auth import require_sign_in
from accounts.principal import Member
from accounts.settings.selectors import setting
from core.errors import Conflict, Forbidden, Invalid
from core.text import as_uuid
from entities.access.rule import Access
from entities.access.selectors import open_item
from entities.models import Link
from sharing.approvals import proposals
from sharing.approvals import services as approvals
from sharing.dialog.forms import LinkForm, SendForm
from sharing.dialog.rendering import ASKED, dialog_action, render_dialog, render_panel
from sharing.links import pins, services
from sharing.links.selectors import link_reports, links_at_risk, report_on
from sharing.models import ShareRequest
from sharing.outside import ApprovalRequired, LinkRules, needs_watermark, sharing_mode

STEP = require_http_methods(["GET", "POST"])


@STEP
def new_link(request: HttpRequest, item_id: UUID) -> HttpResponse:
    """`?proposal` names a colleague's request, which making the link agrees to."""
    actor = require_sign_in(request)
    access = open_item(actor, item_id, "share")
    item, rules = access.item, LinkRules.of(actor, access.item.workspace_id)
    # Asking is also the way to list team-visible items that are not one's own to share.
    needs_approval = sharing_mode(actor, item) == "approval" or "ask" in request.GET
    is_one_click = "default" in request.POST
    if is_one_click and not (needs_approval or rules.needs_passcode or item.kind.lists_items):
        return _default_link(request, item_id)
    proposal = next(
        (each for each in approvals.waiting_for(access) if str(each.id) == request.GET.get("proposal")), None
    )
    address = request.GET.get("to", "")
    initial = {"allowed_emails": address, "recipients": address, "note": request.GET.get("note", "")}
    if proposal:
        initial |= {"recipients": proposal.user.email, "message": proposal.message}
    form = LinkForm(
        None if is_one_click else request.POST or None, rules, None, initial | _standard_words(actor, access)
    )
    if needs_watermark(actor, item, item.workspace_id):
        form.require_watermark()
    if form.is_valid():
        try:
            return _made_or_asked(request, actor, access, form, proposal)
        except (Invalid, Conflict, Forbidden) as problem:
            form.show(problem)
    context = {"offer": pins.offer(actor, item, with_approval=needs_approval), "latest": rules.latest_end(actor.now)}
    return _form_panel(request, access, "link_form", form, needs_approval=needs_approval, **context)


@dialog_action
def _default_link(request: HttpRequest, actor: Member, access: Access) -> HttpResponse:
    return _with_new(request, access, services.create_link(actor=actor, item_id=access.item.id), "Link made.")


def _made_or_asked(
    request: HttpRequest, actor: Member, access: Access, form: LinkForm, proposal: ShareRequest | None
) -> HttpResponse:
    item, typed = access.item, form.cleaned_data
    wanted: dict[str, Any] = {
        "actor": actor,
        "recipients": typed["recipients"],
        "note": typed["note"],
        **form.options(),
    }
    wanted["item_ids"] = [each for each in map(as_uuid, request.POST.get("kept", "").split()) if each]
    made: Link | ShareRequest
    if proposal:
        made = proposals.agree(request_id=proposal.id, message=typed["message"], **wanted)
    elif "ask" in request.GET or sharing_mode(actor, item, with_files=wanted["include_files"]) == "approval":
        made = approvals.ask_for_link(item_id=item.id, message=typed["message"], **wanted)
    else:
        made = services.create_link(item_id=item.id, **wanted)
    if isinstance(made, ShareRequest):
        return render_dialog(request, item.id, notice=ASKED)
    return _with_new(request, access, made, "Link made and mailed." if typed["recipients"] else "Link made.")


def _with_new(request: HttpRequest, access: Access, link: Link, done: str) -> HttpResponse:
    notice = f"{done} It works for {report_on(access, link.id).works_for}."
    return render_dialog(request, access.item.id, notice=notice, fresh=link.id)


@dialog_action
def set_paused(request: HttpRequest, actor: Member, access: Access, link_id: UUID) -> str:
    report_on(access, link_id)
    link = services.change_link(actor=actor, link_id=link_id, paused="paused" in request.POST)
    return "Paused. Nobody can open it until you resume it." if link.paused else "Resumed, at the same address."


@STEP
def edit_link(request: HttpRequest, item_id: UUID, link_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_item(actor, item_id, "share")
    report, rules = report_on(access, link_id), LinkRules.of(actor, access.item.workspace_id)
    form = LinkForm(request.POST or None, rules, report.link, _standard_words(actor, access))
    if needs_watermark(actor, access.item, access.item.workspace_id):
        form.require_watermark()
    if form.is_valid():
        try:
            services.change_link(actor=actor, link_id=link_id, **form.options())
            return render_dialog(request, item_id, notice="Link saved.")
        except ApprovalRequired:
            form.add_error(None, "That would let more through than was agreed. Ask for a new link instead.")
        except (Invalid, Conflict, Forbidden) as problem:
            form.show(problem)
    return _form_panel(
        request, access, "link_form", form, report=report, latest=rules.latest_end(report.link.created_at)
    )


@STEP
def send_link(request: HttpRequest, item_id: UUID, link_id: UUID) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_item(actor, item_id, "share")
    report, form = report_on(access, link_id), SendForm(request.POST or None)
    if form.is_valid():
        try:
            services.send_link(actor=actor, link_id=link_id, **form.cleaned_data)
            return render_dialog(request, item_id, notice="Link mailed.")
        except (Invalid, Conflict, Forbidden) as problem:
            form.show(problem)
    return _form_panel(request, access, "link_send", form, report=report)


@dialog_action
def rotate_link(request: HttpRequest, actor: Member, access: Access, link_id: UUID) -> str | HttpResponse:
    report = report_on(access, link_id)
    if "confirmed" not in request.POST:
        return render_panel(request, access, "link_confirm", report=report, is_rotating=True)
    services.rotate_link(actor=actor, link_id=link_id)
    return "The link has a new address. The old one no longer works."


@dialog_action
def rotate_links(request: HttpRequest, actor: Member, access: Access) -> str:
    wanted = request.POST.getlist("link")
    chosen = [report.link for report in link_reports(access) if str(report.link.id) in wanted]
    if not chosen:
        raise Invalid("Tick the links that should get a new address.")
    for link in chosen:
        services.rotate_link(actor=actor, link_id=link.id)
    return "The old addresses no longer work. Send the new ones to those who should have them."


@dialog_action
def revoke_link(request: HttpRequest, actor: Member, access: Access, link_id: UUID) -> str | HttpResponse:
    report = report_on(access, link_id)
    if "confirmed" not in request.POST:
        return render_panel(request, access, "link_confirm", report=report)
    services.revoke_link(actor=actor, link_id=link_id)
    return "Link revoked."


@dialog_action
def adopt_link(request: HttpRequest, actor: Member, access: Access, link_id: UUID) -> HttpResponse:
    report_on(access, link_id)
    done = f"The link is now yours, and {services.adopt_link(actor=actor, link_id=link_id)}."
    at_risk = [report for report in links_at_risk(access) if report.link.id == link_id]
    return render_dialog(request, access.item.id, notice=done, at_risk=at_risk)


def _standard_words(actor: Member, access: Access) -> dict[str, str]:
    return {"agreement": setting(actor, "standard_agreement", access.item.workspace_id)}


def _form_panel(
    request: HttpRequest, access: Access, name: str, form: LinkForm | SendForm, **context: Any
) -> HttpResponse:
    return render_panel(request, access, name, status=400 if form.is_bound else 200, form=form, **context)
