"""The superuser's section. It shows nothing from inside any organisation."""

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts import platform
from accounts.auth import current_principal
from accounts.models import Tenant
from core.forms import AddressInput
from core.templatetags.ui import moment
from latchkey.administration.forms import Action, NameAction
from latchkey.administration.section import Section
from latchkey.administration.tables import badge, column, created, link_to


class FoundTenant(NameAction):
    title, verb = "New organisation", "Create and invite"
    explanation = "Its first owner gets an invitation by mail. Creating an organisation gives you no access to it."
    done = "Organisation created, and its owner invited."
    slug = forms.CharField(
        required=False,
        max_length=50,
        label="Short name",
        help_text="For the API, and it cannot change. Leave empty to make it from the name.",
    )
    owner_email = forms.EmailField(label="Owner's e-mail address", widget=AddressInput)

    def perform(self) -> None:
        platform.found_tenant(actor=current_principal(self.request), **self.cleaned_data)


class ChangeTenant(NameAction):
    takes_sign_ups = forms.BooleanField(
        required=False,
        label="Takes sign-ups",
        help_text="Anyone can then make an account, and becomes a guest here. It turns sign-up off for any other.",
    )

    def prepare(self) -> None:
        self.initial = {"name": self.row.name, "takes_sign_ups": self.row.takes_sign_ups}

    def perform(self) -> None:
        platform.update_tenant(actor=current_principal(self.request), tenant_id=self.row.id, **self.cleaned_data)


class InviteOwner(Action):
    title, button, verb = "Invite the owner again", "Invite the owner again", "Send invitation"
    explanation = "The earlier invitation stops working."
    done = "Invitation sent."
    owner_email = forms.EmailField(label="Owner's e-mail address", widget=AddressInput)

    def obstacle(self) -> str:
        return (
            "" if platform.is_unclaimed(self.row) else "This organisation has an owner. Its own admins invite people."
        )

    def perform(self) -> None:
        platform.invite_first_owner(actor=current_principal(self.request), tenant_id=self.row.id, **self.cleaned_data)


def _status(tenant: Tenant) -> str:
    is_unclaimed = platform.is_unclaimed(tenant)
    return badge("waiting for its owner" if is_unclaimed else "running", is_live=not is_unclaimed)


class Organisations(Section):
    slug, title, icon = "organisations", "Organisations", "building-2"
    summary = "Every organisation on this install. Only superusers see this."
    when_empty = "Choose “New organisation” to make the first."
    add_action, change_action = FoundTenant, ChangeTenant
    row_actions = {"invite-owner": InviteOwner}
    # Its entries are in the organisation's own log, which a superuser cannot read.
    has_history = False
    list_display = (
        column("Name", lambda tenant: link_to(tenant, tenant.slug), "name"),
        column("Status", _status),
        column("Sign-up", lambda tenant: "On" if tenant.takes_sign_ups else "Off", "takes_sign_ups"),
        created("Created"),
    )
    search_fields = ("name", "slug")
    ordering = ("name",)

    def admit(self, request: HttpRequest) -> None:
        platform.all_tenants(current_principal(request))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return platform.is_operator(current_principal(request))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Tenant]:
        return platform.all_tenants(current_principal(request))

    def facts(self, row: Tenant) -> dict[str, object]:
        return {"Status": _status(row), "Short name": row.slug, "Created": moment(row.created_at)}
