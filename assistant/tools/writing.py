"""The tools that change something. Each hands over to the service that the pages and the API use."""

from typing import Any, Literal
from uuid import UUID

from pydantic import AwareDatetime, Field

from accounts.principal import Member
from assistant.tools.reading import summary_of
from assistant.tools.tool import Arguments, Outcome, Tool
from core.mail import readable_time
from entities.access.selectors import open_item
from entities.comments.services import add_comment
from entities.criteria.services import submit_response
from sharing.items.services import create_item, update_item
from sharing.shares.grantees import find_grantee
from sharing.shares.selectors import share_held_by
from sharing.shares.services import checked_role, share_item

FIELDS = "Values by field key, as a JSON object."


class CreateRecord(Arguments):
    type: str = Field(description="A record type's slug.")
    title: str
    description: str | None = None
    fields: dict[str, Any] | None = Field(None, description=FIELDS)
    score: int | None = None
    visibility: Literal["tenant", "private"] | None = Field(
        None, description="With tenant, the whole team can read it. Leave it out for the organisation's default."
    )
    workspace_id: UUID | None = None


class OnItem(Arguments):
    id: UUID = Field(description="The item's id, from a search or a list.")


class UpdateRecord(OnItem):
    title: str | None = None
    description: str | None = None
    fields: dict[str, Any] | None = Field(None, description=f"{FIELDS} Others stay as they are.")
    score: int | None = None
    version: int | None = Field(None, description="The version that you read. If it is stale, nothing changes.")


class Comment(OnItem):
    body: str
    team_only: bool = Field(False, description="Keep it from guests. Set it to answer or quote a team-only comment.")


class Respond(OnItem):
    set_id: UUID = Field(description="One of the criteriaSets that reading the record gives.")
    values: dict[str, int] = Field(description="A rating for each criterion's key, as a JSON object.")
    note: str | None = None


class Share(OnItem):
    role: Literal["viewer", "commenter", "editor", "owner"]
    email: str | None = Field(None, description="Give exactly one of an address, a user id and a team id.")
    user_id: UUID | None = None
    team_id: UUID | None = None
    expires_at: AwareDatetime | None = Field(None, description="Like 2030-01-31T17:00:00Z.")


def create(actor: Member, given: CreateRecord) -> Outcome:
    item = create_item(actor=actor, **given.given())
    return Outcome(summary_of(item), [item.id])


def update(actor: Member, given: UpdateRecord) -> Outcome:
    update_item(actor=actor, item_id=given.id, **given.given(without=["id"]))
    return Outcome(summary_of(open_item(actor, given.id).item), [given.id])


def comment(actor: Member, given: Comment) -> Outcome:
    added = add_comment(actor=actor, item_id=given.id, body=given.body, team_only=given.team_only)
    return Outcome({"commentId": added.row.id}, [given.id])


def respond(actor: Member, given: Respond) -> Outcome:
    row = submit_response(actor=actor, item_id=given.id, **given.given(without=["id"])).row
    return Outcome({"responseId": row.id, "score": row.score, "version": row.version}, [given.id])


def share(actor: Member, given: Share) -> Outcome:
    made = share_item(actor=actor, item_id=given.id, **given.given(without=["id"]))
    result = {"shareId": made.id, "name": made.grantee.name, "role": made.role, "expiresAt": made.expires_at}
    return Outcome(result, [given.id])


def describe_share(actor: Member, given: Share) -> tuple[str, UUID]:
    access = open_item(actor, given.id, "share")
    grantee = find_grantee(actor, given.user_id, given.team_id, given.email)
    role = checked_role(actor, access, grantee, given.role)
    who = f"the team {grantee.name}" if grantee.team else grantee.email
    until = f" until {readable_time(given.expires_at)}" if given.expires_at else ""
    outside = " This reaches outside your organisation." if grantee.is_outsider else ""
    held = share_held_by(actor, access, grantee)
    lowering = f" This lowers their role, which is {held.role.label} now." if held and held.is_above(role) else ""
    return f"Give {who} the role {role.label}{until} on “{access.item.title}”.{lowering}{outside}", given.id


TOOLS = (
    Tool(
        name="create_record",
        title="Create a record",
        description="Create a record, which you then own.",
        permission="entities.own.create",
        arguments=CreateRecord,
        run=create,
        writes=True,
    ),
    Tool(
        name="update_record",
        title="Update a record",
        description="Change a record's title, description, fields or score.",
        permission="entities.own.update",
        arguments=UpdateRecord,
        run=update,
        writes=True,
    ),
    Tool(
        name="comment",
        title="Comment",
        description="Add a comment to an item.",
        permission="comments.own.create",
        arguments=Comment,
        run=comment,
        writes=True,
    ),
    Tool(
        name="submit_response",
        title="Submit a response",
        description="Rate a record against a criteria set.",
        permission="responses.own.create",
        arguments=Respond,
        run=respond,
        writes=True,
    ),
    Tool(
        name="share",
        title="Share",
        description="Give a person or a team a role on an item. It replaces the one that they have, even if higher.",
        permission="entities.own.share",
        arguments=Share,
        run=share,
        writes=True,
        confirmation=describe_share,
    ),
)
