from django import forms
from django.db.models import QuerySet

from accounts.invitations import services
from accounts.members.services import assignable_roles, can_assign
from accounts.models import Invitation
from accounts.principal import Member
from accounts.workspaces.selectors import visible_workspaces
from core.forms import AddressInput
from core.templatetags.ui import moment
from entities.saved_views.services import all_views, can_invite_to
from latchkey.administration.forms import Action, IdChoice, PlaceTerms, named_choices, role_choices, start_of
from latchkey.administration.section import Section
from latchkey.administration.tables import badge, column, created, link_to, moment_or
from sharing.saved_views.invitations import invite


class Invite(PlaceTerms):
    title, verb, page = "Invite someone", "Send invitation", "admin/invite.html"
    done = "Invitation sent to {form.cleaned_data[email]}."
    email = forms.EmailField(label="E-mail address", widget=AddressInput({"autocomplete": "off"}))
    role = forms.ChoiceField()
    workspace_id = IdChoice(required=False, label="Workspace")
    view_id = IdChoice(
        required=False, label="Confine to a view", help_text="They join as a guest who sees this one view or form."
    )

    def prepare(self) -> None:
        self.offer("role", [("", "Choose a role"), *role_choices(assignable_roles(self.actor))])
        self.offer("workspace_id", named_choices(visible_workspaces(self.actor), "None"))
        views = [(each.item.id, each.item.title) for each in all_views(self.actor) if can_invite_to(self.actor, each)]
        self.offer("view_id", [("", "None"), *views])

    def perform(self) -> None:
        terms = {**self.cleaned_data, "expires_at": start_of(self.cleaned_data["expires_at"])}
        invite(actor=self.actor, **terms)


class InvitationAction(Action):
    row: Invitation

    def obstacle(self) -> str:
        if self.row.accepted_at or self.row.withdrawn_at:
            return f"This invitation has been {self.row.status} already."
        return "" if can_assign(self.actor, self.row.role) else "Only an owner can invite an admin or an owner."


class Resend(InvitationAction):
    title, button, verb = "Resend the invitation?", "Resend", "Resend invitation"
    explanation = "{row} gets a new link, with a new expiry. The earlier link stops working."
    done = "Invitation sent again to {row}."

    def perform(self) -> None:
        services.resend(actor=self.actor, invitation_id=self.row.id)


class Withdraw(InvitationAction):
    title, button, verb, is_dangerous = "Withdraw the invitation?", "Withdraw", "Withdraw invitation", True
    explanation = "The link sent to {row} stops working. You can invite them again later."
    done = "Invitation withdrawn."

    def perform(self) -> None:
        services.withdraw(actor=self.actor, invitation_id=self.row.id)


def _status(invitation: Invitation) -> str:
    return badge(invitation.status, is_live=invitation.status == "pending")


class Invitations(Section):
    slug, title, icon = "invitations", "Invitations", "mail"
    summary = "People join by a link sent to their address. It works once, and expires."
    when_empty = "Choose “Invite someone” to bring in a colleague."
    add_action = Invite
    row_actions = {"resend": Resend, "withdraw": Withdraw}
    list_display = (
        column("E-mail address", lambda invitation: link_to(invitation, invitation.workspace or ""), "email"),
        column("Role", lambda invitation: invitation.role, "role__rank"),
        column("Status", _status),
        created("Sent"),
    )
    search_fields = ("email",)
    ordering = ("-created_at",)

    def rows(self, actor: Member) -> QuerySet[Invitation]:
        return services.invitations(actor).select_related("workspace", "invited_by")

    def facts(self, row: Invitation) -> dict[str, object]:
        facts: dict[str, object] = {
            "Status": _status(row),
            "Role": row.role,
            "Invited by": row.invited_by or "A former member",
            "First sent": moment(row.created_at),
            "Link expires": moment(row.expires_at),
        }
        if row.workspace:
            facts["Workspace"] = row.workspace
            facts["Access there ends"] = moment_or(row.workspace_expires_at, "Never")
            facts["Downloads"] = "Allowed" if row.allow_download else "Not allowed"
        return facts
