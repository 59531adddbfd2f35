"""A sample workspace, team, scoped link and the requests that wait for an answer."""

from accounts.principal import Member
from accounts.teams.services import add_to_team, create_team
from accounts.workspaces.services import create_workspace, set_place
from entities.models import Entity
from sharing.access_requests.services import request_access
from sharing.approvals.services import ask_for_link
from sharing.items.moving import move_item
from sharing.links.services import create_link
from sharing.shares.services import share_item


def fill(cast: dict[str, Member]) -> None:
    admin, maya, marco, edith = (cast[f"{handle}@acme"] for handle in ("admin", "member", "member2", "editor"))
    study, juniper, launch = (
        Entity.objects.get(title__startswith=start).id for start in ("Harbourline w", "Project J", "Kōyō E")
    )

    workspace = create_workspace(actor=admin, name="Harbourline")
    set_place(actor=admin, workspace_id=workspace.id, user_id=maya.user_id, role="editor")
    move_item(actor=maya, item_id=study, workspace_id=workspace.id)

    team = create_team(actor=admin, name="Deal team")
    for person in (maya, edith):
        add_to_team(actor=admin, team_id=team.id, user_id=person.user_id)
    share_item(actor=maya, item_id=juniper, team_id=team.id, role="commenter", notify=False)

    create_link(actor=maya, item_id=juniper, name="For the client's board", allowed_emails=["juniper.example"])
    request_access(actor=marco, item_id=juniper, role="editor", message="May I add the supplier findings?")
    ask_for_link(actor=marco, item_id=launch, name="Kōyō's adviser", message="They asked for the outline.")
