"""This topic's part of the sweep: its routes, and its rows on the hidden item."""

from accounts.principal import acting_as
from entities.access.rule import access_to
from entities.bookmarks.services import add_favourite, note_view
from entities.comments.services import add_comment
from entities.criteria.services import submit_response
from entities.criteria.sets import create_set
from entities.relations.services import add_relation

COMMENT = "comments/<uuid:comment_id>"
ON_BOTH = ("comments", COMMENT, "favourite", "relations", "responses")
ON_PAGES = (
    f"{COMMENT}/delete",
    "mentions",
    "relations/suggestions",
    "relations/<uuid:relation_id>/remove",
    "respond/<uuid:set_id>",
    "responses/<uuid:response_id>",
)
ON_API = (
    "comments/keep-inside",
    "criteria-sets",
    "scores",
    "relations/<uuid:relation_id>",
    "responses/<uuid:response_id>/promote",
)

ITEM_ROUTES = {
    *(f"items/<uuid:item_id>/{tail}" for tail in (*ON_BOTH, *ON_PAGES)),
    *(f"api/entities/<uuid:item_id>/{tail}" for tail in (*ON_BOTH, *ON_API)),
}
TOKEN_ROUTES = {
    *(f"{root}share/<str:token>/{tail}" for root in ("", "api/") for tail in ("comments", COMMENT)),
    f"share/<str:token>/{COMMENT}/delete",
}
MEMBER_ROUTES = {
    *("favourites", "recent", "api/favourites", "api/recent"),
    *("criteria", "criteria/new", "criteria/<uuid:set_id>", "criteria/<uuid:set_id>/delete"),
    *("api/criteria-sets", "api/criteria-sets/<uuid:set_id>"),
}


def furnish(cast, item):
    """Returns the values of the route parameters that are this topic's own."""
    actor = cast.member.actor
    target = {"actor": actor, "item_id": item.id}
    neighbour = cast.member.creates("Open neighbour")
    add_relation(actor=actor, item_id=neighbour.id, target_id=item.id, label="Zebra parent")
    answered = create_set(actor=cast.owner.actor, name="Qualification", criteria=[{"label": "Fit"}])
    add_favourite(**target)
    with acting_as(actor):
        note_view(actor=actor, access=access_to(actor, item))
    return {
        "comment_id": add_comment(**target, body="Zebra remark").row.id,
        "relation_id": add_relation(**target, target_id=neighbour.id, label="Zebra client").row.id,
        "set_id": answered.id,
        "response_id": submit_response(**target, set_id=answered.id, values={"fit": 3}, note="Zebra view").row.id,
    }
