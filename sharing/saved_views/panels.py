"""The share dialog's steps for a view: a link for members, and updating a link's list."""

from typing import Any, cast
from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from accounts.auth import require_sign_in
from core.errors import Conflict, Forbidden, Invalid
from core.forms import ServiceForm
from core.text import as_uuid
from entities.access.loading import load_readable
from entities.models import Link, ShareRole
from entities.records.slugs import slug_words
from entities.saved_views.services import open_view
from sharing.access_requests.forms import MessageForm
from sharing.approvals.services import ask_to_update_list
from sharing.dialog.rendering import ASKED, render_dialog, render_panel
from sharing.links import relisting
from sharing.links.for_members import MOST_SLUG, create_members_link
from sharing.links.selectors import report_on
from sharing.links.services import change_link
from sharing.links.terms import LinkOptions
from sharing.outside import sharing_mode

STEP = require_http_methods(["GET", "POST"])
AS_TYPED = {"autocomplete": "off", "autocapitalize": "none", "spellcheck": "false"}
ROLES = [
    (ShareRole.VIEWER.value, "Viewer: filters for themselves"),
    (ShareRole.COMMENTER.value, "Commenter: also comments"),
    (ShareRole.EDITOR.value, "Editor: also saves the view"),
]


class MembersLinkForm(ServiceForm):
    slug = forms.CharField(
        label="Address",
        max_length=MOST_SLUG,
        widget=forms.TextInput(AS_TYPED),
        help_text="What follows /share/ in the link: letters, digits, hyphens and underscores.",
    )
    role = forms.ChoiceField(label="Access", choices=ROLES)
    shown_role = forms.CharField(required=False, widget=forms.HiddenInput)
    password = forms.CharField(
        required=False,
        strip=False,
        label="Passcode",
        widget=forms.TextInput(AS_TYPED),
        help_text="Optional. Without one, any member who guesses the address gets in.",
    )
    remove_password = forms.BooleanField(required=False, label="Remove the passcode")

    def __init__(self, data: Any, link: Link | None, slug: str) -> None:
        role = link.role if link else None
        super().__init__(data, initial={"slug": slug, "role": role, "shown_role": role}, auto_id="link-%s")
        self.fields["slug"].disabled = link is not None
        if link:
            self.fields["slug"].help_text = "For another address, make a new link."
        if link and link.passcode_hash:
            self.fields["password"].label = "New passcode"
            self.fields["password"].help_text = "Leave it empty to keep the one it has."

    def options(self) -> LinkOptions:
        """A role that was left as it was shown must not undo what someone else has set meanwhile."""
        data = self.cleaned_data
        is_set = {"role": data["role"] != data["shown_role"], "password": data["password"] or data["remove_password"]}
        return cast(LinkOptions, {name: data[name] for name in is_set if is_set[name]})


@STEP
def members_link(request: HttpRequest, item_id: UUID, link_id: UUID | None = None) -> HttpResponse:
    actor = require_sign_in(request)
    access = open_view(actor, item_id, "share")
    link = report_on(access, link_id).link if link_id else None
    if link and not link.is_for_members:
        raise Conflict("This link is for outsiders.")
    slug = link.token if link else slug_words(access.item.title).encode("ascii", "ignore").decode().strip("-")
    form = MembersLinkForm(request.POST or None, link, slug)
    if form.is_valid():
        try:
            if link:
                change_link(actor=actor, link_id=link.id, **form.options())
                return render_dialog(request, item_id, notice="Link saved.")
            made = create_members_link(actor=actor, view_id=item_id, slug=form.cleaned_data["slug"], **form.options())
            notice = f"Link made. It works for {report_on(access, made.id).works_for}."
            return render_dialog(request, item_id, notice=notice, fresh=made.id)
        except (Invalid, Conflict, Forbidden) as problem:
            form.show(problem)
    return render_panel(request, access, "members_link", status=400 if form.is_bound else 200, form=form, link=link)


@STEP
def update_list(request: HttpRequest, item_id: UUID, link_id: UUID) -> HttpResponse:
    """`?ask` is the way to list team-visible rows that are not one's own to share."""
    actor = require_sign_in(request)
    report_on(open_view(actor, item_id, "share"), link_id)
    access, link = relisting.open_list(actor, link_id)
    needs_approval = "ask" in request.GET or sharing_mode(actor, access.item) == "approval"
    form = MessageForm(request.POST if request.method == "POST" else None)
    ticked = [each for each in map(as_uuid, request.POST.get("kept", "").split()) if each]
    if form.is_valid():
        try:
            # Taking rows off needs nobody's leave.
            if needs_approval and relisting.new_list(actor, access.item, link, ticked, with_approval=True).added:
                ask_to_update_list(actor=actor, link_id=link_id, item_ids=ticked, **form.cleaned_data)
                return render_dialog(request, item_id, notice=ASKED)
            made = relisting.update_list(actor=actor, link_id=link_id, item_ids=ticked)
            notice = f"List updated: {len(made.added)} added, {len(made.removed)} removed. The address is the same."
            return render_dialog(request, item_id, notice=notice)
        except (Invalid, Conflict, Forbidden) as problem:
            form.show(problem)
    new = relisting.new_list(actor, access.item, link, with_approval=needs_approval)
    leaving = [each.item for each in load_readable(actor, list(new.removed))]
    context = {"form": form, "link": link, "new": new, "leaving": leaving, "needs_approval": needs_approval}
    return render_panel(request, access, "update_list", status=400 if form.is_bound else 200, **context)
