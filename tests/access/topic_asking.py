"""The sweep's routes for leaving, pausing, proposals and requests for a workspace."""

from sharing.links.services import create_link
from sharing.visits.door import Door
from sharing.visits.visiting import enter
from sharing.workspace_requests.services import request_workspace

DIALOG = "items/<uuid:item_id>/share"
ITEM_ROUTES = {
    "items/<uuid:item_id>/leave",
    "api/entities/<uuid:item_id>/leave",
    f"{DIALOG}/links/<uuid:link_id>/pause",
    f"{DIALOG}/proposal",
    f"{DIALOG}/requests/<uuid:request_id>/decline",
}
TOKEN_ROUTES = {"api/share/<str:token>/workspace-requests"}
MEMBER_ROUTES = {
    "api/workspace-requests",
    *(f"{root}/workspace-requests/<uuid:request_id>/{verb}" for root in ("-", "api") for verb in ("approve", "reject")),
}


def furnish(cast, item):
    other = cast.member.creates("In the workspace", visibility="private", workspace_id=item.workspace_id)
    link = create_link(actor=cast.member.actor, item_id=other.id, offers_workspace=True)
    return {"request_id": request_workspace(enter(Door.at(link.token, user=cast.guest.user))).id}
