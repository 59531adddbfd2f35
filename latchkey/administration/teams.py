from typing import Any

from django.db.models import Count, QuerySet
from django.http import HttpRequest

from accounts import people
from accounts.auth import require_admin
from accounts.members.services import open_membership
from accounts.models import Team
from accounts.picker import PersonField
from accounts.principal import Member
from accounts.teams import services
from latchkey.administration.forms import Action, NameAction
from latchkey.administration.section import Section
from latchkey.administration.tables import Table, column, link_to, marked, removal, url_of


class CreateTeam(NameAction):
    title, verb, done = "New team", "Create team", "Team created."

    def perform(self) -> str:
        return url_of(Team, "change", services.create_team(actor=self.actor, **self.cleaned_data).id)


class RenameTeam(NameAction):
    verb = "Rename"

    def perform(self) -> None:
        services.rename_team(actor=self.actor, team_id=self.row.id, **self.cleaned_data)


class DeleteTeam(Action):
    title, button, verb, is_dangerous = "Delete {row}?", "Delete", "Delete team", True
    explanation = "Every share with this team ends. Its people stay in the organisation. This cannot be undone."
    done = "Team deleted."

    def perform(self) -> str:
        services.delete_team(actor=self.actor, team_id=self.row.id)
        return url_of(Team)


class AddToTeam(Action):
    title, verb, done = "Add a person", "Add to team", "Added to {row}."
    explanation = "They can open everything that is shared with {row}, at once."
    user_id = PersonField(label="Person")

    def prepare(self) -> None:
        present = services.members_of(self.actor, self.row.id).values("user_id")
        self.offer_people("user_id", people.active_members(self.actor).exclude(user_id__in=present))

    def perform(self) -> None:
        services.add_to_team(actor=self.actor, team_id=self.row.id, **self.cleaned_data)


class RemoveFromTeam(Action):
    title, verb, is_dangerous = "Remove {form.leaver} from {row}?", "Remove from team", True
    explanation = "They lose what they could open only through this team, at once."
    done = "Removed from {row}."

    def prepare(self) -> None:
        self.leaver = open_membership(self.actor, self.names["user_id"])

    def perform(self) -> None:
        services.remove_from_team(actor=self.actor, team_id=self.row.id, user_id=self.leaver.user_id)


class Teams(Section):
    slug, title, icon = "teams", "Teams", "users"
    summary = "An item shared with a team is open to whoever is in it at the time."
    when_empty = "Choose “New team” to share with several people in one step."
    add_action, change_action = CreateTeam, RenameTeam
    row_actions = {"delete": DeleteTeam, "members/add": AddToTeam, "members/<uuid:user_id>/remove": RemoveFromTeam}
    row_page = "admin/group.html"
    list_display = (
        column("Name", link_to, "name"),
        column("Members", lambda team: team.headcount, "headcount"),
    )
    search_fields = ("name",)
    ordering = ("name",)

    def rows(self, actor: Member) -> QuerySet[Team]:
        return people.teams(actor).annotate(headcount=Count("places"))

    def row_context(self, request: HttpRequest, row: Team) -> dict[str, Any]:
        actor = require_admin(request)
        guests, members = people.guest_ids(actor), services.members_of(actor, row.id).order_by("user__display_name")
        columns = (
            column("Name", lambda member: marked(member.user, guests)),
            column("E-mail address", lambda member: member.user.email),
            column("", lambda member: removal(url_of(Team, "RemoveFromTeam", row.id, member.user_id), member.user)),
        )
        return {"table": Table.of(columns, members), "add_person_url": url_of(Team, "AddToTeam", row.id)}
